package kparse

import (
	"slices"
	"strconv"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models/internal/limit"
)

// An attributeKind is what a keyword starts that belongs to the entry before it.
type attributeKind uint8

const (
	typeAttribute attributeKind = iota
	promptAttribute
	defaultAttribute
	dependsAttribute
	visibleAttribute
	selectAttribute
	rangeAttribute
	modulesAttribute
	transitionalAttribute
	optionalAttribute
	optionAttribute
	helpAttribute
)

// An attribute is what a keyword means. It may also give the symbol a type.
type attribute struct {
	kind attributeKind
	typ  kconfig.Type
}

var attributes = map[string]attribute{
	"bool":         {typeAttribute, kconfig.Bool},
	"boolean":      {typeAttribute, kconfig.Bool},
	"tristate":     {typeAttribute, kconfig.Tristate},
	"int":          {typeAttribute, kconfig.Int},
	"hex":          {typeAttribute, kconfig.Hex},
	"string":       {typeAttribute, kconfig.String},
	"def_bool":     {defaultAttribute, kconfig.Bool},
	"def_tristate": {defaultAttribute, kconfig.Tristate},
	"def_int":      {defaultAttribute, kconfig.Int},
	"def_hex":      {defaultAttribute, kconfig.Hex},
	"def_string":   {defaultAttribute, kconfig.String},
	"default":      {kind: defaultAttribute},
	"prompt":       {kind: promptAttribute},
	"depends":      {kind: dependsAttribute},
	"visible":      {kind: visibleAttribute},
	"select":       {kind: selectAttribute},
	"imply":        {kind: selectAttribute},
	"range":        {kind: rangeAttribute},
	"modules":      {kind: modulesAttribute},
	"transitional": {kind: transitionalAttribute},
	"optional":     {kind: optionalAttribute},
	"option":       {kind: optionAttribute},
	"help":         {kind: helpAttribute},
}

// owners returns the kinds of entry that can have the attribute, and those in words.
func (a attribute) owners() ([]kconfig.EntryKind, string) {
	switch {
	case a.kind == dependsAttribute:
		return []kconfig.EntryKind{kconfig.ConfigEntry, kconfig.ChoiceEntry, kconfig.MenuEntry, kconfig.CommentEntry},
			"a config, a choice, a menu or a comment"
	case a.kind == visibleAttribute:
		return []kconfig.EntryKind{kconfig.MenuEntry}, "a menu"
	case a.kind == optionalAttribute:
		return []kconfig.EntryKind{kconfig.ChoiceEntry}, "a choice"
	case a.kind == promptAttribute, a.kind == helpAttribute, a.kind == typeAttribute && a.typ.IsSwitch(),
		a.kind == defaultAttribute && a.typ == kconfig.Untyped:
		return []kconfig.EntryKind{kconfig.ConfigEntry, kconfig.ChoiceEntry}, "a config or a choice"
	}
	return []kconfig.EntryKind{kconfig.ConfigEntry}, "a config"
}

func (p *parser) attribute(keyword string) {
	a := attributes[keyword]
	owners, inWords := a.owners()
	if p.isKconfiglib && a.kind == helpAttribute {
		owners = append(owners, kconfig.MenuEntry) // as in ESP-IDF
	}
	if p.entry == nil || !slices.Contains(owners, p.entry.Kind) {
		fail(p.line, `"%s" can only follow %s`, keyword, inWords)
	}
	d := p.entry.Definition
	if a.typ != kconfig.Untyped {
		p.setType(d.Symbol, keyword, a)
	}
	switch a.kind {
	case typeAttribute:
		if p.peek().kind != end {
			p.prompt(d)
		}
	case promptAttribute:
		p.prompt(d)
	case defaultAttribute:
		p.defaultValue(d)
	case dependsAttribute:
		p.depends()
	case visibleAttribute:
		p.visibleIf()
	case selectAttribute:
		target := p.option("the name of a symbol")
		statement := &kconfig.Select{By: d, Target: target, If: p.when(), IsImply: keyword == "imply", Line: p.line}
		d.Selects = append(d.Selects, statement)
	case rangeAttribute:
		p.valueRange(d)
	case modulesAttribute:
		p.modules(d.Symbol)
	case transitionalAttribute:
		d.Symbol.IsTransitional = true
	case optionalAttribute:
		p.needClassic(p.line, "an optional choice")
		d.Symbol.Choice.IsOptional = true
	case optionAttribute:
		p.oldOptions(d)
	case helpAttribute:
		p.expectEnd()
		p.skipHelp()
	}
	p.expectEnd()
}

func (p *parser) setType(s *kconfig.Symbol, keyword string, a attribute) {
	switch {
	case keyword == "boolean":
		p.needOld(`"boolean"`)
	case a.kind == defaultAttribute && !a.typ.IsSwitch():
		p.needKconfiglib(strconv.Quote(keyword))
	case s.Kind == kconfig.Mode && a.typ == kconfig.Tristate:
		p.needClassic(p.line, "a tristate choice")
	case s.Kind == kconfig.Mode && p.peek().kind == end:
		p.needClassic(p.line, "a choice with a line for its type")
	}
	if s.Type == kconfig.Untyped {
		s.Type = a.typ
	} else if s.Type != a.typ {
		p.warnf(p.line, "%s already has the type %s, and keeps it", s.Name, s.Type)
	}
}

// needKconfiglib notes something of Kconfiglib. Either dialect reads that, but that tool's choices are classic.
func (p *parser) needKconfiglib(what string) {
	p.adopt(&p.isKconfiglib)
	if p.Dialect == nil {
		p.needClassic(p.line, what)
	}
}

func (p *parser) prompt(d *kconfig.Definition) {
	d.Prompts = append(d.Prompts, &kconfig.Prompt{Text: p.text("a prompt"), If: p.when(), Line: p.line})
}

func (p *parser) defaultValue(d *kconfig.Definition) {
	each := &kconfig.Default{Line: p.line}
	following := p.peekSecond()
	switch {
	case d.Symbol.Kind == kconfig.Mode:
		each.Value = &kconfig.Expr{Symbol: p.option("the name of a member")}
	case p.peek().kind == probe && following.kind != sign:
		each.Value = &kconfig.Expr{}
		p.valueOf(d.Symbol, &each.Value.Symbol)
	default:
		each.Value = p.expr(inValue)
	}
	each.If = p.when()
	d.Defaults = append(d.Defaults, each)
}

func (p *parser) valueRange(d *kconfig.Definition) {
	r := &kconfig.Range{Line: p.line}
	p.valueOf(d.Symbol, &r.Least)
	p.valueOf(d.Symbol, &r.Most)
	r.If = p.when()
	d.Ranges = append(d.Ranges, r)
}

// depends reads "on A", and "on A if B", which asks for A only while B is not n.
func (p *parser) depends() {
	if !p.accept("on") {
		p.needOld(`"depends" without "on"`)
	}
	e := p.expr(inCondition)
	if when := p.when(); when != kconfig.Always {
		isOff := &kconfig.Expr{Op: kconfig.OpIsOff, Operands: []*kconfig.Expr{when}}
		e = &kconfig.Expr{Op: kconfig.OpOr, Operands: []*kconfig.Expr{e, isOff}}
	}
	p.dependOn(e)
}

func (p *parser) dependOn(e *kconfig.Expr) {
	if d := p.entry.Definition; d != nil {
		d.Depends = p.condition(e, d.Depends)
	} else {
		p.entry.Heading.Depends = p.condition(e, p.entry.Heading.Depends)
	}
}

func (p *parser) condition(e *kconfig.Expr, outer *kconfig.Condition) *kconfig.Condition {
	length := 1
	for range outer.All() {
		length++
	}
	if length > limit.KconfigNesting {
		fail(p.line, "this entry stands under more than the limit of %d conditions", limit.KconfigNesting)
	}
	return &kconfig.Condition{Expr: e, Line: p.line, Outer: outer}
}

// visibleIf reads its expression twice. For the title of the menu, m is m even while modules are off.
func (p *parser) visibleIf() {
	if !p.accept("if") {
		return
	}
	start := p.next
	p.entry.Heading.VisibleIf = append(p.entry.Heading.VisibleIf, p.expr(inValue))
	p.next = start
	p.block.visibleIf = p.condition(p.expr(inCondition), p.block.visibleIf)
}

func (p *parser) modules(s *kconfig.Symbol) {
	if other := p.tree.Modules; other != nil && other != s {
		fail(p.line, "only one symbol can enable modules, and %s at %s does", other.Name, other.Line().Position())
	}
	p.tree.Modules = s
}

// oldOptions reads what follows "option".
func (p *parser) oldOptions(d *kconfig.Definition) {
	p.needClassic(p.line, `"option"`)
	for p.peek().kind != end {
		name := p.take()
		value := ""
		if p.accept("=") {
			value = p.text("a value")
		}
		switch name.text {
		case "modules":
			p.modules(d.Symbol)
		case "env":
			p.fromEnvironment(d, value)
		case "defconfig_list":
			d.Symbol.IsUnwritten = true
		case "allnoconfig_y":
		default:
			p.warnf(p.line, "the option %s is unknown, and is ignored", name)
		}
	}
}

// fromEnvironment makes a variable the default of a symbol.
func (p *parser) fromEnvironment(d *kconfig.Definition, variable string) {
	p.needOld(`"option env"`)
	p.adopt(&p.lacksMacros)
	d.Symbol.IsUnwritten = true
	p.environment[d.Symbol] = variable
	value, isSet := p.LookupEnv(variable)
	if !isSet {
		p.warnf(p.line, "the environment variable %s is not set", variable)
		return
	}
	each := &kconfig.Default{Value: &kconfig.Expr{Symbol: p.constant(value)}, If: kconfig.Always, Line: p.line}
	d.Defaults = append(d.Defaults, each)
}

// oldHelp reads "---help---", which may have blanks in it, as the keyword "help".
func (p *parser) oldHelp(first token) token {
	spelling := first.text
	for _, t := range p.tokens[p.next:] {
		spelling += t.text
	}
	if strings.Trim(spelling, "-") != "help" {
		return first
	}
	p.needClassic(p.line, `"---help---"`)
	p.next = len(p.tokens)
	return token{kind: word, text: "help"}
}

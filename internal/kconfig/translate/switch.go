package translate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models"
)

// A bool or a tristate X has a lower and an upper limit. With its selects at the level S, its prompts at V, and its
// defaults and implies at D:
//
//	visible:  S ≤ X ≤ max(S, V)
//	hidden:   X = max(S, D)
//
// Most symbols have one definition, whose conditions limit both V and D. Each of those conditions C then gives a rule
// of its own, X ≤ max(S, C), and the other rules need not repeat it.

// A switchParts is what the rules of a symbol are made of.
type switchParts struct {
	*translator
	symbol *kconfig.Symbol
	value  level
	// common has the conditions of a symbol with one definition, and is otherwise y.
	common level
	// selected is S, and prompted is V without the common conditions.
	selected, prompted level
}

func (t *translator) switchRules(s *kconfig.Symbol) {
	if s.Kind == kconfig.Probe {
		return
	}
	if s.Type == kconfig.Tristate {
		t.moduleRules(s)
	}
	p := &switchParts{translator: t, symbol: s, value: t.level(s), common: levelYes}
	if len(s.Definitions) == 1 {
		p.common = t.depends(s.Definitions[0])
	}
	p.selected = p.selectRules()
	p.prompted = t.prompts(s, p.own).helper()
	if s.IsMember() && t.Tree.Dialect == kconfig.Classic {
		p.prompted = t.hiddenIfUnpickable(s, p.prompted, p.common)
	}
	if len(s.Definitions) == 1 {
		p.conditionRules(s.Definitions[0])
	}
	byItself := p.defaultRules().roundedIf(t.lacksModules())
	if s.Type == kconfig.Tristate && !t.mayTakeDefault(s) {
		byItself.yes = models.And(byItself.yes, models.Not(p.prompted.on))
	}
	line, text := p.describeSources()
	t.rule(atMost(p.value, asTypeOf(s, greatest(p.selected, p.prompted, byItself))), line, text)
}

// mayTakeDefault reports whether a symbol can have its default while it is visible, even if no line could set that.
func (t *translator) mayTakeDefault(s *kconfig.Symbol) bool {
	if t.file == nil {
		return false
	}
	_, isSet := t.file.Wish(s)
	return !isSet
}

func (t *translator) moduleRules(s *kconfig.Symbol) {
	isModule := t.isModule(s)
	t.rule(implies(isModule, t.level(s).on), s.Line(), s.Name+" is on if it is m")
	if modules := t.Tree.Modules; modules == nil {
		t.rule(models.Not(isModule), s.Line(), s.Name+" cannot be m, since no symbol enables modules")
	} else {
		t.rule(implies(isModule, t.level(modules).on), s.Line(), s.Name+" can be m only with "+modules.Name)
	}
}

// own returns the conditions of a definition that are not common.
func (p *switchParts) own(d *kconfig.Definition) level {
	if len(p.symbol.Definitions) == 1 {
		return levelYes
	}
	return p.depends(d)
}

// selectRules adds a rule for each select of the symbol, and returns S.
func (p *switchParts) selectRules() level {
	levels := make([]level, len(p.symbol.SelectedBy))
	for i, statement := range p.symbol.SelectedBy {
		levels[i] = asTypeOf(p.symbol, p.force(statement))
		text := quote(statement.By.Symbol, statement.Line)
		if mayBreakConditions(statement.By) {
			text += ", while its own dependencies are met"
		}
		p.rule(atMost(levels[i], p.value), statement.Line, text)
	}
	if p.common.on.Op == models.OpTrue {
		return greatest(levels...) // only one rule will use it
	}
	return greatest(levels...).helper()
}

// force returns how far a select or an imply turns its target on. It is limited by the conditions of its definition,
// but a symbol with one definition that nothing selects keeps to those by itself, except that a bool is y where they
// are m.
func (t *translator) force(statement *kconfig.Select) level {
	by := statement.By.Symbol
	active := t.level(by)
	switch depends := t.depends(statement.By); {
	case mayBreakConditions(statement.By):
		active = least(active, depends)
	case by.Type == kconfig.Bool && !depends.isTwoValued():
		active.yes = models.And(active.yes, depends.yes)
	}
	return least(active, t.expr(statement.If))
}

// mayBreakConditions reports whether a symbol can be on where the conditions of its definition do not hold.
func mayBreakConditions(d *kconfig.Definition) bool {
	return d.Depends != nil && (len(d.Symbol.Definitions) > 1 || len(d.Symbol.SelectedBy) > 0)
}

func (p *switchParts) conditionRules(d *kconfig.Definition) {
	s := p.symbol
	unless := ""
	if len(s.SelectedBy) > 0 {
		unless = ", unless it is selected"
	}
	for c := range d.Depends.All() {
		text := quote(s, c.Line) + unless
		if mode := c.Expr.Symbol; mode != nil && mode.Kind == kconfig.Mode {
			text = s.Name + " is in " + describeChoice(mode.Choice) + unless
		}
		p.rule(atMost(p.value, asTypeOf(s, greatest(p.condition(c).own, p.selected))), c.Line, text)
	}
}

// defaultRules adds the lower limits of a hidden symbol, and returns D without the common conditions.
func (p *switchParts) defaultRules() level {
	s := p.symbol
	hidden := least(p.common, twoValued(models.Not(p.prompted.on)))
	var levels []level
	add := func(l level, line kconfig.Line, by *kconfig.Symbol) {
		levels = append(levels, l)
		p.rule(atMost(asTypeOf(s, least(hidden, l)), p.value), line, quote(by, line))
	}
	// With several definitions, an imply also holds the default down to the dependencies.
	allowed := levelYes
	if len(s.Definitions) > 1 {
		allowed = p.dependencies(s).helper()
	}
	var implied []level
	for _, statement := range s.ImpliedBy {
		force := p.force(statement)
		implied = append(implied, force)
		add(least(force, allowed), statement.Line, statement.By.Symbol)
	}
	// Reached says that no default so far applies. It can pass over one that gives all there is to give:
	// after "default y if A", the line "default y if B" turns the symbol on whether A holds or not.
	reached := greatest(twoValued(models.Not(greatest(implied...).on)), allowed).helper()
	for d, each := range s.Defaults() {
		applies := least(p.own(d), p.expr(each.If))
		gives := p.expr(each.Value)
		add(least(reached, applies, gives), each.Line, s)
		if gives.yes.Op != models.OpTrue || !asTypeOf(s, applies).isTwoValued() {
			reached = least(reached, twoValued(models.Not(applies.on))).helper()
		}
	}
	return greatest(levels...)
}

// describeSources words the rule that the symbol is on only if something turns it on.
func (p *switchParts) describeSources() (kconfig.Line, string) {
	s := p.symbol
	if p.prompted.yes.Op == models.OpTrue {
		return s.Line(), "" // there is no such rule
	}
	var lines []kconfig.Line
	for _, d := range s.Definitions {
		lines = append(lines, sourceLines(d)...)
	}
	var sources []string
	for _, line := range lines {
		if len(s.Definitions) > 1 {
			sources = append(sources, fmt.Sprintf("%s (%s)", line.Text, line.Position()))
		} else {
			sources = append(sources, line.Text)
		}
	}
	sources = andMore(sources)
	for _, statements := range [][]*kconfig.Select{s.SelectedBy, s.ImpliedBy} {
		if len(statements) > 0 {
			sources = append(sources, describeStatements(statements))
		}
	}
	if len(sources) == 0 {
		return s.Line(), s.Name + " has no prompt and no default, and nothing selects it"
	}
	return cmp.Or(append(lines, s.Line())...), s.Name + " is on only through: " + strings.Join(sources, "; ")
}

// sourceLines returns the prompts of a definition, each with the lines that can hide it, and its defaults.
func sourceLines(d *kconfig.Definition) (lines []kconfig.Line) {
	for _, prompt := range d.Prompts {
		lines = append(lines, prompt.Line)
		for c := range d.VisibleIf.All() {
			lines = append(lines, c.Line)
		}
	}
	for _, each := range d.Defaults {
		lines = append(lines, each.Line)
	}
	return slices.Compact(lines)
}

func describeStatements(statements []*kconfig.Select) string {
	names := make([]string, len(statements))
	for i, statement := range statements {
		names[i] = statement.By.Symbol.Name
	}
	verb := "a select in "
	if statements[0].IsImply {
		verb = "an imply in "
	}
	return verb + strings.Join(andMore(slices.Compact(names)), ", ")
}

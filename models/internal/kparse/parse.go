package kparse

import (
	"maps"
	"slices"
	"strings"

	"spinal/internal/kconfig"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/text"
)

type parser struct {
	Options
	style
	scanner
	macros
	sources
	names

	tree     *kconfig.Tree
	warnings []*models.Error
	// isOld says that the tree is for a configurator which only warns of a recursive dependency.
	isOld bool

	// These are the current statement.
	line   kconfig.Line
	tokens []token
	next   int
	// nesting is how deep the current place is in its expression.
	nesting int

	block *block
	// entry is the one that attributes belong to, or nil.
	entry *kconfig.Entry
	// choices has each choice statement, and namedChoices the choices that have a name.
	choices      []*block
	namedChoices map[string]*kconfig.Choice
}

// A block is the top of the tree, or an open menu, choice or if.
type block struct {
	entry *kconfig.Entry
	line  kconfig.Line
	outer *block
	depth int
	// children has the entries as they are written. Those of the entry itself are nested later.
	children []*kconfig.Entry
	// depends and visibleIf are what the children inherit.
	depends, visibleIf *kconfig.Condition
	// choice is the one that the block is, or is in. It may be nil.
	choice *kconfig.Choice
}

func newParser(options Options, assumed style, outputs map[string]string) *parser {
	prefix, isSet := options.LookupEnv("CONFIG_")
	if !isSet {
		prefix = "CONFIG_"
	}
	return &parser{
		Options:      options,
		style:        assumed,
		macros:       macros{variables: map[string]*variable{}, outputs: outputs},
		names:        newNames(),
		tree:         &kconfig.Tree{Title: "Main menu", Prefix: prefix},
		namedChoices: map[string]*kconfig.Choice{},
	}
}

// A statementKind is what a keyword starts that ends the entry before it.
type statementKind uint8

const (
	mainmenuStatement statementKind = iota
	configStatement
	choiceStatement
	menuStatement
	commentStatement
	ifStatement
	endStatement
	sourceStatement
)

var statements = map[string]statementKind{
	"mainmenu": mainmenuStatement, "config": configStatement, "menuconfig": configStatement,
	"choice": choiceStatement, "menu": menuStatement, "comment": commentStatement, "if": ifStatement,
	"endchoice": endStatement, "endmenu": endStatement, "endif": endStatement,
	"source": sourceStatement, "rsource": sourceStatement, "osource": sourceStatement, "orsource": sourceStatement,
	"gsource": sourceStatement, "grsource": sourceStatement,
}

var blockKeywords = map[kconfig.EntryKind]string{
	kconfig.ChoiceEntry: "choice", kconfig.MenuEntry: "menu", kconfig.IfEntry: "if",
}

func isKeyword(t token) bool {
	_, isStatement := statements[t.text]
	_, isAttribute := attributes[t.text]
	return t.kind == word && (isStatement || isAttribute)
}

// readFile reads the statements of a file into a block. It must close the blocks that it opens.
func (p *parser) readFile(f *text.File, file *kconfig.File, spelling string, into *block) {
	outer := p.scanner
	p.scanner = scanner{rest: f.Text, lineNumber: 1, file: file, spelling: spelling}
	p.block = into
	for p.rest != "" {
		p.scanStatement()
		p.skipProbes() // a command that is run for its effect prints nothing
		if p.peek().kind != end {
			p.statement()
		}
	}
	p.endEntry()
	if p.block != into {
		keyword := blockKeywords[p.block.entry.Kind]
		fail(p.block.line, `this %s has no "end%s" in its file`, keyword, keyword)
	}
	p.scanner = outer
}

func (p *parser) statement() {
	keyword := p.take()
	if keyword.kind == word && strings.HasPrefix(keyword.text, "---") {
		keyword = p.oldHelp(keyword)
	}
	if !isKeyword(keyword) {
		p.unknownStatement(keyword)
	}
	kind, isStatement := statements[keyword.text]
	if !isStatement {
		p.attribute(keyword.text)
		return
	}
	p.endEntry()
	switch kind {
	case mainmenuStatement:
		p.tree.Title = p.text("a title")
	case configStatement:
		p.config()
	case choiceStatement:
		p.choice()
	case menuStatement:
		p.checkOutsideChoice("menu")
		p.open(p.heading(kconfig.MenuEntry, p.text("a title")))
	case commentStatement:
		p.heading(kconfig.CommentEntry, p.text("a text"))
	case ifStatement:
		p.open(p.heading(kconfig.IfEntry, ""))
		p.dependOn(p.expr(inCondition))
		p.endEntry()
	case endStatement:
		p.close(keyword.text)
	case sourceStatement:
		p.source(keyword.text)
		return
	}
	p.expectEnd()
}

func (p *parser) unknownStatement(t token) {
	keywords := slices.Concat(slices.Sorted(maps.Keys(statements)), slices.Sorted(maps.Keys(attributes)))
	hint := ""
	switch nearest := suggest.Nearest(t.text[:min(len(t.text), 20)], keywords); {
	case t.kind == expansion:
		hint = "; a macro cannot expand to a keyword"
	case t.kind == word && nearest != "":
		hint = `; did you mean "` + nearest + `"?`
	}
	fail(p.line, "expected a Kconfig statement, found %s%s", t, hint)
}

func (p *parser) config() {
	s := p.option("the name of a symbol")
	if s.Kind != kconfig.Option {
		s.Kind = kconfig.Option
		p.add(s)
	}
	p.define(kconfig.ConfigEntry, s)
}

func (p *parser) choice() {
	p.checkOutsideChoice("choice")
	name := ""
	if p.peek().kind != end {
		p.needClassic(p.line, "a choice with a name")
		name = p.option("the name of the choice").Name
	}
	choice := p.namedChoices[name]
	if choice == nil {
		choice = &kconfig.Choice{}
		choice.Mode = &kconfig.Symbol{Name: "the choice", Kind: kconfig.Mode, Choice: choice}
		p.add(choice.Mode)
		p.tree.Choices = append(p.tree.Choices, choice)
	}
	if name != "" {
		p.namedChoices[name] = choice
	}
	p.open(p.define(kconfig.ChoiceEntry, choice.Mode))
	p.block.choice = choice
	p.choices = append(p.choices, p.block)
}

// checkOutsideChoice refuses a block that only Kconfiglib allows inside a choice.
func (p *parser) checkOutsideChoice(keyword string) {
	switch {
	case p.block.choice == nil:
	case p.isKconfiglib:
		p.needClassic(p.line, "a "+keyword+" inside a choice")
	default:
		fail(p.line, `a %s cannot be inside a choice; is an "endchoice" missing?`, keyword)
	}
}

func (p *parser) define(kind kconfig.EntryKind, s *kconfig.Symbol) *kconfig.Entry {
	d := &kconfig.Definition{Symbol: s, Line: p.line, Depends: p.block.depends, VisibleIf: p.block.visibleIf}
	s.Definitions = append(s.Definitions, d)
	return p.begin(&kconfig.Entry{Kind: kind, Definition: d})
}

func (p *parser) heading(kind kconfig.EntryKind, title string) *kconfig.Entry {
	h := &kconfig.Heading{Title: title, Depends: p.block.depends}
	return p.begin(&kconfig.Entry{Kind: kind, Heading: h})
}

// begin adds an entry to the open block, and has the attributes that follow belong to it.
func (p *parser) begin(e *kconfig.Entry) *kconfig.Entry {
	p.block.children = append(p.block.children, e)
	p.entry = e
	return e
}

func (p *parser) open(e *kconfig.Entry) {
	outer := p.block
	p.block = &block{
		entry:     e,
		line:      p.line,
		outer:     outer,
		depth:     outer.depth + 1,
		visibleIf: outer.visibleIf,
		choice:    outer.choice,
	}
	if p.block.depth > limit.KconfigNesting {
		fail(p.line, "this is nested deeper than the limit of %d levels", limit.KconfigNesting)
	}
}

// endEntry ends the attributes of an entry. If that opens a block, it is now known what the children inherit.
func (p *parser) endEntry() {
	e := p.entry
	p.entry = nil
	switch {
	case e == nil || e != p.block.entry:
	case e.Kind == kconfig.ChoiceEntry:
		// This condition is filled in once the dialect is known.
		p.block.depends = &kconfig.Condition{Expr: kconfig.Always, Line: p.block.line, Outer: e.Definition.Depends}
	default:
		p.block.depends = e.Heading.Depends
	}
}

func (p *parser) close(keyword string) {
	b := p.block
	if b.entry == nil || b.line.File != p.file {
		fail(p.line, `there is no "%s" in this file for this "end%[1]s" to close`, strings.TrimPrefix(keyword, "end"))
	}
	if opening := blockKeywords[b.entry.Kind]; keyword != "end"+opening {
		fail(p.line, `expected "end%s" for the %s on line %d, found "%s"`, opening, opening, b.line.Number, keyword)
	}
	b.entry.Children = b.children
	p.block = b.outer
}

package uvl

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A module is one file, with the names in it as they are written.
type module struct {
	model   *models.FeatureModel
	imports []importLine
	// leaves has each node of the constraints that names a feature, once.
	leaves []*models.Formula
	// comparisons has the leaves that stand for those of attributes.
	comparisons []*models.Formula
	attributes  []build.Attribute
	notNumbers  []notNumber
}

type importLine struct {
	path, alias string
	at          models.Position
}

type parser struct {
	syntax.Parser
	lexer   *lexer
	tree    build.Features
	imports []importLine
	// These two may get warnings, which come later, since a file may be parsed more than once.
	written    []build.Attribute
	notNumbers []notNumber
}

func parse(f *text.File) (module, error) {
	modules := map[*models.FeatureModel]module{}
	parseWith := func(tabWidth int) (_ *models.FeatureModel, err error) {
		defer syntax.Catch(&err)
		p := &parser{lexer: &lexer{File: f, tabWidth: tabWidth}}
		p.Lexer = p.lexer
		p.Comparisons = syntax.Arithmetic
		p.file()
		model := &p.tree.Model
		modules[model] = module{
			model:       model,
			imports:     p.imports,
			leaves:      slices.Collect(p.Features()),
			comparisons: p.UnresolvedLeaves(),
			attributes:  p.written,
			notNumbers:  p.notNumbers,
		}
		return model, nil
	}
	model, err := text.ReadIndented(f.Text, f.At(0), parseWith)
	for _, value := range modules[model].notNumbers {
		f.Warnf(value.at, "%s is no decimal number, so the attribute is ignored", text.Excerpt(value.text))
	}
	build.SetAttributes(model, modules[model].attributes, f)
	return modules[model], err
}

// indent returns the indentation of the current line, or -1 at the end of the file.
func (p *parser) indent() int {
	if p.Token.Kind == syntax.End {
		return -1
	}
	return p.lexer.indent
}

// nextLine moves from the end of a line to the first token of the next one that has any.
func (p *parser) nextLine() {
	p.ExpectEnd()
	for p.Token.Kind == syntax.End && !p.lexer.done() {
		p.Next()
	}
}

// block ends the current line, and calls item at the start of each line one level below it.
func (p *parser) block(item func()) {
	outer := p.lexer.indent
	p.nextLine()
	inner := p.indent()
	for p.indent() > outer {
		if p.indent() != inner {
			syntax.Fail(p.Position(), "the indentation of this line matches none of the lines above it")
		}
		item()
	}
}

// lines is like block for lines that have none below them, and so need not line up.
func (p *parser) lines(item func()) {
	outer := p.lexer.indent
	p.nextLine()
	for p.indent() > outer {
		item()
		p.nextLine()
	}
}

func (p *parser) file() {
	p.nextLine()
	if p.Accept("namespace") {
		p.Name("the name of the namespace")
		p.nextLine()
	}
	if p.Accept("include") {
		p.lines(p.languageLevel)
	}
	if p.Accept("imports") {
		p.lines(p.importLine)
	}
	p.features()
	if p.Token.Kind != syntax.End {
		p.constraints()
	}
}

func (p *parser) features() {
	at := p.Position()
	p.Expect("features")
	p.tree.Model.Tree = true
	p.block(func() {
		if len(p.tree.Model.Features) > 0 {
			syntax.Fail(p.Position(), "a model has one root feature; put this one in a group below it")
		}
		p.feature(build.NoGroup)
	})
	if len(p.tree.Model.Features) == 0 {
		syntax.Fail(at, "expected the root feature, indented on the next line")
	}
}

func (p *parser) constraints() {
	p.Expect("constraints")
	p.nextLine()
	for p.Token.Kind != syntax.End {
		p.constraint()
		p.nextLine()
	}
}

// languageLevel reads a line such as "Boolean.group-cardinality". Naming a level is harmless;
// what is not supported is reported where it is used.
func (p *parser) languageLevel() {
	major, _, _ := strings.Cut(p.Token.Text, ".")
	if !slices.Contains([]string{"Boolean", "Arithmetic", "Type"}, major) {
		p.Expected("a language level: Boolean, Arithmetic or Type")
	}
	for p.Token.Kind != syntax.End {
		p.Next()
	}
}

func (p *parser) importLine() {
	line := importLine{at: p.Position()}
	line.path = p.Name("the name of a model to import")
	line.alias = line.path
	if p.Accept("as") {
		line.alias = p.Name("a name for the import")
	}
	p.imports = append(p.imports, line)
}

// featureName reads the name of a feature, and any type before it.
func (p *parser) featureName() models.FeatureName {
	if _, isGroup := groupKind(p.Token); isGroup || p.Token.Kind == syntax.Operator {
		p.Expected("a feature (a keyword needs quotes to be a name)")
	}
	if startsNumber(p.Token.Text) && p.Token.Kind == syntax.Symbol {
		p.Expected("a feature (a name that starts with a digit needs quotes)")
	}
	isBare := p.Token.Kind == syntax.Word
	name := p.Name("a feature")
	if isBare && p.SeesName() && !p.Sees("cardinality") {
		switch name {
		case "Boolean", "Integer", "Real", "String":
			// A typed feature is selected or not like any other. A constraint on its value is refused.
			name = p.Next().Text
		}
	}
	return models.FeatureName(name)
}

func (p *parser) feature(group build.GroupID) {
	at := p.Position()
	name := p.featureName()
	if p.Sees("cardinality") {
		syntax.Fail(p.Position(), "feature cardinalities are not supported")
	}
	id := p.tree.Add(models.Feature{Name: name, Position: at})
	if group != build.NoGroup {
		p.tree.Join(group, id)
	}
	if p.Sees("{") {
		abstract, others := p.attributes()
		p.tree.Model.Features[id].Abstract = abstract
		for _, a := range others {
			a.Feature = id
			p.written = append(p.written, a)
		}
	}
	p.block(func() { p.group(id) })
}

var groupWords = [...]string{
	models.Optional:    "optional",
	models.Mandatory:   "mandatory",
	models.OrGroup:     "or",
	models.Alternative: "alternative",
	models.Cardinality: "[",
}

func groupKind(t syntax.Token) (models.GroupKind, bool) {
	kind := slices.Index(groupWords[:], t.Text)
	return models.GroupKind(kind), kind >= 0 && t.Kind != syntax.Quoted
}

func (p *parser) group(parent models.FeatureID) {
	kind, ok := groupKind(p.Token)
	if !ok {
		p.Expected("a group: mandatory, optional, or, alternative or [n..m]")
	}
	g := models.Group{Kind: kind, Parent: parent, Position: p.Position()}
	p.Next()
	if kind == models.Cardinality {
		g.Min, g.Max = p.bounds()
		p.Expect("]")
	}
	id := p.tree.Group(g)
	p.block(func() { p.feature(id) })
	if len(p.tree.Model.Groups[id].Members) == 0 {
		syntax.Fail(g.Position, "expected the features of this group, indented below it")
	}
}

// bounds reads "n", "n..m" or "n..*".
func (p *parser) bounds() (least, most int) {
	least = p.bound()
	if !p.Accept("..") {
		return least, least
	}
	if p.Accept("*") {
		return least, build.Unbounded
	}
	return least, p.bound()
}

func (p *parser) bound() int {
	n, err := strconv.ParseUint(p.Token.Text, 10, build.BoundBits)
	if err != nil || p.Token.Kind != syntax.Symbol {
		p.Expected("a number of features")
	}
	p.Next()
	return min(int(n), build.Unbounded)
}

func (p *parser) constraint() {
	at := p.Position()
	p.Unsupported = unsupported
	p.tree.Constrain(p.Formula(), at)
	if unsupported(p.Token) != "" {
		p.Expected("an operator")
	}
	p.Unsupported = nil
}

// unsupported words the error for a token that no constraint here can have, and is empty for any other.
func unsupported(t syntax.Token) string {
	switch {
	case t.Kind != syntax.Symbol:
	case syntax.IsArithmeticSign(t): // after a name without a dot
		return syntax.NoValues
	case t.Text[0] == '\'', t.Text == "len":
		return fmt.Sprintf("string constraints (%s) are not supported", text.Excerpt(t.Text))
	case t.Text == "floor", t.Text == "ceil":
		return fmt.Sprintf("the function %s is not supported; sum and avg are", t.Text)
	}
	return ""
}

package iofts

import (
	"strconv"
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A networkParser takes down the statements of versions 2 and 3.
type networkParser struct {
	*reader
	file *text.File

	constants   []namedConstant
	variables   []variable
	hidden      []mention
	components  []*component
	transitions []*transition

	open    *component // the one whose "end" is still to come, or nil
	unnamed *component // nil until it has a statement
	// unclosed has an error for each component without "end".
	unclosed []error
	// isNetwork is true once anything has been met that a flat model cannot have. Requirements do not count.
	isNetwork bool
	// brokenDeclarations counts the lines with a mistake that are no transitions. Other lines depend on them.
	brokenDeclarations int
	// quantifierDepth counts the "any"s and "all"s around the current token.
	quantifierDepth int
}

// A mention is a name at a place in the file.
type mention struct {
	name string
	at   models.Position
}

type transition struct {
	component   *component
	parameters  []parameter
	from, to    models.StateName
	calls       []call
	guard       *term // or nil
	assignments []assignment
	at          models.Position
}

// A call is an action with its arguments.
type call struct {
	action    models.Action
	arguments []*term
	at        models.Position
}

type assignment struct {
	target *term // a name, which may be indexed
	value  *term
}

func newNetworkParser(f *text.File, options build.Options) *networkParser {
	return &networkParser{reader: newReader(f, options), file: f}
}

// parse reads the file and returns its mistakes.
func (p *networkParser) parse() []error {
	errs := p.lines(p.statement)
	if p.scanner.Done() {
		p.abandonComponent("the end of the file")
	}
	return append(errs, p.unclosed...)
}

func (p *networkParser) statement() {
	at := p.Position()
	name, isState := p.stateOrKeyword()
	switch {
	case isState:
		p.transition(nil, name, at)
	case name == "for":
		p.repeated(at)
	case name == alwaysWord, name == neverWord:
		p.requirement(nil, name, at)
	default:
		p.brokenDeclarations++
		p.declaration(name, at)
		p.ExpectEnd()
		p.brokenDeclarations--
	}
}

// repeated reads what follows "for".
func (p *networkParser) repeated(at models.Position) {
	wasNetwork := p.isNetwork
	p.isNetwork = true
	parameters, name, isState := p.fors(at)
	switch {
	case !isState && (name == alwaysWord || name == neverWord):
		p.isNetwork = wasNetwork
		p.requirement(parameters, name, at)
	case !isState && name == "component":
		p.brokenDeclarations++
		p.component(parameters, at)
		p.ExpectEnd()
		p.brokenDeclarations--
	default:
		p.transition(parameters, name, at)
	}
}

// fors reads the parameters of a line, after its first "for", and the word that follows them.
func (p *networkParser) fors(at models.Position) (parameters []parameter, next string, isState bool) {
	line, isRead := p.scanner.RestOfLine(), false
	defer func() {
		if !isRead && p.Token.Kind != syntax.End && startsComponent(line) {
			p.brokenDeclarations++
			p.openComponent(at)
		}
	}()
	for next = "for"; !isState && next == "for"; next, isState = p.stateOrKeyword() {
		parameters = append(parameters, p.parameter())
		checkDepth(parameters, at)
	}
	isRead = true
	return parameters, next, isState
}

func checkDepth(parameters []parameter, at models.Position) {
	if len(parameters) > limit.ForDepth {
		syntax.Fail(at, `this line has more than the limit of %d "for"s`, limit.ForDepth)
	}
}

// startsComponent reports whether a line whose "for"s cannot be read seems to start one.
func startsComponent(line string) bool {
	return strings.Contains(line, "component") && !strings.Contains(line, "->")
}

func (p *networkParser) declaration(keyword string, at models.Position) {
	switch keyword {
	case constWord:
		p.isNetwork = true
		p.constant()
	case "var":
		p.isNetwork = true
		p.variable()
	case "hide":
		p.isNetwork = true
		p.hide()
	case "component":
		p.isNetwork = true
		p.component(nil, at)
	case "end":
		p.isNetwork = true
		if p.open == nil {
			syntax.Fail(at, `this "end" closes no component`)
		}
		p.open = nil
	case "initial":
		p.initial(at)
	case "states":
		p.List(func() {
			c := p.current(at)
			c.states = append(c.states, p.stateName())
		})
	default:
		p.reader.declaration(keyword, at)
	}
}

func (p *networkParser) mention(what string) mention {
	at := p.Position()
	return mention{p.Name(what), at}
}

func (p *networkParser) stateName() models.StateName {
	return models.StateName(p.Name("the name of a state"))
}

// newName reads the name of a constant, a variable or a parameter, which an expression must be able to spell.
func (p *networkParser) newName(what string) mention {
	if p.Token.Kind == syntax.Operator && p.SeesName() {
		p.Expected(what + " (a keyword needs quotes)")
	}
	if isNumeral(p.Token.Text) {
		p.Expected(what + " (a number cannot be one)")
	}
	return p.mention(what)
}

// separated calls item for one or more items with commas between them.
func (p *networkParser) separated(item func()) {
	item()
	for p.Accept(",") {
		item()
	}
}

// number returns the value of a numeral.
func number(numeral string, at models.Position) network.Value {
	value, err := strconv.Atoi(numeral)
	if err != nil || value > limit.Integer {
		syntax.Fail(at, "this number is larger than the limit of %d", limit.Integer)
	}
	return network.Value(value)
}

func (p *networkParser) hide() {
	p.separated(func() {
		p.Accept("!")
		p.hidden = append(p.hidden, p.mention("the name of an output"))
	})
}

// transition reads what follows the source state.
func (p *networkParser) transition(parameters []parameter, from string, at models.Position) {
	t := &transition{component: p.current(at), parameters: parameters, from: models.StateName(from), at: at}
	p.Expect("->")
	t.to = p.stateName()
	p.Expect(":")
	t.calls = []call{p.call()}
	for p.Sees("?") || p.Sees("!") || p.Sees("tau") {
		p.isNetwork = true
		t.calls = append(t.calls, p.call())
	}
	t.guard = p.guard()
	if p.Accept("/") {
		p.isNetwork = true
		t.assignments = p.assignments()
	}
	p.ExpectEnd()
	p.transitions = append(p.transitions, t)
	t.component.transitions = append(t.component.transitions, t)
}

const guardComesFirst = `the guard comes before the "/" of the assignments`

// assignments reads what follows "/", and explains the habits of other languages.
func (p *networkParser) assignments() []assignment {
	if p.Sees("/") {
		syntax.Fail(p.Position(), `a comment starts with "#"`)
	}
	var all []assignment
	p.separated(func() { all = append(all, p.assignment()) })
	switch {
	case p.Sees("["):
		syntax.Fail(p.Position(), guardComesFirst)
	case p.Sees("/"), p.Sees(";"):
		syntax.Fail(p.Position(), `assignments are joined by commas, and division is written "div"`)
	}
	return all
}

func (p *networkParser) call() call {
	c := call{at: p.Position()}
	c.action = p.action()
	if c.action.Kind == models.Silent || !p.Sees("(") {
		return c
	}
	p.isNetwork = true
	if strings.Contains(c.action.Name, "(") {
		syntax.Fail(p.Position(), "an action with a bracket in its name cannot take arguments")
	}
	c.arguments = p.arguments()
	return c
}

// arguments reads a list in brackets.
func (p *networkParser) arguments() (arguments []*term) {
	p.Expect("(")
	p.separated(func() { arguments = append(arguments, p.expression()) })
	if !p.Accept(")") {
		p.Expected(`an operator, "," or ")"`)
	}
	return arguments
}

// guard reads an expression in square brackets, or returns nil if none comes next.
func (p *networkParser) guard() *term {
	if !p.Accept("[") {
		return nil
	}
	guard := p.expression()
	if p.Sees("=") {
		p.Expected(`"==" to compare`)
	}
	if !p.Accept("]") {
		p.Expected(`an operator or "]"`)
	}
	return guard
}

func (p *networkParser) assignment() assignment {
	name := p.mention("the name of a variable")
	target := &term{form: quotedName, text: name.name, at: name.at}
	p.index(target)
	p.Expect(":=")
	return assignment{target, p.expression()}
}

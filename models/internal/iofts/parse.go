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

// A networkParser takes down the statements of version 2.
type networkParser struct {
	*reader
	file *text.File

	variables   []variable
	hidden      []mention
	components  []*component
	transitions []*transition

	open    *component // the one whose "end" is still to come, or nil
	unnamed *component // nil until it has a statement
	// unclosed has an error for each component without "end".
	unclosed []error
	// isVersion2 is true once anything has been met that version 1 lacks.
	isVersion2 bool
	// brokenDeclarations counts the lines with a mistake that are no transitions. Other lines depend on them.
	brokenDeclarations int
}

// A mention is a name at a place in the file.
type mention struct {
	name string
	at   models.Position
}

// A domain is the type of a variable, or the range of a "for".
type domain struct {
	kind        network.Kind
	least, most network.Value // unless it is a set of names
	members     []mention
}

// A parameter is the name that a "for" gives values to.
type parameter struct {
	mention
	domain domain
}

type variable struct {
	mention
	domain  domain
	initial *term
}

type component struct {
	mention
	id      network.ComponentID
	guard   *term    // or nil
	initial *mention // or nil
	states  []models.StateName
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
	variable mention
	value    *term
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
	if isState || name == "for" {
		p.transition(name, isState, at)
		return
	}
	if name == alwaysWord || name == neverWord {
		p.requirement(name, at)
		return
	}
	p.brokenDeclarations++
	p.declaration(name, at)
	p.ExpectEnd()
	p.brokenDeclarations--
}

func (p *networkParser) declaration(keyword string, at models.Position) {
	switch keyword {
	case "var":
		p.isVersion2 = true
		p.variable()
	case "hide":
		p.isVersion2 = true
		p.hide()
	case "component":
		p.isVersion2 = true
		p.component(at)
	case "end":
		p.isVersion2 = true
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

// newName reads the name of a variable or a parameter, which an expression must be able to spell.
func (p *networkParser) newName(what string) mention {
	if p.Token.Kind == syntax.Operator && p.SeesName() {
		p.Expected(what + " (a keyword needs quotes)")
	}
	if isNumeral(p.Token.Text) {
		p.Expected(what + " (a number cannot be one)")
	}
	return p.mention(what)
}

func (p *networkParser) variable() {
	v := variable{mention: p.newName("the name of a variable")}
	p.Expect(":")
	v.domain = p.domain()
	if !p.Accept("=") {
		p.Expected(`"=" and the initial value`)
	}
	v.initial = p.unary()
	p.variables = append(p.variables, v)
}

func (p *networkParser) domain() domain {
	at := p.Position()
	switch {
	case p.Accept("bool"):
		return domain{kind: network.Bool, least: network.False, most: network.True}
	case p.Accept("{"):
		return p.setOfNames()
	case !p.Sees("-") && !isNumeral(p.Token.Text):
		p.Expected("bool, a range such as 0..3, or a set such as {day, night}")
	}
	d := domain{kind: network.Integer, least: p.integer()}
	p.Expect("..")
	d.most = p.integer()
	if d.least > d.most {
		syntax.Fail(at, "the range %s is empty", d)
	}
	return d
}

// setOfNames reads what follows "{".
func (p *networkParser) setOfNames() domain {
	d := domain{kind: network.Name}
	seen := map[string]bool{}
	p.separated(func() {
		if p.Token.Kind == syntax.Operator && p.SeesName() {
			p.Expected("a name (a keyword needs quotes)")
		}
		member := p.mention("a name")
		if seen[member.name] {
			syntax.Fail(member.at, "the set has %s twice", show(member.name))
		}
		seen[member.name] = true
		d.members = append(d.members, member)
	})
	if !p.Accept("}") {
		p.Expected(`"," or "}"`)
	}
	return d
}

// separated calls item for one or more items with commas between them.
func (p *networkParser) separated(item func()) {
	item()
	for p.Accept(",") {
		item()
	}
}

func (p *networkParser) integer() network.Value {
	isNegative := p.Accept("-")
	if p.Token.Kind != syntax.Word || !isNumeral(p.Token.Text) {
		p.Expected("a number")
	}
	value := number(p.Token.Text, p.Position())
	p.Next()
	if isNegative {
		return -value
	}
	return value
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

func (p *networkParser) component(at models.Position) {
	p.abandonComponent("line " + strconv.Itoa(at.Line))
	// It is opened first, so that a mistake in this line is not followed by one at its "end".
	p.open = p.newComponent(at)
	name := p.mention("the name of a component")
	if name.name == "" {
		syntax.Fail(name.at, "the name of a component cannot be empty")
	}
	p.open.name = name.name
	p.open.guard = p.guard()
}

func (p *networkParser) newComponent(at models.Position) *component {
	c := &component{mention: mention{at: at}, id: network.ComponentID(len(p.components))}
	p.components = append(p.components, c)
	return c
}

// abandonComponent notes a mistake if a component is still open at the given place.
func (p *networkParser) abandonComponent(place string) {
	if c := p.open; c != nil && c.name != "" {
		err := c.at.Errorf(`the component %s has no "end" before %s`, show(c.name), place)
		p.unclosed = append(p.unclosed, err)
	}
}

// current returns the component that a statement at the given position belongs to.
func (p *networkParser) current(at models.Position) *component {
	if p.open != nil {
		return p.open
	}
	if p.unnamed == nil {
		p.unnamed = p.newComponent(at)
	}
	return p.unnamed
}

func (p *networkParser) initial(at models.Position) {
	c := p.current(at)
	state := string(p.stateName())
	if c.initial != nil && c.initial.name != state {
		syntax.Fail(at, "a component has one initial state, and line %d names another", c.initial.at.Line)
	}
	c.initial = &mention{state, at}
}

// transition reads what follows the first word, which is the source state or "for".
func (p *networkParser) transition(first string, isState bool, at models.Position) {
	t := &transition{component: p.current(at), at: at}
	for !isState && first == "for" {
		p.isVersion2 = true
		if len(t.parameters) == limit.ForDepth {
			syntax.Fail(at, `this line has more than the limit of %d "for"s`, limit.ForDepth)
		}
		t.parameters = append(t.parameters, p.parameter())
		first, isState = p.stateOrKeyword()
	}
	t.from = models.StateName(first)
	p.Expect("->")
	t.to = p.stateName()
	p.Expect(":")
	t.calls = []call{p.call()}
	for p.Sees("?") || p.Sees("!") || p.Sees("tau") {
		p.isVersion2 = true
		t.calls = append(t.calls, p.call())
	}
	t.guard = p.guard()
	if p.Accept("/") {
		p.isVersion2 = true
		t.assignments = p.assignments()
	}
	p.ExpectEnd()
	p.transitions = append(p.transitions, t)
}

// assignments reads what follows "/", and explains the habits of other languages.
func (p *networkParser) assignments() []assignment {
	if p.Sees("/") {
		syntax.Fail(p.Position(), `a comment starts with "#"`)
	}
	var all []assignment
	p.separated(func() { all = append(all, p.assignment()) })
	switch {
	case p.Sees("["):
		syntax.Fail(p.Position(), `the guard comes before the "/" of the assignments`)
	case p.Sees("/"), p.Sees(";"):
		syntax.Fail(p.Position(), "assignments are joined by commas, and there is no division")
	}
	return all
}

// parameter reads what follows "for", up to the colon.
func (p *networkParser) parameter() parameter {
	name := p.newName("the name of a parameter")
	p.Expect("in")
	values := p.domain()
	p.Expect(":")
	return parameter{name, values}
}

func (p *networkParser) call() call {
	c := call{at: p.Position()}
	c.action = p.action()
	if c.action.Kind == models.Silent || !p.Sees("(") {
		return c
	}
	p.isVersion2 = true
	if strings.Contains(c.action.Name, "(") {
		syntax.Fail(p.Position(), "an action with a bracket in its name cannot take arguments")
	}
	p.Next()
	p.separated(func() { c.arguments = append(c.arguments, p.expression()) })
	if !p.Accept(")") {
		p.Expected(`an operator, "," or ")"`)
	}
	return c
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
	target := p.mention("the name of a variable")
	p.Expect(":=")
	return assignment{target, p.expression()}
}

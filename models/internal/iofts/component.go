package iofts

import (
	"slices"
	"strconv"
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// A component is one as it is written. With parameters, it stands for one in the network for each of their values.
type component struct {
	mention
	parameters  []parameter
	arguments   []*term
	guard       *term    // or nil
	initial     *mention // or nil
	states      []models.StateName
	transitions []*transition
}

// component reads what follows the keyword.
func (p *networkParser) component(parameters []parameter, at models.Position) {
	p.openComponent(at)
	p.open.parameters = parameters
	name := p.mention("the name of a component")
	if name.name == "" {
		syntax.Fail(name.at, "the name of a component cannot be empty")
	}
	p.open.name = name.name
	if p.Sees("(") {
		p.open.arguments = p.arguments()
	} else if len(parameters) > 0 {
		const message = `each component of a "for" needs a name of its own, such as %s(%s)`
		syntax.Fail(name.at, message, show(name.name), show(parameters[0].name))
	}
	p.open.guard = p.guard()
}

// openComponent comes before the line is read, so that a mistake in that is not followed by one at its "end".
func (p *networkParser) openComponent(at models.Position) {
	p.abandonComponent("line " + strconv.Itoa(at.Line))
	p.open = p.newComponent(at)
}

func (p *networkParser) newComponent(at models.Position) *component {
	c := &component{mention: mention{at: at}}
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

// String returns its first line.
func (c *component) String() string {
	var p printer
	p.fors(c.parameters)
	p.WriteString("component " + models.Quote(c.name))
	p.arguments(c.arguments)
	p.guard(c.guard)
	return p.String()
}

// allStates lists the states of a component, perhaps more than once each. They are in the order of what it holds, so
// that the place of an "initial" or "states" line does not matter.
func (s *scope) allStates(c *component) (states []models.StateName) {
	if c.initial != nil {
		states = append(states, models.StateName(c.initial.name))
	}
	for _, t := range c.transitions {
		if s.count(t.parameters) > 0 {
			states = append(states, t.from, t.to)
		}
	}
	return append(states, c.states...)
}

// An instance is a component of the network, with the values of the parameters that make it one.
type instance struct {
	id       network.ComponentID
	bindings []binding
}

// addComponents adds the components with their states, and without rules.
func (a *assembler) addComponents() {
	lines := map[string]int{}
	for _, c := range a.source.components {
		a.try(func() { a.checkInitial(c) })
		a.try(func() { a.expand(c.parameters, func() { a.addComponent(c, lines) }) })
	}
	start := models.Position{File: a.model.File, Line: 1, Column: 1}
	if len(a.source.components) == 0 {
		a.errs = append(a.errs, start.Errorf("the model has no initial state: expected %s", initialHint))
	} else if len(a.network.Components) == 0 && len(a.errs) == 0 {
		a.errs = append(a.errs, a.source.components[0].at.Errorf("the range is empty, so the model has no component"))
	}
}

func (a *assembler) checkInitial(c *component) {
	switch {
	case c.initial != nil:
	case c.name != "":
		syntax.Fail(c.at, "the component %s has no initial state: expected %s", show(c.name), initialHint)
	case len(a.source.components) > 1:
		syntax.Fail(c.at, "this line is outside any component, and so needs %s outside too", initialHint)
	default:
		syntax.Fail(c.at, "the model has no initial state: expected %s", initialHint)
	}
}

// addComponent adds the one for the present values of the parameters. Lines has those of the names so far.
func (a *assembler) addComponent(c *component, lines map[string]int) {
	id := network.ComponentID(len(a.network.Components))
	name := a.withArguments(c.name, c.arguments, inComponentName)
	added := network.Component{Name: name, Guard: models.Constant(true), Position: c.at}
	a.network.Components = append(a.network.Components, added)
	a.instances[c] = append(a.instances[c], instance{id, slices.Clip(slices.Clone(a.bindings))})
	for _, state := range a.allStates(c) {
		a.state(id, state)
	}
	if c.initial != nil {
		a.network.Components[id].Initial = a.state(id, models.StateName(c.initial.name))
	}
	if line, found := lines[name]; found {
		const message = "the component %s is declared twice%s; the first is on line %d"
		syntax.Fail(c.at, message, show(name), a.instance(), line)
	}
	lines[name] = c.at.Line
	if c.guard == nil {
		return
	}
	a.place = inComponentGuard
	a.network.Components[id].Guard = a.formula(a.resolve(c.guard, network.Bool), "this guard", c.guard.at)
}

// formula returns an expression without variables as a formula. Only a divisor of zero keeps it from being one.
func (s *scope) formula(e *network.Expression, what string, at models.Position) *models.Formula {
	if f := formulaOf(e); f != nil {
		return f
	}
	err := network.ErrRemainderByZero
	e.Walk(func(inner *network.Expression) {
		if inner.Op == network.OpDivide {
			err = network.ErrDivisionByZero
		}
	})
	syntax.Fail(at, "%s has %v%s", what, err, s.instance())
	return nil
}

// withArguments returns a name that ends in the values of any arguments, which are constant.
func (s *scope) withArguments(name string, arguments []*term, at place) string {
	if len(arguments) == 0 {
		return name
	}
	values := make([]string, len(arguments))
	for i, t := range arguments {
		// A word that means nothing else stands for itself: !at(2, bake) names the !"at(2,bake)" of a flat model too.
		values[i] = t.text
		if !t.isName() || s.variables[t.text] != nil || s.fixed(t.text) != nil {
			kind := s.kindOf(t)
			values[i] = s.network.Spell(kind, s.valueOf(t, kind, at))
		}
	}
	return name + "(" + strings.Join(values, ",") + ")"
}

// state returns a state of a component, adding it if it is new.
func (a *assembler) state(c network.ComponentID, name models.StateName) models.StateID {
	id, found := a.states[localState{c, name}]
	if !found {
		id = models.StateID(len(a.model.States))
		a.states[localState{c, name}] = id
		a.model.States = append(a.model.States, name)
		a.network.Components[c].States = append(a.network.Components[c].States, id)
	}
	return id
}

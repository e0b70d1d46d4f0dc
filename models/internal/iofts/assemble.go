package iofts

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// An assembler makes a network of what the parser has read.
type assembler struct {
	scope
	source *networkParser
	model  *models.Behaviour
	states map[localState]models.StateID
	errs   []error
	// badConstants has the constants that are assigned to a variable whose type lacks them.
	badConstants []badConstant
}

type localState struct {
	component network.ComponentID
	name      models.StateName
}

func newAssembler(source *networkParser) *assembler {
	return &assembler{
		scope: scope{
			network:   &network.Network{},
			features:  featuresOf(source.model),
			variables: map[string]network.VariableID{},
			members:   map[string]network.Value{},
		},
		source: source,
		model:  &source.model.Model,
		states: map[localState]models.StateID{},
	}
}

// assembleFlat adds the requirements to a flat model that is otherwise complete.
func assembleFlat(r *reader, f *text.File) (*models.Behaviour, error) {
	if len(r.requirements) == 0 {
		return &r.model.Model, nil
	}
	a := newAssembler(&networkParser{reader: r, file: f})
	a.addRequirements()
	if len(a.errs) > 0 {
		return nil, inOrder(a.errs)
	}
	return a.model, nil
}

// assemble returns the model, or the parser's mistakes together with those that it finds itself.
func assemble(source *networkParser, errs []error) (*models.Behaviour, error) {
	if source.brokenDeclarations > 0 || len(errs) >= limit.Errors {
		return nil, inOrder(errs)
	}
	a := newAssembler(source)
	a.errs = errs
	a.declareNames()
	a.addComponents()
	if err := a.checkSize(); err != nil {
		return nil, inOrder(append(a.errs, err))
	}
	for _, t := range source.transitions {
		a.try(func() { a.addRules(t) })
	}
	if len(a.errs) == 0 {
		a.checkWhole()
	}
	if len(a.errs) > 0 {
		return nil, inOrder(a.errs)
	}
	a.model.Initial = a.network.Components[0].Initial
	a.model.Network = a.network
	return a.model, nil
}

// try keeps the mistake at which a step fails. It skips the step if there are enough of them.
func (a *assembler) try(step func()) {
	if len(a.errs) >= limit.Errors {
		return
	}
	var err error
	func() {
		defer syntax.Catch(&err)
		step()
	}()
	if err != nil {
		a.errs = append(a.errs, err)
	}
}

// inOrder joins the first mistakes in the order of their lines.
func inOrder(errs []error) error {
	line := func(err error) int {
		if mistake, ok := errors.AsType[*models.Error](err); ok {
			return mistake.Position.Line
		}
		return 0
	}
	slices.SortStableFunc(errs, func(a, b error) int { return cmp.Compare(line(a), line(b)) })
	return errors.Join(errs[:min(len(errs), limit.Errors)]...)
}

// declareNames enters the variables and the members of all sets, which any line may use.
func (a *assembler) declareNames() {
	for _, v := range a.source.variables {
		a.try(func() { a.declareVariable(v) })
	}
	for _, t := range a.source.transitions {
		for _, p := range t.parameters {
			a.typeOf(p.domain)
		}
	}
	for _, v := range a.source.variables {
		a.try(func() { a.initialize(v) })
	}
	for _, c := range a.model.Constraints {
		a.try(func() { a.checkConstraint(c) })
	}
}

func (a *assembler) declareVariable(v variable) {
	if first, found := a.variables[v.name]; found {
		const message = "the variable %s is declared twice; the first is on line %d"
		syntax.Fail(v.at, message, show(v.name), a.network.Variables[first].Position.Line)
	}
	a.variables[v.name] = network.VariableID(len(a.network.Variables))
	declared := network.Variable{Name: v.name, Type: a.typeOf(v.domain), Position: v.at}
	a.network.Variables = append(a.network.Variables, declared)
	if a.features.has(v.name) {
		syntax.Fail(v.at, "the variable %s has the name of a feature", show(v.name))
	}
}

// typeOf returns the type for a domain, and enters any names that are new.
func (a *assembler) typeOf(d domain) network.Type {
	t := network.Type{Kind: d.kind, Min: d.least, Max: d.most}
	for _, member := range d.members {
		if _, found := a.members[member.name]; !found {
			a.members[member.name] = network.Value(len(a.network.Names))
			a.network.Names = append(a.network.Names, member.name)
		}
		t.Members = append(t.Members, a.members[member.name])
	}
	return t
}

// domainOf is the inverse of typeOf.
func domainOf(n *network.Network, t network.Type) domain {
	d := domain{kind: t.Kind, least: t.Min, most: t.Max}
	for _, member := range t.Members {
		d.members = append(d.members, mention{name: n.Names[member]})
	}
	return d
}

func (a *assembler) initialize(v variable) {
	declared := &a.network.Variables[a.variables[v.name]]
	if declared.Position != v.at {
		return // it is declared twice
	}
	if _, found := a.members[v.name]; found {
		syntax.Fail(v.at, "the variable %s has the name of a member of a set", show(v.name))
	}
	a.place = inInitialValue
	value, err := a.resolve(v.initial, declared.Type.Kind).Evaluate(nil)
	if err != nil {
		syntax.Fail(v.initial.at, "the initial value is %v", err)
	}
	if _, fits := declared.Type.Number(value); !fits {
		syntax.Check(a.outOfRange(*declared, value, v.initial.at))
	}
	declared.Initial = value
}

func (a *assembler) outOfRange(v network.Variable, value network.Value, at models.Position) *models.Error {
	shown := shorten(a.network.Spell(v.Type.Kind, value))
	message := "the value " + shown + " is out of range for " + show(v.Name) + " : " + shownType(a.network, v.Type)
	return &models.Error{Position: at, Message: message}
}

func (a *assembler) checkConstraint(c models.Constraint) {
	for leaf := range c.Formula.Leaves() {
		name := string(leaf.Feature)
		if _, found := a.variables[name]; found && !a.features.has(name) {
			syntax.Fail(c.Position, "a constraint cannot read the variable %s", show(name))
		}
	}
}

// addComponents adds the components with their states, and without rules. The states are numbered
// by what the components hold, so that the place of an "initial" or "states" line does not matter.
func (a *assembler) addComponents() {
	if len(a.source.components) == 0 {
		start := models.Position{File: a.model.File, Line: 1, Column: 1}
		a.errs = append(a.errs, start.Errorf("the model has no initial state: expected %s", initialHint))
	}
	ends := make([][]models.StateName, len(a.source.components))
	for _, t := range a.source.transitions {
		ends[t.component.id] = append(ends[t.component.id], t.from, t.to)
	}
	lines := map[string]int{}
	for _, c := range a.source.components {
		added := network.Component{Name: c.name, Guard: models.Constant(true), Position: c.at}
		a.network.Components = append(a.network.Components, added)
		a.try(func() { a.setInitial(c) })
		for _, name := range slices.Concat(ends[c.id], c.states) {
			a.state(c.id, name)
		}
		a.try(func() { a.setGuard(c) })
		if line, found := lines[c.name]; found {
			const message = "the component %s is declared twice; the first is on line %d"
			a.errs = append(a.errs, c.at.Errorf(message, show(c.name), line))
		} else {
			lines[c.name] = c.at.Line
		}
	}
}

func (a *assembler) setInitial(c *component) {
	switch {
	case c.initial != nil:
		a.network.Components[c.id].Initial = a.state(c.id, models.StateName(c.initial.name))
	case c.name != "":
		syntax.Fail(c.at, "the component %s has no initial state: expected %s", show(c.name), initialHint)
	case len(a.source.components) > 1:
		syntax.Fail(c.at, "this line is outside any component, and so needs %s outside too", initialHint)
	default:
		syntax.Fail(c.at, "the model has no initial state: expected %s", initialHint)
	}
}

func (a *assembler) setGuard(c *component) {
	if c.guard == nil {
		return
	}
	a.place = inComponentGuard
	guard := formulaOf(a.resolve(c.guard, network.Bool))
	if guard == nil { // without variables, nothing else keeps it from being a formula
		syntax.Fail(c.guard.at, "this guard has %v", network.ErrRemainderByZero)
	}
	a.network.Components[c.id].Guard = guard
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

// checkWhole looks for what no single line shows.
func (a *assembler) checkWhole() {
	a.addHidden()
	a.checkBadConstants()
	a.addRequirements()
	if a.ambiguousElse != nil {
		a.source.file.Warnf(a.ambiguousElse.at,
			`the specification has not been read, so "else" is taken to be no feature; a feature needs quotes`)
	}
}

func (a *assembler) addHidden() {
	wiring := a.network.Wiring()
	senders := wiring.Senders
	seen := map[string]bool{}
	unused := 0
	for _, h := range a.source.hidden {
		if seen[h.name] {
			continue
		}
		seen[h.name] = true
		a.network.Hidden = append(a.network.Hidden, h.name)
		if len(senders[h.name]) == 0 && unused < limit.Errors {
			unused++
			a.warnOfUnusedHide(h, senders)
		}
		if len(senders[h.name]) > 0 && len(wiring.Listeners[h.name]) == 0 && unused < limit.Errors {
			unused++
			a.warnOfMisspeltSignal(h, wiring)
		}
	}
}

// warnOfMisspeltSignal looks for an input from outside that was meant to be a hidden output which nobody hears.
func (a *assembler) warnOfMisspeltSignal(h mention, wiring *network.Wiring) {
	isSent := func(input string) bool { return len(wiring.Senders[input]) > 0 }
	inputs := slices.DeleteFunc(slices.Sorted(maps.Keys(wiring.Listeners)), isSent)
	if input := nearest(h.name, inputs); input != "" && len(h.name) >= leastMisspeltSignal {
		const message = "no component hears %s; is the input %s a misspelling of it?"
		a.source.file.Warnf(h.at, message, show(h.name), show(input))
	}
}

// leastMisspeltSignal is the length below which any two names are a few typos apart.
const leastMisspeltSignal = 4

func (a *assembler) warnOfUnusedHide(h mention, senders map[string][]network.ComponentID) {
	hint := ""
	if stem := network.Stem(h.name); len(senders[stem]) > 0 {
		hint = "; an output is hidden with all its arguments, as " + show(stem)
	} else if output := nearest(h.name, slices.Sorted(maps.Keys(senders))); output != "" {
		hint = "; did you mean " + show(output) + "?"
	}
	a.source.file.Warnf(h.at, "there is no output %s to hide%s", show(h.name), hint)
}

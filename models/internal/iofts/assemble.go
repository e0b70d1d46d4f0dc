package iofts

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// An assembler makes a network of what the parser has read.
type assembler struct {
	scope
	source    *networkParser
	model     *models.Behaviour
	states    map[localState]models.StateID
	instances map[*component][]instance
	errs      []error
	// badConstants has the assignments whose constant value or index is out of range.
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
			constants: map[string]*network.Expression{},
			variables: map[string]*declaration{},
			members:   map[string]network.Value{},
		},
		source:    source,
		model:     &source.model.Model,
		states:    map[localState]models.StateID{},
		instances: map[*component][]instance{},
	}
}

// assembleFlat adds the requirements to a flat model that is otherwise complete.
func assembleFlat(r *reader, f *text.File) (*models.Behaviour, error) {
	if len(r.requirements) == 0 {
		return &r.model.Model, nil
	}
	a := newAssembler(&networkParser{reader: r, file: f})
	a.declareSetsOfRequirements()
	if err := a.checkSize(); err != nil {
		return nil, err
	}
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
	if !a.declareNames() {
		return nil, inOrder(a.errs)
	}
	if err := a.checkSize(); err != nil {
		return nil, inOrder(append(a.errs, err))
	}
	a.addVariables()
	a.addComponents()
	if err := a.checkActions(); err != nil {
		return nil, inOrder(append(a.errs, err))
	}
	a.addRules()
	if len(a.errs) == 0 {
		a.checkWhole()
	}
	if len(a.errs) > 0 {
		return nil, inOrder(a.errs)
	}
	a.model.Initial = a.network.Components[0].Initial
	a.network.Body = body(source)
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

// declareNames enters the constants, the variables and the members of all sets, which any line may use. It reports
// false after a mistake that would cause others.
func (a *assembler) declareNames() bool {
	a.declareVariableNames()
	a.declareSets()
	a.declareSetsOfRequirements()
	for _, c := range a.model.Constraints {
		a.try(func() { a.checkConstraint(c) })
	}
	mistakes := len(a.errs)
	a.declareConstants()
	if len(a.errs) == mistakes {
		a.setTypes()
	}
	return len(a.errs) == mistakes && mistakes < limit.Errors
}

// declareSets enters the members of those that the behaviour has.
func (a *assembler) declareSets() {
	for _, v := range a.source.variables {
		a.declareMembers(v.domain)
		if v.index != nil {
			a.declareMembers(*v.index)
		}
		a.declareSetsIn(nil, []*term{v.initial})
	}
	for _, t := range a.source.transitions {
		a.declareSetsIn(t.parameters, t.terms())
	}
	for _, c := range a.source.components {
		a.declareSetsIn(c.parameters, withGuard(c.arguments, c.guard))
	}
}

// declareSetsOfRequirements comes after all others, so that the behaviour is the same without requirements.
func (a *assembler) declareSetsOfRequirements() {
	others := len(a.network.Names)
	for _, r := range a.source.requirements {
		a.declareSetsIn(r.parameters, r.terms())
	}
	a.network.NamesInRequirements = len(a.network.Names) - others
}

func (a *assembler) declareSetsIn(parameters []parameter, terms []*term) {
	for _, p := range parameters {
		a.declareMembers(p.domain)
	}
	for _, root := range terms {
		root.walk(func(t *term) {
			if t.form == quantified {
				a.declareMembers(t.parameter.domain)
			}
		})
	}
}

func (a *assembler) checkConstraint(c models.Constraint) {
	for leaf := range c.Formula.Leaves() {
		name := string(leaf.Feature)
		if a.variables[name] != nil && !a.features.has(name) {
			syntax.Fail(c.Position, "a constraint cannot read the variable %s", show(name))
		}
	}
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
	if len(a.network.Hidden) > 0 {
		a.network.Declarations = append(a.network.Declarations, "hide "+build.List(a.network.Hidden))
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

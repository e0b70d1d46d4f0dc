package plan

import (
	"slices"

	"spinal/internal/network"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A path of a cone is a path of the whole, on which the other components at most react. Those may then have outputs
// of their own, which a program will give: the door's "?pull ?push !bang" may light a lamp on the way. So before
// each input and each delta, and at the end, a test lets the others finish, as in "?pull !light ?push !bang".
// Nothing that they do can change the cone, so the rest of the path is still there.

// A lifter turns the paths of a part into traces of the whole product. It follows one path of the components that
// are awake, and never asks for an input that it does not give.
type lifter struct {
	awake *explore.Part
	has   func(bdd.Set) bool
	// steps has the steps from a state with an input, and under Tau those with no input.
	steps map[departure][]step
}

// lifters has the lifter of each part of one product.
type lifters struct {
	wakers *wakers
	has    func(bdd.Set) bool
	// only is the Only of all their parts. It has no input, except while one is asked for.
	only []bool
	// ofAll has all the components. The parts that wake more than half of them share it, and so the steps it knows.
	ofAll *lifter
}

func newLifters(l *layout, has func(bdd.Set) bool) *lifters {
	all := &lifters{wakers: newWakers(l, has), has: has}
	for _, action := range l.Alphabet.Actions {
		all.only = append(all.only, action.Kind != models.Input)
	}
	return all
}

// of returns a lifter for a part.
func (l *lifters) of(part *explore.Part) *lifter {
	m := l.wakers.layout
	if awake := l.wakers.awake(part, len(m.Components)/2); awake != nil {
		return l.through(awake)
	}
	if l.ofAll == nil {
		l.ofAll = l.newLifter(m.Observable())
	}
	return l.ofAll
}

// through returns the lifter of some components. Those that are left out must not move.
func (l *lifters) through(awake []network.ComponentID) *lifter {
	m := l.wakers.layout
	var variables []network.VariableID
	for _, c := range awake {
		variables = append(variables, slices.DeleteFunc(m.Reads(c), m.isUnobservable)...)
	}
	slices.Sort(variables)
	return l.newLifter(m.NewPart(awake, slices.Compact(variables)))
}

func (l *lifters) newLifter(awake *explore.Part) *lifter {
	awake.Only = l.only
	return &lifter{awake: awake, has: l.has, steps: map[departure][]step{}}
}

// leaving returns the steps with an input, or for any other action all the outputs and taus.
func (l *lifter) leaving(from models.StateID, action system.Action) []step {
	alphabet := l.awake.Alphabet
	isInput := alphabet.IsInput(action)
	if !isInput {
		action = system.Tau
	}
	steps, known := l.steps[departure{from, action}]
	if known {
		return steps
	}
	l.awake.Only[action] = true
	steps, _ = stepsOf(l.awake, from, l.has)
	l.awake.Only[action] = !isInput
	steps = slices.DeleteFunc(steps, func(s step) bool { return alphabet.IsInput(s.action) != isInput })
	l.steps[departure{from, action}] = steps
	return steps
}

// A lifting is one path of a part on its way into the whole.
type lifting struct {
	*lifter
	part  *explore.Part
	at    models.StateID
	trace []system.Action
}

// lift returns a trace of the whole that takes the steps of a part. It leaves out a delta that the other
// components do not allow, and ends in one if it would end in an input and can.
func (l *lifter) lift(part *explore.Part, path []step) []system.Action {
	t := &lifting{lifter: l, part: part, at: explore.Initial}
	for _, s := range path {
		if s.action == system.Delta || part.Alphabet.IsInput(s.action) {
			t.finishOthers()
		}
		if s.action == system.Delta {
			t.observeSilence()
			continue
		}
		steps := l.leaving(t.at, s.action)
		t.take(steps[slices.IndexFunc(steps, func(whole step) bool { return t.extends(whole, s) })])
	}
	t.finishOthers()
	if len(t.trace) > 0 && part.Alphabet.IsInput(t.trace[len(t.trace)-1]) {
		t.observeSilence()
	}
	return t.trace
}

func (t *lifting) isOutside(move explore.Move) bool {
	_, inside := slices.BinarySearch(t.part.Components, t.part.Rules[move.Rule].Component)
	return !inside
}

// extends reports whether a step of the whole is a step of the part, with any others reacting.
func (t *lifting) extends(whole, own step) bool {
	inside := slices.DeleteFunc(slices.Clone(whole.moves), t.isOutside)
	return whole.action == own.action && slices.Equal(inside, own.moves)
}

func (t *lifting) take(s step) {
	t.at = s.to
	if s.action != system.Tau {
		t.trace = append(t.trace, s.action)
	}
}

func (t *lifting) observeSilence() {
	if len(t.leaving(t.at, system.Tau)) == 0 {
		t.trace = append(t.trace, system.Delta)
	}
}

// finishOthers takes outputs and taus of the other components until they have none. If they do not seem
// to come to an end, it takes none.
func (t *lifting) finishOthers() {
	var taken []step
	visited := map[models.StateID]bool{t.at: true}
	isOthers := func(s step) bool { return t.isOutside(s.moves[0]) }
	for at := t.at; slices.ContainsFunc(t.leaving(at, system.Tau), isOthers); {
		steps := t.leaving(at, system.Tau)
		i := slices.IndexFunc(steps, func(s step) bool { return isOthers(s) && !visited[s.to] })
		if i < 0 || len(taken) > maxAnswer+len(t.awake.Rules) {
			return
		}
		at = steps[i].to
		visited[at] = true
		taken = append(taken, steps[i])
	}
	for _, s := range taken {
		t.take(s)
	}
}

package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A path of a cone is a path of the whole, on which the other components at most react. Those may then
// have outputs of their own, which a program will give. So before each input and each delta, and at the
// end, a test lets the others finish. Nothing that they do can change the cone.

// A lifter turns paths of parts into traces of the whole product. It follows one path of the whole, and
// never asks for an input that it does not give, so a step costs time in proportion to the components.
type lifter struct {
	whole *explore.Part
	has   func(bdd.Set) bool
	// steps has the steps from a state with an input, and under Tau those with no input.
	steps map[departure][]step
}

func newLifter(m *reduce.Model, has func(bdd.Set) bool) *lifter {
	l := &lifter{whole: m.Observable(), has: has, steps: map[departure][]step{}}
	for _, action := range m.Alphabet.Actions {
		l.whole.Only = append(l.whole.Only, action.Kind != models.Input)
	}
	return l
}

// leaving returns the steps with an input, or for any other action all the outputs and taus.
func (l *lifter) leaving(from models.StateID, action system.Action) []step {
	alphabet := l.whole.Alphabet
	isInput := alphabet.IsInput(action)
	if !isInput {
		action = system.Tau
	}
	steps, known := l.steps[departure{from, action}]
	if known {
		return steps
	}
	l.whole.Only[action] = true
	steps, _ = stepsOf(l.whole, from, l.has)
	l.whole.Only[action] = !isInput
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
		if i < 0 || len(taken) > maxAnswer+len(t.whole.Rules) {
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

package reference

import (
	"iter"

	"spinal/models"
)

// A flat is the form of a model that is written state by state.
type flat struct {
	*models.Behaviour
	meter *meter
	// The transitions of a state are a linked list. First is by state, and next by transition. Both
	// count the transitions from 1, and have 0 at the end of a list.
	first, next []int32
}

func newFlat(m *meter, b *models.Behaviour) *flat {
	f := &flat{Behaviour: b, meter: m, first: make([]int32, len(b.States)), next: make([]int32, len(b.Transitions))}
	for i := len(b.Transitions) - 1; i >= 0; i-- {
		from := b.Transitions[i].From
		f.next[i] = f.first[from]
		f.first[from] = int32(i + 1)
	}
	return f
}

func (f *flat) leaving(from state) iter.Seq[*models.Transition] {
	return func(yield func(*models.Transition) bool) {
		for i := f.first[from]; i != 0 && yield(&f.Transitions[i-1]); i = f.next[i-1] {
			f.meter.spend(1)
		}
	}
}

func (f *flat) initial() state { return state(f.Initial) }

func (f *flat) targets(from state, action models.Action, p Products) []state {
	var targets []state
	for t := range f.leaving(from) {
		if t.Action == action && p.some(p.guard(t.Guard)) {
			targets = append(targets, state(t.To))
		}
	}
	return targets
}

func (f *flat) offers(at state, p Products, _ focus) []models.Action {
	var actions []models.Action
	for t := range f.leaving(at) {
		if t.Action.Kind != models.Silent && p.some(p.guard(t.Guard)) {
			actions = append(actions, t.Action)
		}
	}
	return actions
}

func (f *flat) isQuiescent(at state, p Products) bool {
	var busy []*models.Formula
	for t := range f.leaving(at) {
		if t.Action.Kind == models.Input {
			continue
		}
		if guard := p.guard(t.Guard); guard == always {
			return false
		} else if guard != never {
			busy = append(busy, guard)
		}
	}
	return p.someLacksAll(busy)
}

func (f *flat) hasLeftOut() bool { return false }

func (f *flat) inputs() []models.Action {
	f.meter.spend(len(f.Transitions))
	var inputs []models.Action
	for _, t := range f.Transitions {
		if t.Action.Kind == models.Input {
			inputs = append(inputs, t.Action)
		}
	}
	return inputs
}

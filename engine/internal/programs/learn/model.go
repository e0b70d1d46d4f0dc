package learn

import (
	"spinal/engine/internal/behaviour/merge"
	"spinal/models"
)

// Rows spells the machine out.
func (m *Machine) Rows() merge.Machine {
	row := func(input models.Action, s step) merge.Row {
		r := merge.Row{Input: input, Outputs: m.vocabulary.outputs(s.answer), To: int(s.to)}
		if s.to == stopped {
			r.To = merge.Stopped
		}
		return r
	}
	result := merge.Machine{Greeting: row(models.Tau(), step{m.greeting, m.initial()})}
	for from := range state(m.States()) {
		var rows []merge.Row
		for input, s := range m.transitions(from) {
			if s.answer != refused {
				rows = append(rows, row(m.vocabulary.action(input), s))
			}
		}
		result.Rows = append(result.Rows, rows)
	}
	return result
}

// A reader turns one product of a model into a machine.
type reader struct {
	machine *Machine
	leaving map[models.StateID][]models.Transition
	states  map[models.StateID]state
	stable  []models.StateID // by state of the machine
}

// Reference returns one way in which a flat model can behave, in the product for whose guards has is
// true. A state that takes no input is read as stopped.
func Reference(v *Vocabulary, b *models.Behaviour, has func(guard *models.Formula) bool) *Machine {
	r := &reader{
		machine: &Machine{vocabulary: v},
		leaving: map[models.StateID][]models.Transition{},
		states:  map[models.StateID]state{},
	}
	for _, t := range b.Transitions {
		if has(t.Guard) {
			r.leaving[t.From] = append(r.leaving[t.From], t)
		}
	}
	r.machine.greeting = r.settle(b.Initial).answer
	for from := 0; from < len(r.stable); from++ { //nolint:intrange // the list grows
		for _, t := range r.leaving[r.stable[from]] {
			r.machine.setStep(state(from), v.input(t.Action), r.settle(t.To))
		}
	}
	r.machine.places = nil
	return r.machine
}

// settle follows the first output or tau of each state until there is none. If there is no end to
// them, the answer is absent.
func (r *reader) settle(at models.StateID) step {
	answer := silence
	for range min(maxOutputs, len(r.leaving)+1) {
		t, busy := r.firstOwnStep(at)
		if !busy {
			return step{answer, r.stateOf(at)}
		}
		if t.Action.Kind == models.Output {
			answer = r.machine.vocabulary.extended(answer, t.Action)
		}
		at = t.To
	}
	return step{}
}

func (r *reader) firstOwnStep(at models.StateID) (models.Transition, bool) {
	for _, t := range r.leaving[at] {
		if t.Action.Kind != models.Input {
			return t, true
		}
	}
	return models.Transition{}, false
}

func (r *reader) stateOf(at models.StateID) state {
	if len(r.leaving[at]) == 0 {
		return stopped
	}
	if _, known := r.states[at]; !known {
		r.states[at] = r.machine.addState(nil)
		r.stable = append(r.stable, at)
	}
	return r.states[at]
}

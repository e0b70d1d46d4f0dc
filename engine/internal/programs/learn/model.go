package learn

import (
	"fmt"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A writer turns a machine into a model. Stable states are named s0, s1 and so on, and those within an
// answer after the stable state that it leads to.
type writer struct {
	machine *Machine
	builder models.BehaviourBuilder
	// before has the states from which an output leads to another, and within counts them by stable state.
	before map[outputEdge]models.StateID
	within map[state]int
}

type outputEdge struct {
	output string
	to     models.StateID
}

// Model returns the machine as a model without guards.
func (m *Machine) Model() *models.Behaviour {
	w := &writer{machine: m, before: map[outputEdge]models.StateID{}, within: map[state]int{}}
	initial := w.answering(step{m.greeting, m.initial()})
	for from := range state(m.States()) {
		for input, s := range m.transitions(from) {
			if s.answer != refused {
				source := w.builder.State(nameOf(from))
				w.builder.Add(models.Transition{From: source, To: w.answering(s), Action: m.vocabulary.action(input)})
			}
		}
	}
	return halt.Must(w.builder.Build(initial, nil))
}

func nameOf(s state) models.StateName {
	if s == stopped {
		return "stopped"
	}
	return models.StateName(fmt.Sprint("s", s))
}

// answering returns the state that gives the answer of a step, and then is in its target.
func (w *writer) answering(s step) models.StateID {
	at := w.builder.State(nameOf(s.to))
	outputs := w.machine.vocabulary.outputs(s.answer)
	for i := len(outputs) - 1; i >= 0; i-- {
		key := outputEdge{outputs[i].Name, at}
		if _, known := w.before[key]; !known {
			w.within[s.to]++
			w.before[key] = w.builder.State(models.StateName(fmt.Sprintf("to_%s_%d", nameOf(s.to), w.within[s.to])))
			w.builder.Add(models.Transition{From: w.before[key], To: at, Action: outputs[i]})
		}
		at = w.before[key]
	}
	return at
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

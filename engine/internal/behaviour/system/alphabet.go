package system

import (
	"slices"

	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

// An Action is an index into an [Alphabet].
type Action = graph.Label

// Every alphabet starts with these.
const (
	Tau   Action = graph.Silent
	Delta Action = 1
)

// An Alphabet numbers the actions of the models of one analysis.
type Alphabet struct {
	Actions []models.Action
	index   map[models.Action]Action
	stems   map[string][]Action // nil until it is needed
}

// NewAlphabet numbers the actions that the models use or declare.
func NewAlphabet(behaviours ...*models.Behaviour) *Alphabet {
	a := &Alphabet{index: map[models.Action]Action{}}
	add := func(action models.Action) {
		if _, known := a.index[action]; !known {
			a.index[action] = Action(len(a.Actions))
			a.Actions = append(a.Actions, action)
		}
	}
	add(models.Tau())
	add(models.Delta())
	for _, b := range behaviours {
		if n := network.Of(b); n != nil {
			for _, action := range halt.Must(n.Actions()) {
				add(action)
			}
		} else {
			for _, t := range b.Transitions {
				add(t.Action)
			}
		}
		for _, action := range b.Declared {
			add(action)
		}
	}
	return a
}

// Find returns the number of an action.
func (a *Alphabet) Find(action models.Action) (Action, bool) {
	number, ok := a.index[action]
	return number, ok
}

// WithStem returns the inputs and outputs that have the given name, arguments aside.
func (a *Alphabet) WithStem(stem string) []Action {
	if a.stems == nil {
		a.stems = map[string][]Action{}
		for number := Delta + 1; int(number) < len(a.Actions); number++ {
			name := network.Stem(a.Actions[number].Name)
			a.stems[name] = append(a.stems[name], number)
		}
	}
	return a.stems[stem]
}

// Inputs returns the numbers of the inputs that a model uses or declares.
func (a *Alphabet) Inputs(b *models.Behaviour) []Action {
	var inputs []Action
	for _, action := range NewAlphabet(b).Actions {
		if action.Kind == models.Input {
			inputs = append(inputs, a.index[action])
		}
	}
	return inputs
}

// IsObservation reports whether the action is an output or delta.
func (a *Alphabet) IsObservation(action Action) bool { return a.Actions[action].IsObservation() }

// IsInput reports whether the action is an input.
func (a *Alphabet) IsInput(action Action) bool { return a.Actions[action].Kind == models.Input }

// Trace spells out a sequence of actions.
func (a *Alphabet) Trace(actions []Action) models.Trace {
	trace := make(models.Trace, len(actions))
	for i, action := range actions {
		trace[i] = a.Actions[action]
	}
	return trace
}

// Extensible returns an alphabet with the same actions, to which [Alphabet.AddLabel] may add.
func (a *Alphabet) Extensible() *Alphabet {
	return &Alphabet{Actions: slices.Clip(a.Actions), index: a.index}
}

// AddLabel adds an output that has no name, and that is like no other.
func (a *Alphabet) AddLabel() Action {
	a.Actions = append(a.Actions, models.Action{Kind: models.Output})
	return Action(len(a.Actions) - 1)
}

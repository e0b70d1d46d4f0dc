package network

import (
	"slices"

	"spinal/models"
)

// A Role says what becomes of a written action in the flat form.
type Role uint8

// The roles.
const (
	Silent   Role = iota // tau
	External             // an input from outside
	Signal               // an input that another component has as an output
	Visible              // an output
	Hidden               // an output that becomes tau
)

// A Wiring says which components have each stem as an output and as an input, in ascending order.
type Wiring struct {
	Senders, Listeners map[string][]ComponentID
	hidden             map[string]bool
}

// Wiring returns the wiring of the network.
func (n *Network) Wiring() *Wiring {
	w := &Wiring{Senders: map[string][]ComponentID{}, Listeners: map[string][]ComponentID{}, hidden: map[string]bool{}}
	for _, stem := range n.Hidden {
		w.hidden[stem] = true
	}
	for id, c := range n.Components {
		for _, rule := range c.Rules {
			for _, a := range n.Rules[rule].Actions {
				w.connect(ComponentID(id), a.Action)
			}
		}
	}
	return w
}

func (w *Wiring) connect(c ComponentID, a models.Action) {
	if a.Kind == models.Silent {
		return
	}
	users := w.Listeners
	if a.Kind == models.Output {
		users = w.Senders
	}
	stem := Stem(a.Name)
	if known := users[stem]; len(known) == 0 || known[len(known)-1] != c {
		users[stem] = append(known, c)
	}
}

// Role returns the role of an action of the network.
func (w *Wiring) Role(a models.Action) Role {
	stem := Stem(a.Name)
	switch {
	case a.Kind == models.Silent:
		return Silent
	case a.Kind == models.Output && w.hidden[stem]:
		return Hidden
	case a.Kind == models.Output:
		return Visible
	case w.isSignal(stem):
		return Signal
	}
	return External
}

// IsVisible reports whether an action of the network is an input or an output of the flat form.
func (w *Wiring) IsVisible(a models.Action) bool {
	role := w.Role(a)
	return role == External || role == Visible
}

func (w *Wiring) isSignal(stem string) bool {
	senders, listeners := w.Senders[stem], w.Listeners[stem]
	onlyToItself := len(senders) == 1 && slices.Equal(senders, listeners)
	return len(senders) > 0 && len(listeners) > 0 && !onlyToItself
}

// MaxActions is how many values the arguments of a network's visible actions may have in all. Each
// is an action that a test suite has to name.
const MaxActions = 1_000_000

// TooManyActions returns the error for the line at which a network passes [MaxActions].
func TooManyActions(at models.Position) error {
	return at.Errorf("the arguments of actions can have more than %d values in all; use smaller ranges", MaxActions)
}

// CountValues returns how much of [MaxActions] an action with arguments takes, or most+1 if that is more than most.
func (n *Network) CountValues(a Action, most int) (values int) {
	Cases(n.TypeOf, most+1, func(read Reader) bool {
		values++
		for _, argument := range a.Arguments {
			if _, err := argument.Evaluate(read); err != nil {
				break
			}
		}
		return true
	})
	return values
}

// Actions returns the inputs and outputs of the flat form: each visible action that is written, with
// any values of the variables in its arguments. It may list an action more than once.
func (n *Network) Actions() ([]models.Action, error) {
	var actions []models.Action
	wiring := n.Wiring()
	left := MaxActions
	for _, rule := range n.Rules {
		for _, a := range rule.Actions {
			if !wiring.IsVisible(a.Action) {
				continue
			}
			complete := Cases(n.TypeOf, left+1, func(read Reader) bool {
				if len(a.Arguments) > 0 {
					left--
				}
				if instance, err := n.Instance(a, read); err == nil {
					actions = append(actions, instance)
				}
				return left >= 0
			})
			if !complete {
				return nil, TooManyActions(rule.Position)
			}
		}
	}
	return actions, nil
}

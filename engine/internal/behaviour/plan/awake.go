package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/internal/network"
	"spinal/models"
)

// A test of one part leaves most of a large network in its initial state. A component that is silent there stays
// silent, and stays there, unless the test
//
//   - has an action that the component listens to in that state, or
//   - assigns to a variable on which one of its outputs or taus there depends.
//
// Say that a thousand devices each have "off -> on : ?start [mains]", and that a lamp has "dark -> lit : !lit [mains]".
// A test of the switch that assigns to mains wakes the lamp, and whoever listens to !lit. It wakes no device, since
// it does not give their inputs. So the test has the same steps in the components that are awake as in the whole.

// wakers says what can make each component of one product leave its initial state.
type wakers struct {
	*layout
	// busy lists the components that have an output or a tau from the start.
	busy []network.ComponentID
	// byStem lists those that listen to a stem, and byVariable those with an output or a tau that reads a variable.
	byStem     map[string][]network.ComponentID
	byVariable [][]network.ComponentID
}

func newWakers(l *layout, has func(bdd.Set) bool) *wakers {
	w := &wakers{
		layout:     l,
		byStem:     map[string][]network.ComponentID{},
		byVariable: make([][]network.ComponentID, len(l.Variables)),
	}
	l.whole.Situations(explore.Initial, func(at explore.Situation) {
		c := at.Component
		if !has(l.Guard(c)) {
			return
		}
		isBusy := func(offer explore.Offer) bool { return offer.Action.Kind != models.Input && has(offer.Guard) }
		if slices.ContainsFunc(at.Offers(nil), isBusy) {
			w.busy = append(w.busy, c)
		}
		for _, id := range at.Rules() {
			rule := l.Rules[id]
			if first := rule.Actions[0]; first.Kind == models.Input {
				stem := network.Stem(first.Name)
				w.byStem[stem] = append(w.byStem[stem], c)
				continue
			}
			for _, v := range explore.ChoiceReads(rule) {
				w.byVariable[v] = append(w.byVariable[v], c)
			}
		}
	})
	return w
}

// awake returns, in order, the components of a part and all others that may move while it is tested. It gives up
// and returns nil once they are more than most.
func (w *wakers) awake(part *explore.Part, most int) []network.ComponentID {
	var awake []network.ComponentID
	isAwake := map[network.ComponentID]bool{}
	wake := func(components []network.ComponentID) {
		for _, c := range components {
			if !isAwake[c] && len(awake) <= most {
				isAwake[c] = true
				awake = append(awake, c)
			}
		}
	}
	wake(part.Components)
	wake(w.busy)
	for i := 0; i < len(awake) && len(awake) <= most; i++ {
		getsInputs := i < len(part.Components)
		for _, id := range w.Components[awake[i]].Rules {
			for _, action := range w.Rules[id].Actions {
				if action.Kind == models.Output || action.Kind == models.Input && getsInputs {
					wake(w.byStem[network.Stem(action.Name)])
				}
			}
			for _, assignment := range w.Rules[id].Assignments {
				wake(w.byVariable[assignment.Variable])
			}
		}
	}
	if len(awake) > most {
		return nil
	}
	slices.Sort(awake)
	return awake
}

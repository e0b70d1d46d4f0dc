package explore

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// Components of a kind all have an input such as ?press(i), so the wiring makes each a listener of "press". But only
// one can take ?press(2), and a step need not ask the others.

// An audience knows which components can take an input with given values for its arguments.
type audience struct {
	// fixed has the components with an input whose arguments are constant, by its whole name, and varying those with
	// any other input, by its stem. Each list is ascending.
	fixed, varying map[string][]network.ComponentID
}

func audienceOf(n *network.Network) audience {
	a := audience{fixed: map[string][]network.ComponentID{}, varying: map[string][]network.ComponentID{}}
	for c := range network.ComponentID(len(n.Components)) {
		for _, rule := range n.Components[c].Rules {
			for _, action := range n.Rules[rule].Actions {
				if action.Kind == models.Input {
					a.add(n, c, action)
				}
			}
		}
	}
	return a
}

func (a audience) add(n *network.Network, c network.ComponentID, input network.Action) {
	lists, name := a.varying, network.Stem(input.Name)
	if instance, isFixed := fixedInstance(n, input); isFixed {
		lists, name = a.fixed, instance.Name
	}
	if known := lists[name]; len(known) == 0 || known[len(known)-1] != c {
		lists[name] = append(known, c)
	}
}

// of returns the components that may have the input with a name, in ascending order.
func (a audience) of(name string) []network.ComponentID {
	varying := a.varying[network.Stem(name)]
	if len(a.fixed[name]) == 0 {
		return varying
	}
	all := slices.Concat(a.fixed[name], varying)
	slices.Sort(all)
	return slices.Compact(all)
}

// fixedInstance returns an action with the values of its arguments, if those are the same in every state.
func fixedInstance(n *network.Network, action network.Action) (_ models.Action, isFixed bool) {
	isVarying := func(argument *network.Expression) bool { return has(argument, network.OpVariable) }
	if slices.ContainsFunc(action.Arguments, isVarying) {
		return models.Action{}, false
	}
	instance, err := n.Instance(action, nil)
	return instance, err == nil
}

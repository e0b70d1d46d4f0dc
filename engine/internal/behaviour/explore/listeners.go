package explore

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// An audience knows which components can take an input with given values for its arguments, so that a step need not ask
// the others.
type audience struct{ network.Directory }

func audienceOf(n *network.Network) audience {
	a := audience{network.NewDirectory()}
	for c := range network.ComponentID(len(n.Components)) {
		for _, rule := range n.Components[c].Rules {
			for _, action := range n.Rules[rule].Actions {
				if action.Kind == models.Input {
					a.Enter(n, c, action)
				}
			}
		}
	}
	for stem, listeners := range a.Varying {
		a.Varying[stem] = slices.Compact(listeners)
	}
	return a
}

// of returns the components that may have the input with a name, once each and in ascending order.
func (a audience) of(name string) []network.ComponentID {
	varying := a.Varying[network.Stem(name)]
	if len(a.Exact[name]) == 0 {
		return varying
	}
	all := slices.Concat(a.Exact[name], varying)
	slices.Sort(all)
	return slices.Compact(all)
}

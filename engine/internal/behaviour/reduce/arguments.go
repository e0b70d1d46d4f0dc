package reduce

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// maxVarying is how many senders with varying arguments a signal can have and still be told apart by its arguments.
// They are listed again for each value, and are too many for a small cone anyway.
const maxVarying = 64

// ByArguments returns the model with smaller cones, in which a listener to ?alarm(2) depends only on the components
// that can send just that. Otherwise each of an array of sirens has the whole array of sensors in its cone.
//
// A cone then need not have every sender of a name that it listens to.
func (m *Model) ByArguments() *Model {
	senders := network.NewDirectory()
	for _, rule := range m.Rules {
		for _, action := range rule.Actions {
			if action.Kind == models.Output {
				senders.Enter(m.Network, rule.Component, action)
			}
		}
	}
	fine := *m
	fine.dependencies = m.newDependencies(func(heard network.Action) (signal, []network.ComponentID) {
		instance, isConstant := m.ConstantInstance(heard)
		others := senders.Varying[network.Stem(heard.Name)]
		switch {
		case !isConstant || len(others) > maxVarying:
			return m.sendersOfStem(heard)
		case len(others) == 0:
			return signal{instance.Name, true}, senders.Exact[instance.Name]
		}
		return signal{instance.Name, true}, slices.Concat(senders.Exact[instance.Name], others)
	})
	return &fine
}

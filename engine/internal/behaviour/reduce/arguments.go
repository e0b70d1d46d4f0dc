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
	// Those that send an action like !alarm(at) are listed by its stem.
	exact, varying := map[string][]network.ComponentID{}, map[string][]network.ComponentID{}
	for _, rule := range m.Rules {
		for _, action := range rule.Actions {
			if action.Kind != models.Output {
				continue
			}
			senders, name := varying, network.Stem(action.Name)
			if instance, isConstant := m.ConstantInstance(action); isConstant {
				senders, name = exact, instance.Name
			}
			senders[name] = append(senders[name], rule.Component)
		}
	}
	fine := *m
	fine.dependencies = m.newDependencies(func(heard network.Action) (signal, []network.ComponentID) {
		instance, isConstant := m.ConstantInstance(heard)
		others := varying[network.Stem(heard.Name)]
		switch {
		case !isConstant || len(others) > maxVarying:
			return m.sendersOfStem(heard)
		case len(others) == 0:
			return signal{instance.Name, true}, exact[instance.Name]
		}
		return signal{instance.Name, true}, slices.Concat(exact[instance.Name], others)
	})
	return &fine
}

// ConstantInstance returns what a written action is, if that does not depend on the variables.
func (m *Model) ConstantInstance(written network.Action) (_ models.Action, isConstant bool) {
	isConstant = true
	instance, err := m.Instance(written, func(v network.VariableID) network.Value {
		isConstant = false
		return m.Variables[v].Initial
	})
	return instance, isConstant && err == nil
}

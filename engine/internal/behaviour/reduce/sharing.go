package reduce

import (
	"slices"

	"spinal/internal/network"
)

// When two components are compared, each variable that can matter is one of three things. It is common
// if both models declare it alike and components share it: it may then hold anything, the same on both
// sides, and they must do the same to it. It is private if no other component assigns to it: it is then
// part of the state. Any other may hold anything at any time, whatever the other side holds.

// A usage says how the components of one model use a variable.
type usage struct {
	// matters says that some guard or argument depends on it.
	matters bool
	writers []network.ComponentID
	// users has the writers and the readers.
	users []network.ComponentID
	// common says that the other model has it too, as the variable twin.
	common bool
	twin   network.VariableID
}

func (m *Model) usages() []usage {
	usages := make([]usage, len(m.Variables))
	_, observable := m.Influences(m.allComponents(), m.risky)
	for _, v := range observable {
		usages[v].matters = true
	}
	for c := range network.ComponentID(len(m.Components)) {
		for _, v := range m.Writes(c) {
			usages[v].writers = appendNew(usages[v].writers, c)
		}
		for _, v := range slices.Concat(m.Writes(c), m.Reads(c)) {
			usages[v].users = appendNew(usages[v].users, c)
		}
	}
	return usages
}

// appendNew appends to an ascending list, unless that ends in the component already.
func appendNew(components []network.ComponentID, c network.ComponentID) []network.ComponentID {
	if len(components) > 0 && components[len(components)-1] == c {
		return components
	}
	return append(components, c)
}

// usages returns those of the variables of each side.
func (p *Pair) usages() [2][]usage {
	spec, impl := p.Spec.usages(), p.Impl.usages()
	byName := map[string]network.VariableID{}
	for v, variable := range p.Spec.Variables {
		byName[variable.Name] = network.VariableID(v)
	}
	for v := range network.VariableID(len(impl)) {
		twin, declared := byName[p.Impl.Variables[v].Name]
		if !declared || !spec[twin].matters || !impl[v].matters || !p.declareAlike(twin, v) {
			continue
		}
		isShared := len(spec[twin].users) > 1 || len(impl[v].users) > 1
		isConstant := len(spec[twin].writers) == 0 && len(impl[v].writers) == 0
		if isShared && !isConstant {
			spec[twin].common = true
			spec[twin].twin = v
			impl[v].common = true
			impl[v].twin = twin
		}
	}
	return [2][]usage{spec, impl}
}

// declareAlike reports whether two variables have the same values in the same order, and start alike.
func (p *Pair) declareAlike(spec, impl network.VariableID) bool {
	a, b := p.Spec.Variables[spec], p.Impl.Variables[impl]
	same := func(x, y network.Value) bool { return p.Spec.Spell(a.Type.Kind, x) == p.Impl.Spell(b.Type.Kind, y) }
	return a.Type.Kind == b.Type.Kind && a.Type.Size() == b.Type.Size() &&
		same(a.Type.Value(0), b.Type.Value(0)) && same(a.Initial, b.Initial) &&
		slices.EqualFunc(a.Type.Members, b.Type.Members, same)
}

// isPrivate reports whether a variable is part of a component's state.
func (u usage) isPrivate(c network.ComponentID) bool {
	return u.matters && !u.common && (len(u.writers) == 0 || len(u.writers) == 1 && u.writers[0] == c)
}

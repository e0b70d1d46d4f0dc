package explore

import (
	"spinal/internal/network"
	"spinal/models"
)

// What each rule reads and writes is known before any state is. The reductions go by that.

// ChoiceReads returns the variables in the guard and the arguments of a rule.
func ChoiceReads(rule network.Rule) []network.VariableID {
	read := AppendReads(nil, rule.Guard)
	for _, action := range rule.Actions {
		for _, argument := range action.Arguments {
			read = AppendReads(read, argument)
		}
	}
	return read
}

// AppendReads appends the variables in an expression.
func AppendReads(read []network.VariableID, e *network.Expression) []network.VariableID {
	e.Walk(func(inner *network.Expression) {
		if inner.Op == network.OpVariable {
			read = append(read, inner.Variable)
		}
	})
	return read
}

// Reads returns the variables in the guards, arguments and assigned values of a component.
func (m *Model) Reads(c network.ComponentID) []network.VariableID {
	var read []network.VariableID
	for _, rule := range m.Components[c].Rules {
		read = append(read, ChoiceReads(m.Rules[rule])...)
		for _, assignment := range m.Rules[rule].Assignments {
			read = AppendReads(read, assignment.Value)
		}
	}
	return read
}

// Writes returns the variables that a component assigns to, perhaps more than once each.
func (m *Model) Writes(c network.ComponentID) []network.VariableID {
	var written []network.VariableID
	for _, rule := range m.Components[c].Rules {
		for _, assignment := range m.Rules[rule].Assignments {
			written = append(written, assignment.Variable)
		}
	}
	return written
}

// Follows reports whether other components may assign, in the same step, before one that takes the action.
func (m *Model) Follows(action models.Action) bool {
	role := m.Role(action)
	return role == network.Signal || role == network.External && len(m.Listeners[network.Stem(action.Name)]) > 1
}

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

// Follows reports whether other components may assign, in the same step, before one that takes the action.
func (m *Model) Follows(action models.Action) bool {
	role := m.Role(action)
	return role == network.Signal || role == network.External && len(m.Listeners[network.Stem(action.Name)]) > 1
}

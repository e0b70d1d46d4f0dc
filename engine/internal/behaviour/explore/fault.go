package explore

import (
	"fmt"

	"spinal/internal/network"
	"spinal/models"
)

// A Fault is a value out of its range, or a remainder by zero.
type Fault struct {
	Rule    network.RuleID
	Message string
}

func remainderByZero(rule network.RuleID) *Fault {
	return &Fault{Rule: rule, Message: "this takes a remainder by zero"}
}

func (m *Model) outOfRange(rule network.RuleID, variable *network.Variable, value network.Value) *Fault {
	message := fmt.Sprintf("%s becomes %s, which is out of its range (line %d)",
		models.Quote(variable.Name), m.Spell(variable.Type.Kind, value), variable.Position.Line)
	return &Fault{Rule: rule, Message: message}
}

package explore

import (
	"fmt"

	"spinal/bdd"
	"spinal/internal/network"
)

// A Fault is a value or an index out of its range, or a divisor of zero.
type Fault struct {
	Rule    network.RuleID
	Message string
}

// failed returns the fault of an expression that cannot be evaluated.
func (m *Model) failed(rule network.RuleID, err error) *Fault {
	return &Fault{Rule: rule, Message: m.Explain(err) + m.Rules[rule].Parameters}
}

func (m *Model) outOfRange(rule network.RuleID, variable *network.Variable, value network.Value) *Fault {
	message := fmt.Sprintf("%s becomes %s, which is out of its range (line %d)",
		variable.Quoted(), m.Spell(variable.Type.Kind, value), variable.Position.Line)
	return &Fault{Rule: rule, Message: message + m.Rules[rule].Parameters}
}

// A guardFailure says why a guard cannot be evaluated for some products. In "f & a[i] | 1 div n == 0" those with f
// can have another reason than the rest.
type guardFailure struct {
	products bdd.Set
	err      error
}

// fail notes an error of an evaluator. Any later one may only be its consequence.
func (f *frame) fail(err error) {
	if f.failure == nil {
		f.failure = err
	}
}

// takeFailure returns the error of an evaluator, if there has been one since it was last asked.
func (f *frame) takeFailure() error {
	err := f.failure
	if err != nil {
		f.failure = nil
	}
	return err
}

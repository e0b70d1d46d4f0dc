package reference

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spinal/internal/network"
	"spinal/models"
)

// A valuation returns the value of a variable.
type valuation func(network.VariableID) network.Value

// value evaluates an expression that reads no features. It reports false if it fails: at a divisor of zero, or an
// index out of range.
func value(e *network.Expression, values valuation) (network.Value, bool) {
	switch e.Op {
	case network.OpConstant:
		return e.Value, true
	case network.OpVariable:
		return values(e.Variable), true
	case network.OpNot, network.OpAnd, network.OpXor, network.OpOr, network.OpImplies, network.OpIff:
		holds, faulty := (&conditions{values: values}).evaluate(e)
		return truthValue(holds == always), faulty == never
	case network.OpNegate:
		operand, ok := value(e.Operands[0], values)
		return -operand, ok
	case network.OpElement:
		selected, ok := element(e.Operands[0], values)
		if !ok {
			return 0, false
		}
		return values(selected), true
	default:
		return valueOfOperator(e, values)
	}
}

// element returns the variable that an OpIndex selects. It goes by the array, and not by the reader's list of the
// variables that the index may select.
func element(e *network.Expression, values valuation) (network.VariableID, bool) {
	index, ok := value(e.Operands[0], values)
	indices := e.Array.Index
	position := int(index - indices.Min)
	if indices.Kind == network.Name {
		position = slices.Index(indices.Members, index)
	}
	return e.Array.First + network.VariableID(position), ok && isInRange(index, indices)
}

// valueOfOperator is like value for arithmetic and comparisons.
func valueOfOperator(e *network.Expression, values valuation) (network.Value, bool) {
	left, ok := value(e.Operands[0], values)
	if !ok {
		return 0, false
	}
	for _, operand := range e.Operands[1:] {
		right, ok := value(operand, values)
		if !ok || (e.Op == network.OpRemainder || e.Op == network.OpDivide) && right == 0 {
			return 0, false
		}
		left = calculate(e.Op, left, right)
	}
	return left, true
}

func calculate(op network.Op, left, right network.Value) network.Value {
	switch op {
	case network.OpAdd:
		return left + right
	case network.OpSubtract:
		return left - right
	case network.OpMultiply:
		return left * right
	case network.OpRemainder:
		return (left%right + right) % right // it has the sign of the divisor
	case network.OpDivide:
		if left%right != 0 && (left < 0) != (right < 0) {
			return left/right - 1 // Go rounds towards zero
		}
		return left / right
	case network.OpEqual:
		return truthValue(left == right)
	case network.OpNotEqual:
		return truthValue(left != right)
	case network.OpLess:
		return truthValue(left < right)
	case network.OpAtMost:
		return truthValue(left <= right)
	case network.OpGreater:
		return truthValue(left > right)
	case network.OpAtLeast:
		return truthValue(left >= right)
	default:
		panic(fmt.Sprint("reference: no operator on numbers: ", op))
	}
}

func truthValue(holds bool) network.Value {
	if holds {
		return network.True
	}
	return network.False
}

// conditions is what a guard can read.
type conditions struct {
	values   valuation
	products Products
	// otherwise is the meaning of "else", and readsElse says that it has been needed.
	otherwise *models.Formula
	readsElse bool
}

// evaluate returns the products for which a truth value is true, and those for which it fails on
// the way. For those, the first result means nothing. With n = 0, "f | 4 % n == 1" is faulty for !f.
func (c *conditions) evaluate(e *network.Expression) (holds, faulty *models.Formula) {
	switch e.Op {
	case network.OpFeatures:
		return c.products.guard(e.Features), never
	case network.OpElse:
		c.readsElse = true
		return c.otherwise, never
	case network.OpNot:
		holds, faulty = c.evaluate(e.Operands[0])
		return not(holds), faulty
	case network.OpAnd, network.OpXor, network.OpOr, network.OpImplies, network.OpIff:
		return c.evaluateConnective(e)
	default:
		v, ok := value(e, c.values)
		return constant(v == network.True), constant(!ok)
	}
}

func (c *conditions) evaluateConnective(e *network.Expression) (holds, faulty *models.Formula) {
	holds, faulty = c.evaluate(e.Operands[0])
	for _, operand := range e.Operands[1:] {
		right := never
		if undecided := needsRightSide(e.Op, holds); undecided != never {
			var faultyRight *models.Formula
			right, faultyRight = c.evaluate(operand)
			faulty = or(faulty, and(undecided, faultyRight))
		}
		holds = connect(e.Op, holds, right)
	}
	return holds, faulty
}

// needsRightSide returns the products for which the left side of a connective does not decide it.
func needsRightSide(op network.Op, left *models.Formula) *models.Formula {
	switch op {
	case network.OpAnd, network.OpImplies:
		return left
	case network.OpOr:
		return not(left)
	default:
		return always
	}
}

func connect(op network.Op, left, right *models.Formula) *models.Formula {
	switch op {
	case network.OpAnd:
		return and(left, right)
	case network.OpOr:
		return or(left, right)
	case network.OpImplies:
		return or(not(left), right)
	case network.OpXor:
		return xor(left, right)
	default:
		return not(xor(left, right))
	}
}

// instance names an action by the values of its arguments, as in "at(2,bake)". It reports false if one
// of them fails.
func instance(n *network.Network, a network.Action, values valuation) (models.Action, bool) {
	if len(a.Arguments) == 0 {
		return a.Action, true
	}
	words := make([]string, len(a.Arguments))
	for i, argument := range a.Arguments {
		v, ok := value(argument, values)
		switch {
		case !ok:
			return models.Action{}, false
		case argument.Kind == network.Name:
			words[i] = n.Names[v]
		case argument.Kind == network.Bool:
			words[i] = strconv.FormatBool(v == network.True)
		default:
			words[i] = strconv.FormatInt(int64(v), 10)
		}
	}
	return models.Action{Kind: a.Kind, Name: a.Name + "(" + strings.Join(words, ",") + ")"}, true
}

// stem returns the name of an action without its arguments.
func stem(a models.Action) string {
	if open := strings.IndexByte(a.Name, '('); open >= 0 && strings.HasSuffix(a.Name, ")") {
		return a.Name[:open]
	}
	return a.Name
}

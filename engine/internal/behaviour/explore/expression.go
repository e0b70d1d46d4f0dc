package explore

import (
	"fmt"

	"spinal/internal/network"
)

// Each expression is compiled once, into a function that has the fields of its variables built in.

// An evaluator returns the value of an expression without features. At a remainder by zero it marks the frame as
// faulty, and its value means nothing.
type evaluator func(*frame) network.Value

// evaluator compiles an expression. As in the language, it goes from left to right, and leaves out an operand that
// cannot change the result.
func (p *program) evaluator(e *network.Expression) evaluator {
	switch e.Op {
	case network.OpConstant:
		return constant(e.Value)
	case network.OpVariable:
		return p.variable(e.Variable)
	case network.OpNot:
		operand := p.evaluator(e.Operands[0])
		return func(f *frame) network.Value { return network.True - operand(f) }
	case network.OpNegate:
		operand := p.evaluator(e.Operands[0])
		return func(f *frame) network.Value { return -operand(f) }
	default:
		if compare, isSimple := p.comparison(e); isSimple {
			return compare
		}
		result := p.evaluator(e.Operands[0])
		for _, operand := range e.Operands[1:] {
			result = combine(e.Op, result, p.evaluator(operand))
		}
		return result
	}
}

func constant(value network.Value) evaluator {
	return func(*frame) network.Value { return value }
}

// variable compiles the reading of a variable.
func (p *program) variable(v network.VariableID) evaluator {
	if p.part == nil {
		return func(f *frame) network.Value { return f.read(v) }
	}
	at, inPart := p.part.variableField(v)
	typ := p.model.TypeOf(v)
	switch {
	case !inPart: // only rules that cannot be taken read it
		return constant(p.model.Variables[v].Initial)
	case typ.Kind == network.Name:
		return func(f *frame) network.Value { return typ.Members[at.of(f.vector)] }
	}
	least := typ.Min
	return func(f *frame) network.Value { return least + network.Value(at.of(f.vector)) }
}

// comparison compiles the commonest test into one function: that of an integer variable against a constant.
func (p *program) comparison(e *network.Expression) (_ evaluator, isSimple bool) {
	left, right := e.Operands[0], e.Operands[len(e.Operands)-1]
	if p.part == nil || left.Op != network.OpVariable || left.Kind != network.Integer || right.Op != network.OpConstant {
		return nil, false
	}
	at, inPart := p.part.variableField(left.Variable)
	bound := right.Value - p.model.TypeOf(left.Variable).Min // as the number of a value
	switch {
	case !inPart:
	case e.Op == network.OpEqual:
		return func(f *frame) network.Value { return truth(network.Value(at.of(f.vector)) == bound) }, true
	case e.Op == network.OpLess:
		return func(f *frame) network.Value { return truth(network.Value(at.of(f.vector)) < bound) }, true
	case e.Op == network.OpGreater:
		return func(f *frame) network.Value { return truth(network.Value(at.of(f.vector)) > bound) }, true
	}
	return nil, false
}

// combine compiles a binary operator.
func combine(op network.Op, left, right evaluator) evaluator {
	switch op {
	case network.OpAnd:
		return func(f *frame) network.Value { return truth(left(f) == network.True && right(f) == network.True) }
	case network.OpOr:
		return func(f *frame) network.Value { return truth(left(f) == network.True || right(f) == network.True) }
	case network.OpImplies:
		return func(f *frame) network.Value { return truth(left(f) == network.False || right(f) == network.True) }
	case network.OpIff, network.OpEqual:
		return func(f *frame) network.Value { return truth(left(f) == right(f)) }
	case network.OpXor, network.OpNotEqual:
		return func(f *frame) network.Value { return truth(left(f) != right(f)) }
	case network.OpLess:
		return func(f *frame) network.Value { return truth(left(f) < right(f)) }
	case network.OpAtMost:
		return func(f *frame) network.Value { return truth(left(f) <= right(f)) }
	case network.OpGreater:
		return func(f *frame) network.Value { return truth(left(f) > right(f)) }
	case network.OpAtLeast:
		return func(f *frame) network.Value { return truth(left(f) >= right(f)) }
	case network.OpAdd:
		return func(f *frame) network.Value { return left(f) + right(f) }
	case network.OpSubtract:
		return func(f *frame) network.Value { return left(f) - right(f) }
	case network.OpMultiply:
		return func(f *frame) network.Value { return left(f) * right(f) }
	case network.OpRemainder:
		return func(f *frame) network.Value {
			dividend, divisor := left(f), right(f)
			if divisor == 0 {
				f.faulty = true
				return 0
			}
			return network.Remainder(dividend, divisor)
		}
	default:
		panic(fmt.Sprint("explore: no binary operator ", op))
	}
}

func truth(holds bool) network.Value {
	if holds {
		return network.True
	}
	return network.False
}

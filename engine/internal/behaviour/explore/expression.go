package explore

import (
	"fmt"

	"spinal/internal/network"
)

// Each expression is compiled once, into a function that has the fields of its variables built in.

// An evaluator returns the value of an expression without features. If it fails it leaves the error in the
// frame, and its value means nothing.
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
	case network.OpIndex:
		return p.index(e)
	case network.OpElement:
		return p.element(e)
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

// index compiles the finding of a position in an array.
func (p *program) index(e *network.Expression) evaluator {
	operand, array := p.evaluator(e.Operands[0]), e.Array
	return func(f *frame) network.Value {
		index := operand(f)
		position, inRange := array.Index.Number(index)
		if !inRange {
			f.fail(network.IndexError{Array: array, Index: index})
		}
		return network.Value(position)
	}
}

// element compiles the reading of the variable that an index selects.
func (p *program) element(e *network.Expression) evaluator {
	index, first := p.evaluator(e.Operands[0]), e.Value
	variables := make([]evaluator, len(e.Operands)-1)
	for i, variable := range e.Operands[1:] {
		variables[i] = p.evaluator(variable)
	}
	return func(f *frame) network.Value {
		position := index(f)
		if f.failure != nil {
			return 0
		}
		return variables[position-first](f)
	}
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
		return dividing(left, right, network.Remainder, network.ErrRemainderByZero)
	case network.OpDivide:
		return dividing(left, right, network.Quotient, network.ErrDivisionByZero)
	default:
		panic(fmt.Sprint("explore: no binary operator ", op))
	}
}

// dividing compiles an operator that fails if its right operand is zero.
func dividing(left, right evaluator, apply func(_, _ network.Value) network.Value, byZero error) evaluator {
	return func(f *frame) network.Value {
		dividend, divisor := left(f), right(f)
		if divisor == 0 {
			f.fail(byZero)
			return 0
		}
		return apply(dividend, divisor)
	}
}

func truth(holds bool) network.Value {
	if holds {
		return network.True
	}
	return network.False
}

package network

import (
	"math"
	"slices"
)

// An Interval holds all the values that an integer expression can have, and perhaps more.
type Interval struct{ Least, Most Value }

// Magnitude returns the greatest absolute value.
func (i Interval) Magnitude() Value { return max(-i.Least, i.Most) }

// Negated returns the interval of the negations.
func (i Interval) Negated() Interval { return Interval{-i.Most, -i.Least} }

// Combine returns the interval of an arithmetic operation, or false if a product would overflow.
// The operands must be small enough for their sum not to.
func Combine(op Op, a, b Interval) (Interval, bool) {
	switch op {
	case OpAdd:
		return Interval{a.Least + b.Least, a.Most + b.Most}, true
	case OpSubtract:
		return Interval{a.Least - b.Most, a.Most - b.Least}, true
	case OpRemainder: // which lies between zero and the divisor
		return Interval{min(0, b.Least+1), max(0, b.Most-1)}, true
	case OpDivide:
		return quotients(a, b), true
	default:
		if b.Magnitude() > 0 && a.Magnitude() > math.MaxInt64/b.Magnitude() {
			return Interval{}, false
		}
		w, x, y, z := a.Least*b.Least, a.Least*b.Most, a.Most*b.Least, a.Most*b.Most
		return Interval{min(w, x, y, z), max(w, x, y, z)}, true
	}
}

// quotients returns the interval of a division. On either side of zero, its extremes are at the ends of the operands.
func quotients(a, b Interval) Interval {
	var ends []Value
	for _, divisor := range []Value{b.Least, -1, 1, b.Most} {
		if divisor != 0 && b.Least <= divisor && divisor <= b.Most {
			ends = append(ends, Quotient(a.Least, divisor), Quotient(a.Most, divisor))
		}
	}
	if ends == nil {
		return Interval{}
	}
	return Interval{slices.Min(ends), slices.Max(ends)}
}

// MayFail reports whether intervals leave it open that evaluating an expression fails.
func (n *Network) MayFail(e *Expression) bool {
	b := &bounds{network: n, safe: true}
	b.of(e)
	return !b.safe
}

// IsPlainlySafe reports whether intervals show that a rule keeps to the ranges and has no divisor of
// zero, however large the ranges are. If guardHolds is set, the assignments start from values that satisfy
// the guard. Of that, only the comparisons of a variable that are joined by "&" are used.
func (n *Network) IsPlainlySafe(rule Rule, guardHolds bool) bool {
	b := &bounds{network: n, known: map[VariableID]Interval{}, safe: true}
	b.assume(rule.Guard)
	for _, action := range rule.Actions {
		for _, argument := range action.Arguments {
			b.of(argument)
		}
	}
	if !guardHolds {
		clear(b.known)
	}
	for _, a := range rule.Assignments {
		value := a.Assigned()
		values := b.of(value)
		if a.Index() != nil {
			b.of(a.Index())
		}
		switch typ := n.TypeOf(a.Variable); typ.Kind {
		case Integer:
			b.safe = b.safe && typ.Min <= values.Least && values.Most <= typ.Max
			b.known[a.Variable] = values
		case Name:
			_, isMember := typ.Number(value.Value)
			b.safe = b.safe && value.Op == OpConstant && isMember
		case Bool:
		}
		if a.Index() != nil { // it may keep its value
			delete(b.known, a.Variable)
		}
		if !b.safe {
			return false
		}
	}
	return b.safe
}

// bounds holds what is known of the integer variables beyond their types.
type bounds struct {
	network *Network
	known   map[VariableID]Interval
	// safe turns false when a divisor may be zero, or an index out of range.
	safe bool
}

// of returns the interval of an expression. That of any other than an integer means nothing.
func (b *bounds) of(e *Expression) Interval {
	switch {
	case e.Op == OpVariable:
		if values, known := b.known[e.Variable]; known {
			return values
		}
		typ := b.network.TypeOf(e.Variable)
		return Interval{typ.Min, typ.Max}
	case len(e.Operands) == 0:
		return Interval{e.Value, e.Value}
	case e.Op == OpNegate:
		return b.of(e.Operands[0]).Negated()
	case e.Op == OpIndex:
		b.checkIndex(e.Operands[0], e.Array.Index)
		return Interval{0, Value(e.Array.Index.Size() - 1)}
	case e.Op == OpElement:
		b.of(e.Operands[0])
		typ := b.network.TypeOf(e.Operands[1].Variable)
		return Interval{typ.Min, typ.Max}
	}
	result := b.of(e.Operands[0])
	for _, operand := range e.Operands[1:] {
		right := b.of(operand)
		if (e.Op == OpRemainder || e.Op == OpDivide) && right.Least <= 0 && 0 <= right.Most {
			b.safe = false
		}
		if e.Kind == Integer {
			result, _ = Combine(e.Op, result, right) // no expression of a network overflows
		}
	}
	return result
}

// checkIndex notes if an index may be out of the given range.
func (b *bounds) checkIndex(index *Expression, typ Type) {
	values := b.of(index)
	isOutside := func(member Value) bool { return !slices.Contains(typ.Members, member) }
	switch typ.Kind {
	case Integer:
		b.safe = b.safe && typ.Min <= values.Least && values.Most <= typ.Max
	case Name:
		b.safe = b.safe && index.Op == OpVariable &&
			!slices.ContainsFunc(b.network.TypeOf(index.Variable).Members, isOutside)
	case Bool:
	}
}

// assume evaluates a guard, and narrows the variables to values for which it can hold. What stands on the right of
// an "&" is evaluated only for those that the left leaves, so "i < 3 & a[i + 1]" is safe.
func (b *bounds) assume(guard *Expression) {
	if guard.Op == OpAnd {
		for _, operand := range guard.Operands {
			b.assume(operand)
		}
		return
	}
	b.of(guard)
	if _, isComparison := mirrored[guard.Op]; !isComparison || guard.Operands[0].Kind != Integer {
		return
	}
	left, right := guard.Operands[0], guard.Operands[1]
	b.compare(left, guard.Op, b.of(right))
	b.compare(right, mirrored[guard.Op], b.of(left))
}

// mirrored gives each comparison the one that says the same with its operands swapped.
var mirrored = map[Op]Op{
	OpEqual: OpEqual, OpNotEqual: OpNotEqual,
	OpLess: OpGreater, OpGreater: OpLess,
	OpAtMost: OpAtLeast, OpAtLeast: OpAtMost,
}

// compare narrows e, if it is a variable, to the values that compare so with some value of the other.
func (b *bounds) compare(e *Expression, op Op, other Interval) {
	if e.Op != OpVariable {
		return
	}
	values := b.of(e)
	switch op {
	case OpLess:
		values.Most = min(values.Most, other.Most-1)
	case OpAtMost:
		values.Most = min(values.Most, other.Most)
	case OpGreater:
		values.Least = max(values.Least, other.Least+1)
	case OpAtLeast:
		values.Least = max(values.Least, other.Least)
	case OpEqual:
		values = Interval{max(values.Least, other.Least), min(values.Most, other.Most)}
	default:
	}
	if values.Least <= values.Most {
		b.known[e.Variable] = values
	}
}

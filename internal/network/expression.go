package network

import (
	"errors"
	"fmt"

	"spinal/models"
)

// An Op says what kind of node an [Expression] is.
type Op uint8

// The operators. Those from OpAnd to OpDivide take two or more operands and group to the left, and a
// comparison takes just two. Truth values are compared with OpIff and OpXor. Digests depend on the numbers.
const (
	OpConstant Op = iota
	OpVariable
	OpFeatures
	OpElse
	OpNot
	OpNegate
	OpAnd
	OpXor
	OpOr
	OpImplies
	OpIff
	OpMultiply
	OpRemainder
	OpAdd
	OpSubtract
	OpEqual
	OpNotEqual
	OpLess
	OpAtMost
	OpGreater
	OpAtLeast
	OpDivide
	OpIndex   // the position in the Array that its operand selects
	OpElement // takes an OpIndex, and then the variables that it may select
	OpUpdate  // takes an OpIndex and a value, and is only ever the whole of an [Assignment.Value]
)

// An Expression is never changed once made, so expressions may share operands.
type Expression struct {
	Op       Op
	Kind     Kind
	Operands []*Expression
	// Value is that of OpConstant. For OpElement it is the position of its first variable, and for OpUpdate that of
	// the variable which is assigned.
	Value    Value
	Variable VariableID      // of OpVariable
	Features *models.Formula // of OpFeatures
	Array    *Array          // of OpIndex
}

// Walk calls visit with e and each expression inside it, from left to right.
func (e *Expression) Walk(visit func(*Expression)) {
	visit(e)
	for _, operand := range e.Operands {
		operand.Walk(visit)
	}
}

// A Reader returns the value of a variable.
type Reader func(VariableID) Value

// These and an [IndexError] are the ways in which an evaluation can fail.
var (
	ErrRemainderByZero = errors.New("a remainder by zero")
	ErrDivisionByZero  = errors.New("a division by zero")
)

// Evaluate returns the value of an expression without OpFeatures, OpElse and OpUpdate. It goes from left to
// right, and leaves out an operand of OpAnd, OpOr or OpImplies that cannot change the result.
func (e *Expression) Evaluate(read Reader) (Value, error) {
	if e.Op == OpConstant {
		return e.Value, nil
	}
	if e.Op == OpVariable {
		return read(e.Variable), nil
	}
	result, err := e.Operands[0].Evaluate(read)
	switch {
	case err != nil:
		return 0, err
	case e.Op == OpNot:
		return truth(result == False), nil
	case e.Op == OpNegate:
		return -result, nil
	case e.Op == OpIndex, e.Op == OpElement:
		return e.evaluateArray(result, read)
	}
	for _, operand := range e.Operands[1:] {
		if e.Op.isSettledBy(result) {
			result = truth(e.Op != OpAnd)
			continue
		}
		right, err := operand.Evaluate(read)
		if err != nil {
			return 0, err
		}
		if e.Op == OpRemainder && right == 0 {
			return 0, ErrRemainderByZero
		}
		if e.Op == OpDivide && right == 0 {
			return 0, ErrDivisionByZero
		}
		result = e.Op.apply(result, right)
	}
	return result, nil
}

func (op Op) isSettledBy(left Value) bool {
	return left == False && (op == OpAnd || op == OpImplies) || left == True && op == OpOr
}

func (op Op) apply(left, right Value) Value {
	switch op {
	case OpAnd:
		return left & right
	case OpOr:
		return left | right
	case OpXor, OpNotEqual:
		return truth(left != right)
	case OpIff, OpEqual:
		return truth(left == right)
	case OpImplies, OpAtMost:
		return truth(left <= right)
	case OpLess:
		return truth(left < right)
	case OpGreater:
		return truth(left > right)
	case OpAtLeast:
		return truth(left >= right)
	case OpMultiply:
		return left * right
	case OpRemainder:
		return Remainder(left, right)
	case OpDivide:
		return Quotient(left, right)
	case OpAdd:
		return left + right
	case OpSubtract:
		return left - right
	default:
		panic(fmt.Sprint("network: no binary operator ", op))
	}
}

// Remainder has the sign of the divisor, so that (n - 1) % 4 counts down round and round.
func Remainder(dividend, divisor Value) Value {
	r := dividend % divisor
	if r != 0 && (r < 0) != (divisor < 0) {
		return r + divisor
	}
	return r
}

// Quotient rounds down, to go with [Remainder]: -1 div 4 is -1.
func Quotient(dividend, divisor Value) Value {
	return (dividend - Remainder(dividend, divisor)) / divisor
}

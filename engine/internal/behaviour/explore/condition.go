package explore

import (
	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
)

// A condition is a guard, which for given values of the variables is a set of products.
// It is a set already, or a test of variables alone, or else, or an operator on other conditions.
type condition struct {
	op       network.Op
	products bdd.Set             // of OpFeatures
	test     *network.Expression // of OpVariable
	operands []condition
}

func newCondition(s *sets.Space, e *network.Expression) condition {
	switch {
	case e.Op == network.OpFeatures:
		return condition{op: e.Op, products: s.Of(e.Features)}
	case e.Op == network.OpElse:
		return condition{op: e.Op}
	case isTest(e):
		return condition{op: network.OpVariable, test: e}
	}
	c := condition{op: e.Op}
	for _, operand := range e.Operands {
		c.operands = append(c.operands, newCondition(s, operand))
	}
	return c
}

// isTest reports whether an expression has the same value in all products.
func isTest(e *network.Expression) bool {
	isTest := true
	e.Walk(func(inner *network.Expression) {
		isTest = isTest && inner.Op != network.OpFeatures && inner.Op != network.OpElse
	})
	return isTest
}

// A scene is what a condition depends on.
type scene struct {
	space *sets.Space
	read  network.Reader
	// above returns the products that have a transition above this one with the same source and action.
	above func() bdd.Set
}

// evaluate returns the products that satisfy the condition, and those that take a remainder by zero on
// the way. It goes from left to right, and leaves out the operands that cannot change the result.
func (c *condition) evaluate(at *scene) (satisfying, faulty bdd.Set) {
	s := at.space
	switch c.op {
	case network.OpFeatures:
		return c.products, bdd.Empty
	case network.OpElse:
		return s.Not(at.above()), bdd.Empty
	case network.OpVariable:
		value, err := c.test.Evaluate(at.read)
		return everyoneIf(value == network.True), everyoneIf(err != nil)
	case network.OpNot:
		satisfying, faulty = c.operands[0].evaluate(at)
		return s.Not(satisfying), faulty
	default:
		return c.evaluateOperands(at)
	}
}

func (c *condition) evaluateOperands(at *scene) (satisfying, faulty bdd.Set) {
	s := at.space
	satisfying, faulty = c.operands[0].evaluate(at)
	for i := range c.operands[1:] {
		right, faultyRight := bdd.Empty, bdd.Empty
		unsettled := c.unsettledBy(s, satisfying)
		if unsettled != bdd.Empty {
			right, faultyRight = c.operands[i+1].evaluate(at)
		}
		satisfying = c.apply(s, satisfying, right)
		faulty = s.Or(faulty, s.And(unsettled, faultyRight))
	}
	return satisfying, faulty
}

// unsettledBy returns the products for which the operand on the right matters.
func (c *condition) unsettledBy(s *sets.Space, left bdd.Set) bdd.Set {
	switch c.op {
	case network.OpAnd, network.OpImplies:
		return left
	case network.OpOr:
		return s.Not(left)
	default:
		return bdd.All
	}
}

func (c *condition) apply(s *sets.Space, left, right bdd.Set) bdd.Set {
	switch c.op {
	case network.OpAnd:
		return s.And(left, right)
	case network.OpOr:
		return s.Or(left, right)
	case network.OpImplies:
		return s.Not(s.Without(left, right))
	case network.OpXor:
		return s.Xor(left, right)
	default:
		return s.Not(s.Xor(left, right))
	}
}

func everyoneIf(holds bool) bdd.Set {
	if holds {
		return bdd.All
	}
	return bdd.Empty
}

package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
)

// A condition is a compiled guard, which for given values of the variables is a set of products.
// It is true, or a set already, or a test of variables alone, or else, or an operator on other conditions.
type condition struct {
	op       network.Op
	products guardID   // of OpFeatures
	test     evaluator // of OpVariable
	operands []condition
}

func (p *program) condition(e *network.Expression) condition {
	switch {
	case e.Op == network.OpConstant && e.Value == network.True, e.Op == network.OpElse:
		return condition{op: e.Op}
	case e.Op == network.OpFeatures:
		return condition{op: e.Op, products: p.guard(p.model.features[e])}
	case !has(e, network.OpFeatures) && !has(e, network.OpElse):
		return condition{op: network.OpVariable, test: p.evaluator(e)}
	}
	c := condition{op: e.Op, operands: make([]condition, len(e.Operands))}
	for i, operand := range e.Operands {
		c.operands[i] = p.condition(operand)
	}
	return c
}

// has reports whether an operator occurs in an expression.
func has(e *network.Expression, op network.Op) bool {
	return e.Op == op || slices.ContainsFunc(e.Operands, func(operand *network.Expression) bool { return has(operand, op) })
}

// evaluate returns the products that satisfy the condition, and those for which it fails on
// the way. It goes from left to right, and leaves out the operands that cannot change the result.
func (c *condition) evaluate(f *frame) (satisfying, faulty bdd.Set) {
	switch c.op {
	case network.OpConstant:
		return bdd.All, bdd.Empty
	case network.OpFeatures:
		return f.guard(c.products), bdd.Empty
	case network.OpElse:
		return f.Not(f.above), bdd.Empty
	case network.OpVariable:
		holds := c.test(f) == network.True
		if err := f.takeFailure(); err != nil {
			f.guardFailures = append(f.guardFailures, guardFailure{bdd.All, err})
			return bdd.Empty, bdd.All
		}
		return sets.EveryoneIf(holds), bdd.Empty
	case network.OpNot:
		satisfying, faulty = c.operands[0].evaluate(f)
		return f.Not(satisfying), faulty
	default:
		return c.evaluateOperands(f)
	}
}

func (c *condition) evaluateOperands(f *frame) (satisfying, faulty bdd.Set) {
	satisfying, faulty = c.operands[0].evaluate(f)
	for i := range c.operands[1:] {
		right, faultyRight := bdd.Empty, bdd.Empty
		earlier := len(f.guardFailures)
		unsettled := c.unsettledBy(f, satisfying)
		if unsettled != bdd.Empty {
			right, faultyRight = c.operands[i+1].evaluate(f)
		}
		satisfying = c.apply(f, satisfying, right)
		if faultyRight != bdd.Empty {
			for i, failure := range f.guardFailures[earlier:] {
				f.guardFailures[earlier+i].products = f.And(failure.products, f.Without(unsettled, faulty))
			}
			faulty = f.Or(faulty, f.And(unsettled, faultyRight))
		}
	}
	return satisfying, faulty
}

// unsettledBy returns the products for which the operand on the right matters.
func (c *condition) unsettledBy(f *frame, left bdd.Set) bdd.Set {
	switch c.op {
	case network.OpAnd, network.OpImplies:
		return left
	case network.OpOr:
		return f.Not(left)
	default:
		return bdd.All
	}
}

func (c *condition) apply(f *frame, left, right bdd.Set) bdd.Set {
	switch c.op {
	case network.OpAnd:
		return f.And(left, right)
	case network.OpOr:
		return f.Or(left, right)
	case network.OpImplies:
		return f.Not(f.Without(left, right))
	case network.OpXor:
		return f.Or(f.Without(left, right), f.Without(right, left))
	default:
		return f.Or(f.And(left, right), f.Not(f.Or(left, right)))
	}
}

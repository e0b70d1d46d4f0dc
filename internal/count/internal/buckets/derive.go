package buckets

import (
	"math/big"
	"slices"

	"spinal/sat"
)

// The derivatives of a count by all its entries come from one pass back through the program. If a step has made
// r(x, y) = a(x) * b(x, y), the derivative by a(x) is the sum over y of b(x, y) times the derivative by r(x, y). That
// is one more product of two tables. An entry that is zero is in no solution, so its derivative is left out.

// derive adds the derivatives by the entries of a network. The tables are those of all slots of its program, and are
// released. If the context ends, it does less.
func (c *calculator) derive(n network, p *program, tables []*numbers, outside *big.Int) {
	derivatives := make([]*numbers, len(tables))
	derivatives[len(tables)-1] = c.load(unit)
	for i, s := range slices.Backward(p.steps) {
		if c.ctx.Err() != nil {
			return
		}
		byResult := derivatives[p.resultOf(i)]
		for _, operands := range [...][2]slot{{s.a, s.b}, {s.b, s.a}} {
			own, other := operands[0], operands[1]
			if own == unitSlot {
				continue
			}
			ownScope := p.scopes[own]
			others := slices.DeleteFunc(slices.Clone(s.scope), func(v sat.Var) bool { return slices.Contains(ownScope, v) })
			over := append(others, ownScope...)
			derivatives[own] = c.multiply(byResult, tables[other], over, len(others), tables[own], anyBytes)
		}
		c.release(byResult)
		c.releaseOperands(tables, s)
	}
	for i, t := range n.tables {
		byTable := derivatives[unitSlot+1+slot(i)]
		for index, e := range t.entries {
			if digits := byTable.at(index); e != one && len(digits) > 0 {
				c.addDerivative(e, c.product.Mul(outside, c.x.SetBits(digits)))
			}
		}
		c.release(byTable)
	}
}

// deriveConstants is for constants that are factors of the given number of solutions of the whole formula.
func (c *calculator) deriveConstants(constants []entry, solutions *big.Int) {
	for _, e := range constants {
		c.addDerivative(e, c.product.Quo(solutions, c.pool.numbers[e]))
	}
}

func (c *calculator) addDerivative(e entry, amount *big.Int) {
	if c.derivatives == nil {
		c.derivatives = map[entry]*big.Int{}
	}
	derivative := c.derivatives[e]
	if derivative == nil {
		derivative = new(big.Int)
		c.derivatives[e] = derivative
	}
	derivative.Add(derivative, amount)
}

package models

import (
	"math/big"
	"slices"
)

// A Sum is a linear constraint on the operands of an [OpSum] node: the weights of those that hold add up to at most
// Most. The readers turn a comparison of attributes into one, or into one around a formula of several. Only a
// constraint can have it, and no guard.
type Sum struct {
	Weights []*big.Int // by operand
	Most    *big.Int
	// Text is the comparison, such as "sum(price) <= 100". It is empty in a sum that is part of another.
	Text string
}

// allows reports whether the constraint holds, given which operands do.
func (s *Sum) allows(holds func(operand int) bool) bool {
	total := new(big.Int)
	for i, weight := range s.Weights {
		if holds(i) {
			total.Add(total, weight)
		}
	}
	return total.Cmp(s.Most) <= 0
}

// fits reports whether s, which may be nil, is complete for a node with the given number of operands.
func (s *Sum) fits(operands int) bool {
	return s != nil && s.Most != nil && len(s.Weights) == operands && !slices.Contains(s.Weights, nil)
}

func (f *Formula) hasSum() bool {
	return f.Op == OpSum || slices.ContainsFunc(f.Operands, (*Formula).hasSum)
}

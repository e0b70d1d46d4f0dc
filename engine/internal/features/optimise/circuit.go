package optimise

import (
	"context"
	"math/big"
	"slices"
	"time"

	"spinal/engine/internal/features/analysis"
	"spinal/internal/count"
	"spinal/sat"
)

// fromCircuit waits for the head start of the other search. It returns the optimum, or nil if the formula has no small
// circuit or ctx ends.
func (p Problem) fromCircuit(ctx context.Context) *Solution {
	select {
	case <-ctx.Done():
		return nil
	case <-time.After(p.tuning.headStart):
	}
	options := count.Options{Cardinalities: p.Cardinalities, Memory: analysis.MemoryShare()}
	values, err := count.Cheapest(ctx, p.Formula, p.jointCosts(), options)
	if err != nil {
		return nil
	}
	solver := sat.NewSolver(p.Formula)
	if values == nil || !p.completes(ctx, solver, values) {
		return nil
	}
	return &Solution{Values: valuesOf(solver, p.Formula.Vars), Proven: len(p.Objectives)}
}

// jointCosts returns what each variable costs more if it is true, by all the objectives in one. The least step of each
// outweighs all the later ones together.
func (p Problem) jointCosts() []*big.Int {
	costs := make([]*big.Int, p.Formula.Vars)
	for v := range costs {
		costs[v] = new(big.Int)
	}
	later := new(big.Int)
	for _, objective := range slices.Backward(p.Objectives) {
		step := new(big.Int).Add(later, big.NewInt(1))
		for _, wish := range objective {
			cost := new(big.Int).Mul(wish.Cost, step)
			later.Add(later, cost)
			if wish.Literal.Positive() {
				cost.Neg(cost)
			}
			costs[wish.Literal.Var()].Add(costs[wish.Literal.Var()], cost)
		}
	}
	return costs
}

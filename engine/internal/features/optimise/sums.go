package optimise

// Over thousands of features, a solver can take minutes to find any way to keep a sum within its bounds. But it checks
// a given solution at once. So the formula is first solved without the clauses of its sums. The best solution of that
// often keeps to them anyway, as the cheapest product does to a budget, and is then the best of all. Failing that, one
// that makes a sum as small as can be is likely to, and gives the search its start.

import (
	"context"
	"math/big"

	"spinal/internal/count"
	"spinal/sat"
)

// sumsTried is for how many sums a start is looked for. Each try gets a like share of half the time.
const sumsTried = 3

// startWithoutSums may give the search a best solution. It reports false if it finds that there is no solution.
func (s *search) startWithoutSums(ctx context.Context) bool {
	relaxed := s.Problem
	relaxed.Formula = count.WithoutClausesOf(s.Formula, s.Cardinalities)
	relaxed.Cardinalities = nil
	relaxed.SearchTime /= 2 * (sumsTried + 1)
	best := Best(ctx, relaxed)
	if best == nil {
		return false
	}
	if s.completes(ctx, s.solver, best.Values) {
		s.consider()
		s.best.Proven = best.Proven
		return true
	}
	for _, sum := range s.Cardinalities[:min(sumsTried, len(s.Cardinalities))] {
		relaxed.Objectives = []Objective{leastOf(sum)}
		if s.completes(ctx, s.solver, Best(ctx, relaxed).Values) {
			break
		}
	}
	return true
}

// leastOf returns the objective that a sum is small.
func leastOf(sum count.Cardinality) (objective Objective) {
	for i, l := range sum.Literals {
		objective = append(objective, Wish{l.Not(), big.NewInt(int64(sum.Weights[i]))})
	}
	return objective
}

// completes reports whether some values are a solution once the solver has filled in the variables of the sums. It is
// then the latest of the solver.
func (p Problem) completes(ctx context.Context, solver sat.Solver, values []bool) bool {
	var literals []sat.Lit
	isOwn := count.OwnVariables(p.Formula, p.Cardinalities)
	for v, value := range values {
		if !isOwn[v] {
			literals = append(literals, sat.Var(v).Is(value))
		}
	}
	found, _ := solver.Solve(ctx, literals...)
	return found
}

package analysis

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"spinal/internal/count"
	"spinal/sat"
)

// These questions are about the different selections of the features that the model shows.

// hidden returns the variables that do not tell selections apart. If every feature is shown there are
// none, since the features define the auxiliary variables.
func (e *Encoding) hidden() []sat.Var {
	if !e.Model.Projected() {
		return nil
	}
	var hidden []sat.Var
	for v, shown := range e.isShown() {
		if !shown {
			hidden = append(hidden, sat.Var(v))
		}
	}
	return hidden
}

// startCount shows the parent of each wide group that needs a member and shows them all. They define it, so the
// count is the same, and the counter can then use the sum.
func (e *Encoding) startCount(ctx context.Context) count.Options {
	hidden := e.hidden()
	if len(hidden) > 0 && len(e.sums) > 0 {
		shown := e.isShown()
		for _, sum := range slices.Backward(e.sums) {
			if sum.Least > 0 && !slices.ContainsFunc(sum.Members, func(member int32) bool { return !shown[member-1] }) {
				shown[sum.Parent-1] = true
			}
		}
		hidden = slices.DeleteFunc(hidden, func(v sat.Var) bool { return shown[v] })
	}
	return startCount(ctx, hidden, e.sums)
}

// Count returns the number of selections.
func (e *Encoding) Count(ctx context.Context) (*big.Int, error) {
	return count.Solutions(ctx, e.Clauses, e.startCount(ctx))
}

// CountOrBound is as [count.SolutionsOrBounds].
func (e *Encoding) CountOrBound(ctx context.Context) (count.Bounds, error) {
	bounds, err := count.SolutionsOrBounds(ctx, e.Clauses, e.startCount(ctx))
	return withFeatures(bounds, len(e.Model.Shown())), err
}

// Estimate is as [count.Estimate].
func (e *Encoding) Estimate(ctx context.Context) count.Bounds {
	return withFeatures(count.Estimate(ctx, e.Clauses, e.startCount(ctx)), len(e.Model.Shown()))
}

// withFeatures takes into account what the counter does not know: n features tell at most 2^n solutions apart.
func withFeatures(b count.Bounds, features int) count.Bounds {
	if b.AtMost.BitLen() > features {
		b.AtMost = new(big.Int).Lsh(big.NewInt(1), uint(features))
	}
	return b
}

// CountPerVariable also returns, for each shown variable, how many selections have it.
func (e *Encoding) CountPerVariable(ctx context.Context) (*big.Int, []*big.Int, error) {
	return count.PerVariable(ctx, e.Clauses, e.startCount(ctx))
}

// AllSolutions yields one solution for each selection. It is valid until the next.
func (e *Encoding) AllSolutions(ctx context.Context) iter.Seq2[[]bool, error] {
	return count.All(ctx, e.Clauses, e.hidden()...)
}

// UniformSolutions draws n selections, and yields a solution with each. It is valid until the next.
func (e *Encoding) UniformSolutions(ctx context.Context, n int, seed uint64) iter.Seq2[[]bool, error] {
	draws := count.Uniform(ctx, e.Clauses, n, seed, e.startCount(ctx))
	if !e.Model.Projected() {
		return draws
	}
	return func(yield func([]bool, error) bool) {
		solver := sat.NewSolver(e.Clauses)
		shown := e.Shown()
		for solution, err := range draws {
			if err == nil {
				err = completeSelection(ctx, solver, shown, solution)
			}
			if !yield(solution, err) || err != nil {
				return
			}
		}
	}
}

// completeSelection changes the values of the variables that are not shown so that all are a solution.
func completeSelection(ctx context.Context, solver sat.Solver, shown []sat.Var, values []bool) error {
	selection := make([]sat.Lit, len(shown))
	for i, v := range shown {
		selection[i] = v.Is(values[v])
	}
	found, err := solver.Solve(ctx, selection...)
	if err != nil {
		return err
	}
	if !found {
		panic("analysis: no product has a selection that was drawn")
	}
	for v := range sat.Var(len(values)) {
		values[v] = solver.Value(v.Is(true))
	}
	return nil
}

package analysis

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"spinal/engine/internal/features/eliminate"
	"spinal/engine/internal/halt"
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

// startCount returns what is to be counted. The selections of a few features come from a small part of the model, or
// from their slice.
func (e *Encoding) startCount(ctx context.Context) (*sat.CNF, count.Options) {
	if !e.Model.Projected() {
		return e.Clauses, startCount(ctx, nil, e.sums)
	}
	e = e.loosened()
	smaller := e.Clauses
	isSlice := false
	// The count itself reports a limit, with what bounds it can.
	_ = halt.Try(func() { smaller, isSlice = eliminate.Quickly(ctx, e.Clauses, e.isShown()) })
	if isSlice || len(e.sums) == 0 {
		return smaller, startCount(ctx, e.hidden(), nil)
	}
	return e.Clauses, startCount(ctx, e.hiddenButDefined(), e.sums)
}

// hiddenButDefined shows what the members of a sum define, such as the parent of a wide group, if they are all shown.
// The count is the same, and the counter can then use the sum.
func (e *Encoding) hiddenButDefined() []sat.Var {
	shown := e.isShown()
	variableOf := func(l int32) int32 { return max(l, -l) - 1 }
	for _, sum := range slices.Backward(e.sums) {
		if sum.Defined != 0 && !slices.ContainsFunc(sum.Members, func(l int32) bool { return !shown[variableOf(l)] }) {
			shown[variableOf(sum.Defined)] = true
		}
	}
	return slices.DeleteFunc(e.hidden(), func(v sat.Var) bool { return shown[v] })
}

// Count returns the number of selections.
func (e *Encoding) Count(ctx context.Context) (*big.Int, error) {
	f, options := e.startCount(ctx)
	return count.Solutions(ctx, f, options)
}

// CountOrBound is as [count.SolutionsOrBounds].
func (e *Encoding) CountOrBound(ctx context.Context) (count.Bounds, error) {
	f, options := e.startCount(ctx)
	options.Whole = e.whole()
	bounds, err := count.SolutionsOrBounds(ctx, f, options)
	if errors.Is(err, count.ErrCrossedBounds) {
		err = fmt.Errorf("%w: %w", halt.ErrInternal, err)
	}
	return withFeatures(bounds, len(e.Model.Shown())), err
}

// Estimate is as [count.Estimate].
func (e *Encoding) Estimate(ctx context.Context) count.Bounds {
	f, options := e.startCount(ctx)
	options.Whole = e.whole()
	return withFeatures(count.Estimate(ctx, f, options), len(e.Model.Shown()))
}

// whole returns what would be counted without the given constraints; or if there are none, with every feature shown.
// It is nil if that is e itself.
func (e *Encoding) whole() *count.Whole {
	if len(e.given) == 0 && !e.Model.Projected() {
		return nil
	}
	whole := &count.Whole{Clauses: e.own, Cardinalities: cardinalitiesOf(e.ownSums)}
	if len(e.given) > 0 {
		whole.Hidden = slices.DeleteFunc(e.hiddenButDefined(), func(v sat.Var) bool { return int(v) >= e.own.Vars })
	}
	return whole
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
	f, options := e.startCount(ctx)
	return count.PerVariable(ctx, f, options)
}

// AllSolutions yields one solution for each selection. It is valid until the next.
func (e *Encoding) AllSolutions(ctx context.Context) iter.Seq2[[]bool, error] {
	return count.All(ctx, e.Clauses, e.hidden()...)
}

// UniformSolutions draws n selections, and yields a solution with each. It is valid until the next.
func (e *Encoding) UniformSolutions(ctx context.Context, n int, seed uint64) iter.Seq2[[]bool, error] {
	f, options := e.startCount(ctx)
	draws := count.Uniform(ctx, f, n, seed, options)
	if !e.Model.Projected() {
		return draws
	}
	return func(yield func([]bool, error) bool) {
		solver := sat.NewSolver(e.Clauses)
		shown := e.Shown()
		solution := make([]bool, e.Clauses.Vars)
		for drawn, err := range draws {
			if err == nil {
				copy(solution, drawn[:len(e.Model.Features)])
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

package bounds

import (
	"context"
	"errors"
	"slices"

	"spinal/sat"
)

// The guesses of a loose relaxation are often wrong, and one wrong value in a cutset can lose most solutions. So the
// cutset is also fixed in batches, the surest variables first. What is left after each is relaxed again, and being
// narrower, it gives better guesses. That is decimation, as in survey propagation (Mézard, Parisi and Zecchina, 2002).

const (
	// Decimation may start while it has had no more than 1/decimationParts of all work.
	decimationParts = 5
	// decimationSweeps are made of each relaxation.
	decimationSweeps = 16
	// A batch has at most 1/batchParts of the variables that are left.
	batchParts = 8
)

// isWorthDecimating reports whether a cube is likely to have far more solutions than are known of the whole.
func (w *worker) isWorthDecimating(c *cube) bool {
	if len(c.literals) == 0 && len(c.hubs) > 0 { // to divide on the first hubs gains far more
		return false
	}
	if w.looseness() < w.looseBits || w.decimationWork.Load() > w.work.Load()/decimationParts {
		return false
	}
	return (log(c.AtLeast)+log(c.AtMost))/2 > w.logOfLow()
}

// decimate raises the lower bound of a cube, given a network for it and the guesses of its relaxation.
func (w *worker) decimate(ctx context.Context, c *cube, n network, logOdds []float64) error {
	before := w.spent
	defer func() { w.decimationWork.Add(w.spent - before) }()
	g := guide{logOdds, w.solver}
	fixed := slices.Clone(c.literals)
	if err := g.solve(ctx, n.vars, fixed); err != nil {
		return err
	}
	for size := w.firstBatch; len(n.vars) > 0; size *= 2 {
		e := newElimination(n)
		batch := e.worthFixing(g)[:min(size, 1+len(n.vars)/batchParts)]
		fixed = append(fixed, batch...)
		e.fix(batch...)
		var err error
		if n, err = e.reduce(ctx, c.width); err != nil {
			return err
		}
		w.spent += e.work

		var high float64
		g.logOdds, high, err = w.guess(ctx, n, c.width)
		if errors.Is(err, errTooLarge) {
			return nil
		}
		if err != nil || high < log(c.AtLeast) {
			return err
		}
		rest, exact, err := w.restricted(ctx, c, n, g, fixed)
		if err != nil {
			return err
		}
		w.raiseLow(c, rest.grid.atLeast(rest.constant, len(rest.hidden)))
		if exact {
			break
		}
	}
	return nil
}

// worthFixing returns the guide's literal for each variable, the best for a cutset first.
func (e *elimination) worthFixing(g guide) []sat.Lit {
	for _, v := range e.vars {
		e.queue.degree[v] = int32(e.findNeighbours(v))
	}
	var literals []sat.Lit
	for _, v := range slices.Backward(slices.SortedFunc(slices.Values(e.vars), e.byWorth(g))) {
		literals = append(literals, g.literal(v))
	}
	return literals
}

// guess relaxes a network, and returns the log odds of its variables and the logarithm of its upper bound.
func (w *worker) guess(ctx context.Context, n network, width int) (logOdds []float64, high float64, err error) {
	r, err := relax(ctx, n, width, w.bytes/relaxationShares)
	if err != nil {
		return nil, 0, err
	}
	var bound logCount
	for i := 0; i < decimationSweeps && err == nil; i++ {
		bound, err = r.sweep(ctx)
	}
	w.spent += r.work
	return r.logOdds, float64(bound), err
}

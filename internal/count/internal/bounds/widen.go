package bounds

import (
	"context"
	"errors"
	"math"

	"spinal/sat"
)

// One cube is bounded from both sides at once: the relaxation that gives the upper bound also says which values
// are likely, and those are the ones that the lower bound fixes.

const (
	sweepsInRound = 4
	maxRounds     = 10
	// leastGain is the share of the gap, in logarithms, that a round has to close for there to be another.
	leastGain = 0.1
	// A cube is left alone while it has at most one part in 2^negligibleBits of the whole gap.
	negligibleBits = 6
	// fallShare is the part of the way to the lower bound, in logarithms, that the upper is expected to fall.
	fallShare = 0.75
)

// widen bounds a cube with larger tables than before.
func (w *worker) widen(ctx context.Context, c *cube) error {
	first := c.work == 0
	c.width = min(max(c.width+w.widthStep, w.firstWidth), w.maxWidth)
	c.widest = c.width == w.maxWidth
	core, err := w.networkOf(ctx, c, c.width)
	if err != nil {
		return err
	}
	if len(core.vars) == 0 {
		w.settle(c, core)
		return nil
	}
	if len(c.literals) == 0 && first {
		exact, err := w.boundBelow(ctx, c, core, core.guessedLogOdds())
		if err != nil || exact {
			return err
		}
	}
	r, whole, err := relaxPart(ctx, core, c.width, w.bytes/relaxationShares, first)
	c.widest = c.widest || !whole
	if errors.Is(err, errTooLarge) {
		_, err := w.boundBelow(ctx, c, core, core.guessedLogOdds())
		return err
	}
	if err != nil {
		return err
	}
	err = w.boundByRounds(ctx, c, core, r)
	w.spent += r.work
	c.pivot, c.divisible = r.mostEntangled()
	c.hubs = w.likelyHubs(c, core, r.logOdds)
	if err != nil || !w.isWorthDecimating(c) {
		return err
	}
	return w.decimate(ctx, c, core, r.logOdds)
}

// settle gives a cube its count, as far as rounding allows, from a network with nothing left but its constant.
func (s *search) settle(c *cube, n network) {
	s.raiseLow(c, n.grid.atLeast(n.constant, len(n.hidden)))
	s.lowerHigh(c, n.grid.atMost(n.constant))
	s.close(c)
}

// boundByRounds sweeps a relaxation of core for as long as that pays. The lower bound comes after the first round,
// and again with the better guesses of the last.
func (w *worker) boundByRounds(ctx context.Context, c *cube, core network, r *relaxation) error {
	before := math.Inf(1)
	for round := 1; ; round++ {
		high, err := w.boundAbove(ctx, c, r)
		if err != nil || w.isNegligible(high) {
			return err
		}
		last := round == maxRounds || before-high <= leastGain*(high-log(c.AtLeast))
		if round == 1 || last {
			exact, err := w.boundBelow(ctx, c, core, r.logOdds)
			if err != nil || exact || last {
				return err
			}
		}
		before = high
	}
}

// isNegligible reports whether a cube can be left alone, given the logarithm of its upper bound. While the bounds are
// far apart, it has to be well below the upper one, which is still going to fall.
func (s *search) isNegligible(high float64) bool {
	expectedFall := fallShare * s.looseness()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return high+negligibleBits+expectedFall < log(s.sum.gap())
}

// boundAbove makes one round of sweeps, and returns the logarithm of their best bound.
func (w *worker) boundAbove(ctx context.Context, c *cube, r *relaxation) (float64, error) {
	least := math.Inf(1)
	for range sweepsInRound {
		high, err := r.sweep(ctx)
		if err != nil {
			return 0, err
		}
		least = min(least, float64(high))
		w.lowerHigh(c, r.grid.atMost(high))
		if least+w.looseBits < w.logOfLow() { // it has no part in the first digits of the count
			break
		}
	}
	return least, nil
}

// boundBelow is given a network for the cube. It reports whether it has found the count, and closed the cube.
func (w *worker) boundBelow(ctx context.Context, c *cube, n network, logOdds []float64) (exact bool, err error) {
	rest, exact, err := w.restricted(ctx, c, n, guide{logOdds, w.solver}, c.literals)
	switch {
	case err != nil:
	case exact:
		w.settle(c, rest)
	default:
		w.raiseLow(c, rest.grid.atLeast(rest.constant, len(rest.hidden)))
	}
	return exact, err
}

// restricted is [elimination.restrict] for a network in which some literals are fixed. It returns what is left.
func (w *worker) restricted(ctx context.Context, c *cube, n network, g guide, fixed []sat.Lit) (network, bool, error) {
	if err := g.solve(ctx, n.vars, fixed); err != nil {
		return n, false, err
	}
	e := newElimination(n)
	exact, err := e.restrict(ctx, g, min(c.width+w.lowerExtra, w.maxWidth))
	w.spent += e.work
	return e.network, exact, err
}

package bounds

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"spinal/sat"
)

// The bounds of disjoint cubes add up. A cube is narrower than the whole, and most have so few solutions that a rough
// bound on them is enough, so the work goes to the one with the largest gap (Lou, Dechter and Ihler, AAAI 2017).

const (
	// A cube is divided, and not given larger tables, if its latest took more than 1/workParts of all work.
	workParts = 30
	// closeBits is how many bits of the bounds have to agree: six digits.
	closeBits = 20
	// The memory is shared by the cubes, a relaxation, and the tables of a lower bound. These are their divisors.
	cubeShares       = 4
	relaxationShares = 2
)

// A cube is the solutions that have some literals, which are on shown variables.
type cube struct {
	Interval
	literals []sat.Lit
	network  network // stands for their number
	logGap   float64

	width     int   // of its latest relaxation; 0 before the first
	work      int64 // that the latest has taken
	widest    bool  // larger tables would not fit
	divisible bool
	pivot     sat.Var // on which to divide it
}

// A search divides the solutions into cubes.
type search struct {
	settings
	solver sat.Solver
	open   []*cube  // those whose bounds may still be improved
	sum    Interval // over all cubes
	best   Interval // of all the sums so far
	report func(Interval)
	work   int64
	kept   int // the bytes of the open cubes
}

func tighten(ctx context.Context, f Formula, settings settings, report func(Interval)) {
	if ctx.Err() != nil {
		return
	}
	n, clauses := newNetwork(f)
	whole := &cube{Interval: Trivial(f)}
	s := &search{
		settings: settings,
		solver:   sat.NewSolver(clauses),
		sum:      whole.Interval,
		best:     whole.Interval,
		report:   report,
	}
	// Any error is the cause of ctx, and what has been reported stands.
	err := s.add(ctx, whole, newElimination(n))
	for err == nil && len(s.open) > 0 && !s.closeEnough() {
		err = s.refine(ctx)
	}
}

// Trivial returns the bounds that the number of shown variables gives.
func Trivial(f Formula) Interval {
	shown := uint(f.Clauses.Vars)
	for _, hidden := range f.Hidden {
		if hidden {
			shown--
		}
	}
	return Interval{new(big.Int), new(big.Int).Lsh(big.NewInt(1), shown)}
}

func (s *search) closeEnough() bool {
	gap := s.best.gap()
	return gap.Lsh(gap, closeBits).Cmp(s.best.AtLeast) <= 0
}

// add opens a cube whose interval is already part of the sum, unless it is empty. The elimination has its network.
func (s *search) add(ctx context.Context, c *cube, e *elimination) error {
	found, err := s.solver.Solve(ctx, c.literals...)
	if err != nil {
		return err
	}
	if !found {
		s.lowerHigh(c, new(big.Int))
		return nil
	}
	s.raiseLow(c, big.NewInt(1))
	c.network, err = e.reduce(ctx, s.keptWidth)
	s.work += e.work
	s.kept += c.network.bytes()
	s.open = append(s.open, c)
	return err
}

func (s *search) close(c *cube) {
	s.open = slices.DeleteFunc(s.open, func(other *cube) bool { return other == c })
	s.kept -= c.network.bytes()
}

// refine works on the cube with the largest gap.
func (s *search) refine(ctx context.Context) error {
	c := slices.MaxFunc(s.open, func(a, b *cube) int { return cmp.Compare(a.logGap, b.logGap) })
	divisible := c.divisible && s.kept < s.bytes/cubeShares
	switch {
	case divisible && (c.widest || c.work > s.work/workParts):
		return s.divide(ctx, c)
	case !c.widest:
		before := s.work
		err := s.widen(ctx, c)
		c.work = s.work - before
		return err
	}
	s.close(c)
	return nil
}

// divide replaces a cube by two. Until they have bounds of their own, each may have all its solutions, or none.
func (s *search) divide(ctx context.Context, c *cube) error {
	s.close(c)
	s.sum = Interval{new(big.Int).Sub(s.sum.AtLeast, c.AtLeast), new(big.Int).Add(s.sum.AtMost, c.AtMost)}
	for _, l := range [...]sat.Lit{c.pivot.Is(true), c.pivot.Is(false)} {
		half := &cube{Interval: Interval{new(big.Int), c.AtMost}, literals: append(slices.Clip(c.literals), l)}
		e := newElimination(c.network)
		e.fix(l)
		if err := s.add(ctx, half, e); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) raiseLow(c *cube, low *big.Int)   { s.narrow(c, Interval{low, c.AtMost}) }
func (s *search) lowerHigh(c *cube, high *big.Int) { s.narrow(c, Interval{c.AtLeast, high}) }

// narrow takes account of new bounds on a cube, and reports the best on the whole.
func (s *search) narrow(c *cube, found Interval) {
	found = found.Intersect(c.Interval)
	low := new(big.Int).Sub(found.AtLeast, c.AtLeast)
	high := new(big.Int).Sub(found.AtMost, c.AtMost)
	c.Interval = found
	c.logGap = log(c.gap())
	s.sum = Interval{low.Add(low, s.sum.AtLeast), high.Add(high, s.sum.AtMost)}
	s.best = s.best.Intersect(s.sum)
	s.report(s.best)
}

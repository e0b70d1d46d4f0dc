package bounds

import (
	"context"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"spinal/sat"
)

// The bounds of disjoint cubes add up. A cube is narrower than the whole, and most have so few solutions that a rough
// bound on them is enough, so the work goes to the one with the largest gap (Lou, Dechter and Ihler, AAAI 2017).

const (
	// A cube is divided, and not given larger tables, if its latest took more than 1/workParts of all work. That gains
	// only a few bits, so it is not done while the bounds are loose.
	workParts = 30
	// closeBits is how many bits of the bounds have to agree: six digits.
	closeBits = 20
	// The memory is shared by the cubes, a relaxation, and the tables of a lower bound. These are their divisors.
	cubeShares       = 4
	relaxationShares = 2
)

// A cube is the solutions that have some literals, which are on shown variables.
type cube struct {
	literals []sat.Lit
	network  network   // stands for their number, once the unfixed literals are fixed in it
	unfixed  []sat.Lit // the last of the literals
	bytes    int       // its share of the network

	// These are guarded by the mutex of the search.
	Interval
	logGap float64
	taken  bool // by a worker, which alone may use what follows

	width     int   // its next relaxation is one step wider; 0 before the first
	work      int64 // that the latest has taken
	widest    bool  // larger tables would not fit
	divisible bool
	pivot     sat.Var   // on which to divide it
	hubs      []sat.Lit // on which to divide it rather
}

// A search divides the solutions into cubes. It is safe for concurrent use.
type search struct {
	settings
	work           atomic.Int64
	decimationWork atomic.Int64 // a part of that

	mutex    sync.Mutex
	released sync.Cond // a worker is done with a cube
	open     []*cube   // those whose bounds may still be improved
	sum      Interval  // over all cubes
	best     Interval  // of all the sums so far
	report   func(Interval)
	kept     int // the bytes of the open cubes
}

// A worker is one goroutine of a search.
type worker struct {
	*search
	solver sat.Solver
	spent  int64 // the work on its latest cube
}

func tighten(ctx context.Context, f Formula, settings settings, spareCore <-chan struct{}, report func(Interval)) {
	if ctx.Err() != nil {
		return
	}
	n, clauses := newNetwork(f)
	all := &cube{Interval: Trivial(f)}
	s := &search{settings: settings, sum: all.Interval, best: all.Interval, report: report}
	s.released.L = &s.mutex
	first := &worker{search: s, solver: sat.NewSolver(clauses)}
	// Any error is the cause of ctx, and what has been reported stands.
	whole, err := first.newCube(ctx, nil, newElimination(n))
	if err != nil || first.replace(ctx, all, []*cube{whole}) != nil {
		return
	}
	ctx, stop := context.WithCancel(ctx)
	var second sync.WaitGroup
	second.Go(func() {
		select {
		case <-spareCore:
			(&worker{search: s, solver: sat.NewSolver(clauses)}).run(ctx)
		case <-ctx.Done():
		}
	})
	first.run(ctx)
	stop()
	second.Wait()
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

// run works on one cube after another, until ctx ends or none is worth it.
func (w *worker) run(ctx context.Context) {
	for ctx.Err() == nil {
		c := w.take()
		if c == nil {
			return
		}
		w.spent = 0
		err := w.refine(ctx, c)
		w.work.Add(w.spent)
		w.release(c)
		if err != nil {
			return
		}
	}
}

// take waits for a cube that no worker has, and returns the one with the largest gap. It returns nil at the end.
func (s *search) take() *cube {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for len(s.open) > 0 && !s.closeEnough() {
		var best *cube
		busy := false
		for _, c := range s.open {
			busy = busy || c.taken
			if !c.taken && (best == nil || c.logGap > best.logGap) {
				best = c
			}
		}
		// A cube that hardly matters would only keep this worker from the parts of the other's.
		if best != nil && (!busy || best.logGap+negligibleBits > min(log(s.sum.gap()), log(s.best.AtLeast))) {
			best.taken = true
			return best
		}
		s.released.Wait()
	}
	return nil
}

func (s *search) release(c *cube) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	c.taken = false
	s.released.Broadcast()
}

func (s *search) close(c *cube) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.remove(c)
}

// remove needs the mutex.
func (s *search) remove(c *cube) {
	s.open = slices.DeleteFunc(s.open, func(other *cube) bool { return other == c })
	s.kept -= c.bytes
}

func (s *search) hasRoomForCubes() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.kept < s.bytes/cubeShares
}

func (w *worker) refine(ctx context.Context, c *cube) error {
	divisible := c.divisible && w.hasRoomForCubes()
	switch {
	case divisible && len(c.hubs) > 0:
		return w.divideOnHubs(ctx, c)
	case divisible && (c.widest || c.work > w.work.Load()/workParts && w.looseness() < w.looseBits):
		return w.divide(ctx, c)
	case !c.widest:
		err := w.widen(ctx, c)
		c.work = w.spent
		return err
	}
	w.close(c)
	return nil
}

// networkOf returns a network for a cube, from which the variables with at most width neighbours are eliminated.
func (w *worker) networkOf(ctx context.Context, c *cube, width int) (network, error) {
	e := newElimination(c.network)
	e.fix(c.unfixed...)
	n, err := e.reduce(ctx, width)
	w.spent += e.work
	return n, err
}

// newCube returns the cube of some literals, which the elimination has fixed.
func (w *worker) newCube(ctx context.Context, literals []sat.Lit, e *elimination) (*cube, error) {
	n, err := e.reduce(ctx, w.keptWidth)
	w.spent += e.work
	return &cube{literals: literals, network: n, bytes: n.bytes()}, err
}

// divide replaces a cube by two.
func (w *worker) divide(ctx context.Context, c *cube) error {
	var halves []*cube
	for _, l := range [...]sat.Lit{c.pivot.Is(true), c.pivot.Is(false)} {
		e := newElimination(c.network)
		e.fix(append(slices.Clip(c.unfixed), l)...)
		half, err := w.newCube(ctx, append(slices.Clip(c.literals), l), e)
		if err != nil {
			return err
		}
		halves = append(halves, half)
	}
	return w.replace(ctx, c, halves)
}

// replace opens the parts of a cube, but for the empty ones. Until they have bounds of their own, each may have all
// its solutions, or only one.
func (w *worker) replace(ctx context.Context, c *cube, parts []*cube) error {
	var inhabited []*cube
	for _, part := range parts {
		found, err := w.solver.Solve(ctx, part.literals...)
		if err != nil {
			return err
		}
		if found {
			inhabited = append(inhabited, part)
		}
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.remove(c)
	most := c.AtMost
	w.rebound(c, nothing())
	for _, part := range inhabited {
		part.Interval = nothing()
		w.rebound(part, Interval{big.NewInt(1), most})
		w.kept += part.bytes
	}
	w.open = append(w.open, inhabited...)
	w.publish(w.sum)
	return nil
}

func nothing() Interval { return Interval{new(big.Int), new(big.Int)} }

func (s *search) raiseLow(c *cube, low *big.Int)   { s.narrow(c, Interval{low, c.AtMost}) }
func (s *search) lowerHigh(c *cube, high *big.Int) { s.narrow(c, Interval{c.AtLeast, high}) }

// narrow takes account of new bounds on a cube, and reports the best on the whole.
func (s *search) narrow(c *cube, found Interval) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.rebound(c, found.Intersect(c.Interval))
	s.publish(s.sum)
}

// rebound changes the bounds of a cube, and so the sum. It needs the mutex.
func (s *search) rebound(c *cube, bounds Interval) {
	low := new(big.Int).Sub(bounds.AtLeast, c.AtLeast)
	high := new(big.Int).Sub(bounds.AtMost, c.AtMost)
	c.Interval = bounds
	c.logGap = log(c.gap())
	s.sum = Interval{low.Add(low, s.sum.AtLeast), high.Add(high, s.sum.AtMost)}
}

// publish takes account of bounds on the whole. It needs the mutex.
func (s *search) publish(found Interval) {
	s.best = s.best.Intersect(found)
	s.report(s.best)
}

// looseness returns how many bits the best bounds are apart.
func (s *search) looseness() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return log(s.best.AtMost) - log(s.best.AtLeast)
}

// logOfLow returns the logarithm of the best lower bound.
func (s *search) logOfLow() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return log(s.best.AtLeast)
}

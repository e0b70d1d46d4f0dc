package count

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"sync"
	"sync/atomic"
	"time"

	"spinal/internal/count/internal/bounds"
	"spinal/sat"
)

// A limit may come at any time, so bounds are worked out beside a count that is not over soon. They get a small share
// of the time while the count may still finish, and all that they can use once it cannot.

const (
	// The bounds start after boundsDelay, or after 1/boundsDelayParts of the time until the deadline.
	boundsDelay      = time.Second
	boundsDelayParts = 8
	// delayForSums takes the place of boundsDelay while the count does without the clauses of its cardinalities. To
	// shrink those for the bounds would keep a core busy, and a budget's adders give poor bounds.
	delayForSums = 10 * time.Second
	// They then take 1/partsWhileCounting of the time of one core.
	partsWhileCounting = 10
	partsWhileTooWide  = 3 // before a deadline, if only a search can still finish
	// finishingTime is how much longer the bounds may take once no count is awaited.
	finishingTime = time.Second
	// boundsMemoryParts is the part of the memory of the count that the bounds may use beside it.
	boundsMemoryParts = 2
	// boundsPause is how often waiting bounds look whether they may go on.
	boundsPause = 10 * time.Millisecond
)

// Bounds are proven of a count. They are equal if it is known.
type Bounds = bounds.Interval

// ErrCrossedBounds is a mistake of this package. It comes with bounds that say nothing.
var ErrCrossedBounds = errors.New("the lower bound on a count is above the upper one")

// SolutionsOrBounds is [Solutions], but returns bounds together with an error.
func SolutionsOrBounds(ctx context.Context, cnf *sat.CNF, options Options) (Bounds, error) {
	return newBounder(ctx, cnf, options).run(ctx, cnf, options, nil)
}

// Estimate is [SolutionsOrBounds] for those who can do without the count. It does not wait for the deadline of ctx
// once the count is seen to need far longer.
func Estimate(ctx context.Context, cnf *sat.CNF, options Options) Bounds {
	b := newBounder(ctx, cnf, options)
	found, _ := b.run(ctx, cnf, options, b.hopeless) // the bounds tell whether there is a count
	return found
}

// A bounder keeps the best bounds on one count. It is safe for concurrent use.
type bounder struct {
	start    time.Time
	deadline time.Time // zero if there is none
	bytes    int
	isWhole  bool        // of another count, which wants only its upper bound
	paused   atomic.Bool // while the whole has all the cores
	resting  atomic.Bool // while the bounds have them

	// Each of these is closed once it is true.
	hopeless     chan struct{} // the count will not come before the deadline
	tooWide      chan struct{} // nothing foretells how long the count takes
	finishing    chan struct{} // no count is awaited
	outOfReach   chan struct{} // the formula is far too wide for a search
	onHopeless   func()
	onOutOfReach func()
	onTooWide    func()

	mutex     sync.Mutex
	best      Bounds
	forecasts forecasts
}

func newBounder(ctx context.Context, cnf *sat.CNF, options Options) *bounder {
	b := &bounder{
		start:      time.Now(),
		bytes:      boundsBytes(options),
		hopeless:   make(chan struct{}),
		tooWide:    make(chan struct{}),
		outOfReach: make(chan struct{}),
		finishing:  make(chan struct{}),
		best:       trivialBounds(cnf, options),
	}
	b.deadline, _ = ctx.Deadline()
	b.onHopeless = sync.OnceFunc(func() { close(b.hopeless) })
	b.onOutOfReach = sync.OnceFunc(func() { close(b.outOfReach) })
	b.onTooWide = sync.OnceFunc(func() { close(b.tooWide) })
	return b
}

func trivialBounds(cnf *sat.CNF, options Options) Bounds {
	return bounds.Trivial(bounds.Formula{Clauses: cnf, Hidden: marked(cnf.Vars, options.Hidden)})
}

func boundsBytes(options Options) int {
	return int(min(cmp.Or(options.Memory, defaultMemory)/boundsMemoryParts, math.MaxInt32))
}

// run counts, and bounds. It stops waiting for the count if giveUp is closed, and then has no error.
func (b *bounder) run(ctx context.Context, cnf *sat.CNF, options Options, giveUp <-chan struct{}) (Bounds, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	counting, stopCounting := context.WithCancel(ctx)
	defer stopCounting()
	work := pausable{pausable{counting, &b.paused}, &b.resting}
	whole := sync.OnceValue(func() *recipes {
		r := newRecipes(work, cnf, options, forTotal)
		r.forecast = b.foresee
		return r
	})
	needsWhole := make(chan struct{})
	wholeToCount := sync.OnceValue(func() *recipes {
		close(needsWhole)
		return whole()
	})
	bounded := make(chan struct{})
	go func() {
		defer close(bounded)
		if b.awaitTurn(ctx, delayForSums, needsWhole) && b.awaitTurn(ctx, boundsDelay, nil) {
			b.tightenBeside(ctx, whole())
		}
	}()
	finishWhole := b.estimateWhole(ctx, options)
	counted := startWorker(func() (*result, error) { return schedule(work, cnf, options, forTotal, wholeToCount) })

	var ended outcome
	select {
	case ended = <-counted:
	case <-giveUp:
	case <-ctx.Done():
		ended.err = context.Cause(ctx)
	}
	if ended.result != nil {
		return Bounds{AtLeast: ended.count, AtMost: ended.count}.Clone(), nil
	}
	stopCounting()
	close(b.finishing)
	select {
	case <-bounded:
	case <-time.After(finishingTime):
	case <-ctx.Done():
	}
	finishWhole()
	best := b.bounds()
	if best.AtLeast.Cmp(best.AtMost) > 0 {
		return trivialBounds(cnf, options), ErrCrossedBounds
	}
	if best.Exact() != nil {
		return best, nil
	}
	return best, ended.err
}

// limit returns the time from the start to the deadline.
func (b *bounder) limit() time.Duration { return b.deadline.Sub(b.start) }

func (b *bounder) bounds() Bounds {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.best.Clone()
}

func (b *bounder) narrow(found Bounds) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.best = b.best.Intersect(found)
}

// foresee is told how long the count will still take.
func (b *bounder) foresee(remaining time.Duration) {
	switch {
	case b.deadline.IsZero():
	case remaining == unforeseeable:
		b.onTooWide()
	default:
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.forecasts = b.forecasts.with(forecast{time.Since(b.start), remaining})
		if b.forecasts.hopeless(b.limit()) {
			b.onHopeless()
		}
	}
}

// awaitTurn waits until a delay after the start, or until early is closed, and reports whether the bounds are still
// wanted.
func (b *bounder) awaitTurn(ctx context.Context, delay time.Duration, early <-chan struct{}) bool {
	if !b.deadline.IsZero() {
		delay = min(delay, b.limit()/boundsDelayParts)
	}
	select {
	case <-time.After(delay - time.Since(b.start)):
	case <-early:
	case <-b.hopeless:
	case <-b.finishing:
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

// tightenBeside works on the simplified formula until the shrunk one is ready, whose bounds are far closer. Once the
// count is out of reach, it is too late to start again.
func (b *bounder) tightenBeside(ctx context.Context, r *recipes) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	early, endEarly := context.WithCancel(ctx)
	go func() {
		r.shrunk()
		if !isClosed(b.outOfReach) {
			endEarly()
		}
	}()
	f := simplify(selfSubsume(early, r.simplified), identity(r.simplified.vars))
	go b.restIfOutOfReach(early, f, b.limit()/shrinkingParts)
	b.tighten(early, f, pausable{early, &b.paused}.wait) // shrinking takes only one core
	select {
	case <-early.Done():
	case <-b.outOfReach:
		if early.Err() == nil {
			return
		}
	}
	if ctx.Err() == nil {
		go b.restIfOutOfReach(ctx, r.shrunk(), b.limit()/trialParts)
		b.tighten(ctx, r.shrunk(), b.pacer(ctx))
	}
}

// tighten calls pause after each small piece of work.
func (b *bounder) tighten(ctx context.Context, f formula, pause func()) {
	whole := bounds.Formula{Clauses: f.clauses, Groups: f.groups, Hidden: f.hidden}
	bounds.Tighten(ctx, whole, b.bytes, b.outOfReach, func(found Bounds) {
		b.narrow(Bounds{AtLeast: new(big.Int).Lsh(found.AtLeast, f.free), AtMost: new(big.Int).Lsh(found.AtMost, f.free)})
		pause()
	})
}

// pacer returns a function that waits while the work between its calls has had more than its share of the time.
func (b *bounder) pacer(ctx context.Context) func() {
	var worked time.Duration
	resumed := time.Now()
	return func() {
		worked += time.Since(resumed)
		for worked > b.share() && ctx.Err() == nil {
			time.Sleep(boundsPause)
		}
		resumed = time.Now()
	}
}

// share returns for how long the bounds may have worked by now.
func (b *bounder) share() time.Duration {
	elapsed := time.Since(b.start)
	switch {
	case b.paused.Load():
		return elapsed / partsWhileCounting
	case isClosed(b.hopeless) || isClosed(b.outOfReach) || isClosed(b.finishing) || b.isWhole && isClosed(b.tooWide):
		return elapsed
	case isClosed(b.tooWide):
		return elapsed / partsWhileTooWide
	}
	return elapsed / partsWhileCounting
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

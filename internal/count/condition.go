package count

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"spinal/internal/count/internal/add"
)

// Where a factor would not fit in memory, the sum is split on the values of a variable, and each half is
// summed by itself (Larrosa and Dechter, 2003). If all large buckets have that variable, the halves together
// are no more work than the whole, and two cores can share them.

// A conditioner works out a sum of any size.
type conditioner struct {
	idle     chan *summer // one for each core that has no work
	settings settings
	// keepsCases says that the count of every case is wanted, and not only that of the whole.
	keepsCases bool
	cost       atomic.Int64

	mutex    sync.Mutex
	done     float64
	progress func(done float64) // may be nil
}

// A sumCase is the value of a sum, with the two into which it was split.
type sumCase struct {
	count *big.Int
	// The halves have a level false, and true. They are nil if there was no split, or if they are not kept.
	level     add.Level
	low, high *sumCase
}

// sumBuckets counts the solutions of f, which must have no hidden variables, on cores workers. Unless ctx has
// ended, e must be a decomposition of f. If f has a history, the result can be drawn from.
//
// The error is the cause of ctx, [ErrMemory], or errTooManySteps once the cost to beat is exceeded.
func sumBuckets(
	ctx context.Context, f formula, e elimination, cores int, settings settings, progress func(float64),
) (*result, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	c := conditioner{
		idle:       make(chan *summer, cores),
		settings:   settings,
		keepsCases: f.history != nil,
		progress:   progress,
	}
	c.cost.Store(int64(settings.costBefore))
	order := newOrdering(f, e)
	for range cores {
		c.idle <- newSummer(ctx, order, settings.factors)
	}
	first := <-c.idle
	root, err := c.sum(first, first.whole(f), 1)
	if errors.Is(err, add.ErrTooLarge) {
		return nil, ErrMemory
	}
	if err != nil {
		return nil, err
	}
	found := &result{count: new(big.Int).Lsh(root.count, f.free), cost: int(c.cost.Load()), history: f.history}
	if c.keepsCases {
		found.cases = &caseTree{formula: f, ordering: order, settings: settings, root: root}
	}
	settings.toBeat.lowerTo(found.cost)
	return found, nil
}

// sum returns the value of p, which is such a share of the whole work. It starts with a summer that is not
// idle, and leaves one more idle.
func (c *conditioner) sum(s *summer, p sumProduct, share float64) (*sumCase, error) {
	p, err := c.reduce(s, p)
	if err != nil {
		c.idle <- s
		return nil, err
	}
	if len(p.levels) == 0 {
		c.idle <- s
		c.advance(share)
		return &sumCase{count: p.factors[0].Constant()}, nil
	}
	level := p.busiestLevel()
	half := func(s *summer, value bool) (*sumCase, error) {
		given, _, err := s.given(p, add.Literal{Level: level, Value: value})
		if err != nil {
			c.idle <- s
			return nil, err
		}
		return c.sum(s, given, share/2)
	}

	var high *sumCase
	var highErr error
	var other sync.WaitGroup
	waiting := true
	select {
	case helper := <-c.idle:
		waiting = false
		other.Go(func() { high, highErr = half(helper, true) })
	default:
	}
	low, lowErr := half(s, false)
	if waiting && lowErr == nil {
		high, highErr = half(<-c.idle, true)
	}
	other.Wait()
	if err := cmp.Or(lowErr, highErr); err != nil {
		return nil, err
	}
	count := new(big.Int).Add(low.count, high.count)
	if !c.keepsCases {
		return &sumCase{count: count}, nil
	}
	return &sumCase{count: count, level: level, low: low, high: high}, nil
}

// reduce is [summer.reduce], and adds up the cost of the buckets.
func (c *conditioner) reduce(s *summer, p sumProduct) (sumProduct, error) {
	paid := s.cost()
	return s.reduce(p, func(bucket) error {
		cost := c.cost.Add(int64(s.cost() - paid))
		paid = s.cost()
		if c.settings.toBeat.exceededBy(int(cost)) {
			return errTooManySteps
		}
		return nil
	})
}

func (c *conditioner) advance(share float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.done += share
	if c.progress != nil {
		c.progress(c.done)
	}
}

// given returns the part of p in which a literal holds, and so do its consequences. It also returns those of
// them whose levels p had.
func (s *summer) given(p sumProduct, l add.Literal) (part sumProduct, fixed []add.Literal, err error) {
	part = sumProduct{levels: slices.Clone(p.levels), factors: slices.Clone(p.factors)}
	for _, known := range append([]add.Literal{l}, s.consequences(l)...) {
		place, open := slices.BinarySearch(part.levels, known.Level)
		if !open {
			continue
		}
		part.levels = slices.Delete(part.levels, place, place+1)
		fixed = append(fixed, known)
		for i, f := range part.factors {
			cofactor, err := s.Cofactor(f, known)
			if err != nil {
				return sumProduct{}, nil, err
			}
			part.factors[i] = cofactor
		}
	}
	return part, fixed, nil
}

// busiestLevel returns the level whose buckets would have the most assignments.
func (p sumProduct) busiestLevel() add.Level {
	last := p.levels[len(p.levels)-1]
	supports := make([][]add.Level, last+1) // by bucket
	put := func(support []add.Level) {
		if len(support) > 0 {
			bucket := support[len(support)-1]
			supports[bucket] = append(supports[bucket], support...)
		}
	}
	for _, f := range p.factors {
		put(f.Support())
	}
	work := make([]float64, last+1)
	for _, level := range slices.Backward(p.levels) {
		support := slices.Compact(slices.Sorted(slices.Values(append(supports[level], level))))
		for _, member := range support {
			work[member] += math.Ldexp(1, len(support))
		}
		put(support[:len(support)-1])
	}
	return add.Level(slices.Index(work, slices.Max(work)))
}

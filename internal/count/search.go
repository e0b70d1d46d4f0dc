package count

import (
	"context"
	"errors"
	"math"
	"math/big"

	"spinal/internal/count/internal/buckets"
	"spinal/sat"
)

// The search tries both values of a variable, splits what is left into components, and remembers the
// count of each (Sang et al., SAT 2004).

// stepsPerPoll is how often the limits are checked, about every millisecond.
const stepsPerPoll = 1 << 16

var errTooManySteps = errors.New("the search has used up its steps")

var errOvertaken = errors.New("the search has made way for another")

// settings are the limits of one search, and its hash function.
type settings struct {
	maxSteps        int
	stackBytes      int // for the components and keys of all levels
	generationBytes int // for one generation of the cache
	circuitBytes    int // 0 if the search is not recorded
	hash            func(key []byte) uint32
	// tableBytes is for the tables of bucket elimination, on all cores.
	tableBytes int
	tuning     buckets.Tuning

	// The cost of a search is its steps, added to the cost of what came before it.
	costBefore int
	toBeat     *leastCost

	// overtaken, if it is not nil, is closed when the search is to make way for a better one.
	overtaken <-chan struct{}
}

// A result is what a search has found.
type result struct {
	// count is rounded if there is a sampler.
	count *big.Int
	cost  int
	// These are nil if only the total is wanted. A search leaves a circuit, and bucket elimination a sampler.
	circuit *circuit
	sampler *sampler
	history *history
	// perVariable has, by original variable, the solutions in which it is true. It is nil unless asked for.
	perVariable []*big.Int
}

// settingsFor returns the settings of a search that has bytes as its rough memory limit.
func settingsFor(bytes int) settings {
	// A slice doubles when it grows, and its old copy stays in use for a while.
	const overhead = 4
	return settings{
		maxSteps:        math.MaxInt,
		stackBytes:      bytes / overhead,
		generationBytes: bytes / overhead,
		hash:            newHash(),
		tableBytes:      bytes,
		tuning:          buckets.DefaultTuning,
	}
}

type search struct {
	*propagator
	*splitter
	residualKeys
	ctx      context.Context
	settings settings
	progress func(done float64) // may be nil
	cache    *cache
	circuit  *circuit // nil unless the search is recorded
	frames   []*frame // by depth
	keys     []byte   // a stack of the keys of the components that are being counted

	nextPoll int   // in steps
	err      error // once it is set, no count means anything, and the search unwinds
}

// A frame holds the numbers of one level of the search, so that their digits are allocated once.
type frame struct {
	sum     big.Int
	product big.Int
	spare   big.Int // takes turns with product, since multiplying in place allocates
	cached  big.Int // shares its digits with the cache, so it is only read
}

// A share is a part of the whole search, which runs from 0 to 1. It serves to report progress.
type share struct{ start, size float64 }

// run counts the solutions of f, branching first on variables with a high bias. Unless ctx has ended,
// there must be a bias for each variable, and none negative.
func run(ctx context.Context, f formula, bias []int32, settings settings, progress func(float64)) (*result, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	r := &result{count: new(big.Int), cost: settings.costBefore, history: f.history}
	if settings.circuitBytes > 0 {
		r.circuit = newCircuit(f.vars)
	}
	propagator, ok := newPropagator(f)
	if !ok {
		return r, nil
	}
	splitter, whole := newSplitter(f, bias)
	s := &search{
		propagator: propagator,
		splitter:   splitter,
		ctx:        ctx,
		settings:   settings,
		progress:   progress,
		cache:      &cache{budget: settings.generationBytes},
		circuit:    r.circuit,
	}
	if s.circuit != nil {
		r.count.Lsh(s.record(whole), f.free)
	} else {
		r.count.Lsh(s.product(whole, 0, share{start: 0, size: 1}), f.free)
	}
	if s.err != nil {
		return nil, s.err
	}
	r.cost += s.steps
	settings.toBeat.lowerTo(r.cost)
	return r, nil
}

func (s *search) frame(depth int) *frame {
	if depth == len(s.frames) {
		s.frames = append(s.frames, &frame{})
	}
	return s.frames[depth]
}

// product counts what is left of c under the current assignment, as the product over its parts. The
// result is valid until the next call at this depth.
func (s *search) product(c component, depth int, whole share) *big.Int {
	f := s.frame(depth)
	height := s.stack.height()
	s.steps += len(c.vars) + len(c.constraints)
	parts, free := s.split(c, s.value)
	product := f.product.SetUint64(1)
	spare := &f.spare
	start := whole.start
	for _, part := range parts {
		size := whole.size * float64(len(part.vars)) / float64(len(c.vars))
		spare.Mul(product, s.count(part, depth+1, share{start, size}))
		product, spare = spare, product
		if product.Sign() == 0 {
			break
		}
		start += size
	}
	s.stack.popTo(height)
	return product.Lsh(product, free)
}

// count counts a component, and leaves the assignment as it was. The result must not be changed, and is
// valid until the next call at this depth.
func (s *search) count(c component, depth int, whole share) *big.Int {
	f := s.frame(depth)
	if s.isSingle(c) {
		return s.countSingle(c, &f.sum)
	}
	start := len(s.keys)
	hash := s.settings.hash(s.pushKey(c))
	var count *big.Int
	if digits, ok := s.cache.get(s.keys[start:], hash); ok {
		count = f.cached.SetBits(digits)
	} else {
		count = s.branch(c, depth, whole)
		s.cache.put(s.keys[start:], hash, count.Bits())
	}
	s.keys = s.keys[:start]
	return count
}

// countSingle sets count to that of a component with one constraint, and returns it.
func (s *search) countSingle(c component, count *big.Int) *big.Int {
	if s.isGroup(c.constraints[0]) {
		return count.SetInt64(int64(len(c.vars) + 1)) // one member is true, or none
	}
	count.Lsh(one, uint(len(c.vars)))
	return count.Sub(count, one) // one assignment falsifies a clause
}

// branch counts a component as the sum over both values of its branching variable. If that is hidden,
// then all are, and the count is 1 as soon as there is a solution.
func (s *search) branch(c component, depth int, whole share) *big.Int {
	sum := s.frames[depth].sum.SetUint64(0)
	assigned := len(s.trail)
	half := share{whole.start, whole.size / 2}
	for _, decision := range [...]sat.Lit{c.branch.Is(true), c.branch.Is(false)} {
		if s.steps >= s.nextPoll {
			s.poll(half.start)
		}
		if s.err != nil {
			break
		}
		consistent := s.assume(decision)
		if consistent {
			sum.Add(sum, s.product(c, depth, half))
		}
		s.undo(assigned)
		if s.hidden.has(c.branch) && sum.Sign() != 0 {
			break
		}
		half.start += half.size
	}
	return sum
}

// poll sets s.err if the search has reached a limit, and else reports its progress.
func (s *search) poll(done float64) {
	s.nextPoll = s.steps + stepsPerPoll
	switch {
	case s.err != nil:
	case s.ctx.Err() != nil:
		s.err = context.Cause(s.ctx)
	case s.steps > s.settings.maxSteps || s.settings.toBeat.exceededBy(s.settings.costBefore+s.steps):
		s.err = errTooManySteps
	case isClosed(s.settings.overtaken):
		s.err = errOvertaken
	case s.stack.bytes()+len(s.keys) > s.settings.stackBytes:
		s.err = ErrMemory
	case s.circuit != nil && s.circuit.bytes() > s.settings.circuitBytes:
		s.err = ErrMemory
	case s.progress != nil:
		s.progress(done)
	}
}

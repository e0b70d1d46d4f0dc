package buckets

import (
	"cmp"
	"context"
	"math/big"
	"sync"

	"spinal/sat"
)

// A mode says what is done with a case that is not divided.
type mode uint8

const (
	exactly mode = iota
	withDerivatives
	// forDraws has its count rounded, and the tree of the cases kept.
	forDraws
)

// cellWork has, by mode, about how many nanoseconds an entry of a table takes.
var cellWork = [...]float64{exactly: 100, withDerivatives: 250, forDraws: 7}

// A search sums the core case by case.
type search struct {
	Options
	ctx      context.Context
	mode     mode
	cellWork float64
	pool     *pool
	outer    []outerBucket
	core     network

	// idle has a worker for each core that is not in the middle of a piece of work, and spare a token for each core
	// that has no goroutine.
	idle  chan *worker
	spare chan struct{}

	mutex sync.Mutex
	done  float64
}

// A worker has the buffers of one core.
type worker struct {
	graph
	calculator
}

func newSearch(ctx context.Context, f Formula, p *pool, options Options, m mode) (*search, error) {
	const outerCellWork = 60
	outer, core, err := eliminateOuter(ctx, f, p, options)
	if err != nil {
		return nil, err
	}
	var forced []sat.Lit
	for i, t := range core.tables {
		core.tables[i] = t.trimmed()
		if len(core.tables[i].scope) == 0 && t.entries[0] == zero {
			core = emptyNetwork
			break
		}
		forced = core.tables[i].appendForced(forced)
	}
	s := &search{
		Options:  options,
		ctx:      ctx,
		mode:     m,
		cellWork: cellWork[m],
		pool:     p,
		outer:    outer.summed,
		core:     core.given(forced...),
		idle:     make(chan *worker, options.Cores),
		spare:    make(chan struct{}, options.Cores),
	}
	for i := range options.Cores {
		s.idle <- &worker{graph{placeOf: make([]int32, len(f.Order))}, calculator{ctx: ctx, pool: p}}
		if i > 0 {
			s.spare <- struct{}{}
		}
	}
	return s, s.spend(outerCellWork * outer.cells)
}

// A sumOfNetwork is the count of a network. For draws it keeps its order, and the counts of its parts.
type sumOfNetwork struct {
	count *big.Int
	order []sat.Var
	parts []sumOfPart
}

// A sumOfPart is the count of a connected network.
type sumOfPart struct {
	count *big.Int
	// order is nil if it was divided on the variable. Then it has the two cases.
	order    []sat.Var
	variable sat.Var
	cases    [2]sumOfNetwork
}

// sum returns the count of a network, which is that share of the whole work. If outside is not nil, it is the
// derivative of the whole count by this one, and the derivatives by the network's entries are added to those of the
// workers.
func (s *search) sum(n network, outside *big.Int, share float64) (sumOfNetwork, error) {
	parts, free := n.parts()
	factor := new(big.Int).Lsh(s.productOf(n.constants), uint(len(free)))
	if factor.Sign() == 0 || len(parts) == 0 {
		s.advance(share)
		parts = nil
	}
	sums, err := s.sumParts(parts, times(outside, factor), share)
	if err != nil {
		return sumOfNetwork{}, err
	}
	total := sumOfNetwork{count: factor}
	for _, sum := range sums {
		total.count = times(total.count, sum.count)
	}
	if s.mode == forDraws {
		total.order = n.order
		total.parts = sums
	}
	if outside != nil && total.count.Sign() != 0 {
		w := <-s.idle
		w.deriveConstants(n.constants, times(outside, total.count))
		s.idle <- w
	}
	return total, nil
}

// times returns nil if a is nil.
func times(a, b *big.Int) *big.Int {
	if a == nil {
		return nil
	}
	return new(big.Int).Mul(a, b)
}

// productOf halves the list, so that thousands of small numbers are not multiplied into one large one each.
func (s *search) productOf(constants []entry) *big.Int {
	switch len(constants) {
	case 0:
		return s.pool.numbers[one]
	case 1:
		return s.pool.numbers[constants[0]]
	}
	half := len(constants) / 2
	return times(s.productOf(constants[:half]), s.productOf(constants[half:]))
}

// sumParts is sum for the parts of a network, where outside is the derivative by their product.
//
// The derivative by one part needs the counts of the others. So the hardest is summed last, when those are known, and
// the others are then summed once more.
func (s *search) sumParts(parts []network, outside *big.Int, share float64) (sums []sumOfPart, err error) {
	if len(parts) == 0 {
		return nil, nil
	}
	w := <-s.idle
	cells := 0.0
	for i := range parts {
		parts[i] = w.reordered(parts[i], 0, nil)
		cells += parts[i].cells
	}
	s.idle <- w
	hardest := 0
	for i, part := range parts {
		if part.cells > parts[hardest].cells {
			hardest = i
		}
	}
	sums = make([]sumOfPart, len(parts))
	for i, part := range parts {
		if i == hardest {
			continue
		}
		if sums[i], err = s.sumPart(part, nil, share*part.cells/cells); err != nil {
			return nil, err
		}
		outside = times(outside, sums[i].count)
	}
	if sums[hardest], err = s.sumPart(parts[hardest], outside, share*parts[hardest].cells/cells); err != nil {
		return nil, err
	}
	all := times(outside, sums[hardest].count)
	for i, part := range parts {
		if i != hardest && all != nil && all.Sign() != 0 && err == nil {
			_, err = s.sumPart(part, new(big.Int).Quo(all, sums[i].count), 0)
		}
	}
	return sums, err
}

// sumPart is sum for a connected network without constants.
func (s *search) sumPart(n network, outside *big.Int, share float64) (sum sumOfPart, err error) {
	w := <-s.idle
	p := s.plan(&w.graph, n)
	d, work := p.division, p.work
	if p.isTriedWhole {
		bytes := anyBytes
		if d != nil {
			bytes = s.Bytes
		}
		sum.count, err = w.count(n, s.mode, outside, bytes)
		work += int(n.cells * s.cellWork)
	}
	s.idle <- w
	if err := cmp.Or(err, s.spend(work)); err != nil {
		return sum, err
	}
	if sum.count != nil {
		sum.order = n.order
		s.advance(share)
		return sum, nil
	}
	var errs [2]error
	s.both(func(i int) {
		sum.cases[i], errs[i] = s.sum(d.cases[i], outside, share*(d.cases[i].cells+1)/(d.cells()+2))
	})
	if err := cmp.Or(errs[:]...); err != nil {
		return sum, err
	}
	sum.variable = d.variable
	sum.count = new(big.Int).Add(sum.cases[0].count, sum.cases[1].count)
	return sum, nil
}

// both calls do with 0 and with 1, side by side if a core is spare.
func (s *search) both(do func(int)) {
	select {
	case <-s.spare:
	default:
		do(0)
		do(1)
		return
	}
	ended := make(chan struct{})
	go func() {
		do(1)
		s.spare <- struct{}{}
		close(ended)
	}()
	do(0)
	s.spare <- struct{}{} // the other half may have a use for this core
	<-ended
	<-s.spare
}

// spend also returns the cause of the context.
func (s *search) spend(work int) error {
	if s.ctx.Err() != nil || s.Spend == nil {
		return context.Cause(s.ctx)
	}
	return s.Spend(work)
}

func (s *search) advance(share float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.done += share
	if s.Progress != nil && share > 0 {
		s.Progress(min(s.done, 1))
	}
}

// derivatives returns, by entry, the sum of those of all workers. The search must have ended.
func (s *search) derivatives() []big.Int {
	all := make([]big.Int, len(s.pool.numbers))
	for range s.Cores {
		for e, derivative := range (<-s.idle).derivatives {
			all[e].Add(&all[e], derivative)
		}
	}
	return all
}

package count

import (
	"context"
	"math"
	"sync/atomic"
	"time"
)

// Two workers race. Where both give the same answer, the first to finish wins. But from each recipe
// one seed draws other solutions. For draws, the winner is therefore the
// recipe that takes the fewest steps, which does not depend on timing.

// headStart lets the quick search finish small formulas before a second core is woken.
const headStart = 2 * time.Millisecond

// An outcome is how a worker has ended.
type outcome struct {
	*result
	err error
}

// start runs both workers, each of which sends one outcome.
func (r *recipes) start() (quick, thorough <-chan outcome) {
	return startWorker(r.quickWorker), startWorker(func() (*result, error) {
		select {
		case <-time.After(headStart):
			return r.thoroughWorker()
		case <-r.ctx.Done():
			return nil, context.Cause(r.ctx)
		}
	})
}

func startWorker(work func() (*result, error)) <-chan outcome {
	ended := make(chan outcome, 1)
	go func() {
		result, err := work()
		ended <- outcome{result, err}
	}()
	return ended
}

// first returns the first result that is found, or else the last error. It does not wait for the other worker.
func (r *recipes) first() (*result, error) {
	quick, thorough := r.start()
	var first outcome
	other := quick
	select {
	case first = <-quick:
		other = thorough
	case first = <-thorough:
	}
	if first.err == nil {
		return first.result, nil
	}
	second := <-other
	return second.result, second.err
}

// cheapest waits for as much of both workers as it takes to tell which is cheaper. A tie goes to the quick one.
func (r *recipes) cheapest(quickWorker, thoroughWorker <-chan outcome) (*result, error) {
	quick := <-quickWorker
	if quick.err == nil && quick.cost <= r.shrinkCost() {
		return quick.result, nil
	}
	thorough := <-thoroughWorker
	if r.ctx.Err() != nil { // the cheaper worker may be one that was stopped
		return nil, context.Cause(r.ctx)
	}
	if quick.beats(thorough) {
		return quick.result, nil
	}
	return thorough.result, thorough.err
}

// beats reports whether o has a result, and the other has none that is cheaper.
func (o outcome) beats(other outcome) bool {
	return o.err == nil && (other.err != nil || o.cost <= other.cost)
}

// A leastCost is the least cost at which a search has finished. The nil one is never exceeded.
type leastCost struct{ cost atomic.Int64 }

func newLeastCost() *leastCost {
	l := &leastCost{}
	l.cost.Store(math.MaxInt64)
	return l
}

func (l *leastCost) exceededBy(cost int) bool { return l != nil && int64(cost) > l.cost.Load() }

func (l *leastCost) lowerTo(cost int) {
	for l != nil {
		old := l.cost.Load()
		if old <= int64(cost) || l.cost.CompareAndSwap(old, int64(cost)) {
			return
		}
	}
}

package count

import (
	"context"
	"math/big"
	"time"
)

// One more constraint, or a few hidden variables, can make a formula far harder. Its upper bound is then worse than
// that of the whole, which holds for it too. So a count that is in trouble has the whole estimated beside it.

// wholeDelayParts lets a count have both cores for one part in so many of the time until its deadline.
const wholeDelayParts = 3

// estimateWhole starts that work. The function that it returns ends it, and takes account of what has been found.
func (b *bounder) estimateWhole(ctx context.Context, options Options) (finish func()) {
	whole := options.Whole
	if whole == nil || b.deadline.IsZero() {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		if b.awaitTrouble(ctx) {
			own := Options{Memory: options.Memory, Hidden: whole.Hidden, Cardinalities: whole.Cardinalities}
			b.narrow(Bounds{AtLeast: new(big.Int), AtMost: Estimate(ctx, whole.Clauses, own).AtMost})
		}
	}()
	return func() {
		cancel()
		<-ended
	}
}

// awaitTrouble waits until the count has had its time alone, and is not forecast to end before the deadline. It reports
// false if ctx ends first.
func (b *bounder) awaitTrouble(ctx context.Context) bool {
	wait := b.deadline.Sub(b.start) / wholeDelayParts
	for {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return false
		}
		if !b.endsInTime() {
			return true
		}
		wait = boundsPause
	}
}

func (b *bounder) endsInTime() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return len(b.forecasts) > 0 && b.forecasts[len(b.forecasts)-1].remaining < time.Until(b.deadline)
}

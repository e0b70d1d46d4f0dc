package count

import (
	"context"
	"math/big"
	"time"
)

// One more constraint, or a few hidden variables, can make a formula far harder. Its upper bound is then worse than
// that of the whole, which holds for it too. So once a count is in trouble, the whole is counted as well. The whole has
// all the cores for a trial, and whenever it is forecast to end in time. Otherwise the two share them.

const (
	// A count is left alone for 1/wholeDelayParts of the time until its deadline, or for 1/earlyDelayParts if it is
	// too wide for a forecast.
	wholeDelayParts = 3
	earlyDelayParts = 6
	// The trial of the whole lasts 1/wholeTrialParts of that time, since its first forecasts are far too long.
	wholeTrialParts = 3
)

// estimateWhole starts that work. The function that it returns waits for as long as the whole deserves the cores, ends
// the work, and takes account of what has been found. It must be called only once b.finishing is closed.
func (b *bounder) estimateWhole(ctx context.Context, options Options) (finish func()) {
	whole := options.Whole
	if whole == nil || b.deadline.IsZero() {
		return func() {}
	}
	ended := make(chan struct{})
	answering := make(chan struct{})
	go func() {
		defer close(ended)
		if !b.awaitTrouble(ctx) {
			return
		}
		own := Options{Memory: options.Memory, Hidden: whole.Hidden, Cardinalities: whole.Cardinalities}
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		other := newBounder(ctx, whole.Clauses, own)
		other.isWhole = true
		go func() {
			defer cancel()
			b.giveWay(ctx, other, answering)
		}()
		found, _ := other.run(ctx, whole.Clauses, own, nil) // the bounds hold at any limit
		b.narrow(Bounds{AtLeast: new(big.Int), AtMost: found.AtMost})
	}()
	return func() {
		close(answering)
		<-ended
	}
}

// awaitTrouble waits until the count is in trouble. It reports false if ctx ends first.
func (b *bounder) awaitTrouble(ctx context.Context) bool {
	for !b.isInTrouble() {
		select {
		case <-time.After(boundsPause):
		case <-ctx.Done():
			return false
		}
	}
	return ctx.Err() == nil
}

// isInTrouble reports whether the count has had its time alone, and is not forecast to end before the deadline.
func (b *bounder) isInTrouble() bool {
	alone := b.limit() / wholeDelayParts
	if isClosed(b.tooWide) {
		alone = b.limit() / earlyDelayParts
	}
	return isClosed(b.hopeless) || isClosed(b.finishing) || time.Since(b.start) >= alone && !b.endsInTime()
}

// giveWay pauses the count whenever the whole deserves the cores. It returns when ctx ends, or when the whole does not
// deserve them and answering is closed.
func (b *bounder) giveWay(ctx context.Context, whole *bounder, answering <-chan struct{}) {
	defer b.paused.Store(false)
	for ctx.Err() == nil {
		deserves := whole.deservesCores(b.limit() / wholeTrialParts)
		if !deserves && isClosed(answering) {
			return
		}
		b.paused.Store(deserves)
		time.Sleep(boundsPause)
	}
}

// deservesCores reports whether the count is forecast to end in time, or is on trial and may yet be.
func (b *bounder) deservesCores(trial time.Duration) bool {
	return b.endsInTime() || time.Since(b.start) < trial && !isClosed(b.hopeless) && !isClosed(b.tooWide)
}

func (b *bounder) endsInTime() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return len(b.forecasts) > 0 && b.forecasts[len(b.forecasts)-1].remaining < time.Until(b.deadline)
}

package count

import (
	"context"
	"time"
)

// Some formulas are so wide that no search will count them, and even to shrink one can take a minute. Bounds are then
// all that the caller will get, and they get better with each second. So the count is given a trial, after which it
// works only now and then, and the bounds have both cores.

const (
	// reachableWidth is several times the widest decomposition of a large feature model that has been counted.
	reachableWidth = 200
	// reachableBits is how far apart the bounds may be after the trial. Closer ones show that little is entangled.
	reachableBits = 128
	// While the formula is being shrunk, the trial lasts 1/shrinkingParts of the time until the deadline, since that
	// serves the bounds too.
	shrinkingParts = 3
	// shortestTrial gives the first bounds time to come.
	shortestTrial = 2 * time.Second
	// A count that is out of reach works for one boundsPause in partsOutOfReach.
	partsOutOfReach = 10
)

// restIfOutOfReach waits for the end of the trial. If the count of f is out of reach, it keeps it resting for most of
// the time, until ctx ends or the count has a forecast after all.
func (b *bounder) restIfOutOfReach(ctx context.Context, f formula, trial time.Duration) {
	if b.deadline.IsZero() || f.hidden != nil { // without its hidden variables, f may be small
		return
	}
	select {
	case <-time.After(max(trial, shortestTrial) - time.Since(b.start)):
	case <-ctx.Done():
	}
	if b.isOutOfReach(ctx, f) {
		b.onOutOfReach()
		b.rest(ctx)
	}
}

func (b *bounder) isOutOfReach(ctx context.Context, f formula) bool {
	best := b.bounds()
	return ctx.Err() == nil && !b.hasForecast() && best.AtMost.BitLen()-best.AtLeast.BitLen() > reachableBits &&
		decompose(ctx, f).width > reachableWidth && ctx.Err() == nil
}

func (b *bounder) rest(ctx context.Context) {
	for ctx.Err() == nil && !b.hasForecast() {
		b.resting.Store(true)
		time.Sleep((partsOutOfReach - 1) * boundsPause)
		b.resting.Store(false)
		time.Sleep(boundsPause)
	}
}

func (b *bounder) hasForecast() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return len(b.forecasts) > 0
}

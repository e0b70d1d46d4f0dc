package count

import (
	"context"
	"errors"
	"math"
	"math/big"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"spinal/internal/count/internal/buckets"
)

// Bucket elimination is the recipe for every purpose where the tree decomposition is narrow. Unlike a
// search, it knows roughly how much of its work is left.

const (
	// inSight is the share of the work from which bucket elimination no longer leaves a core to the search.
	inSight = 1.0 / 16
	// unforeseeable is the forecast for a decomposition that is too wide. A search may still end soon.
	unforeseeable time.Duration = math.MaxInt64
)

// startSumming counts by bucket elimination. The quick search makes way, unless the winner must not depend on timing.
func (r *recipes) startSumming() (*result, error) {
	if r.purpose != forDraws {
		close(r.summing)
	}
	return r.summed()
}

// summed counts the shrunk formula by bucket elimination.
func (r *recipes) summed() (*result, error) {
	f := r.shrunk()
	if r.purpose == forCounts && f.history.hasDefinitions() {
		f = shrink(r.ctx, r.simplified, false) // an eliminated variable would have no mark
	}
	start := time.Now()
	var claim sync.Once
	progress := func(done float64) {
		if done >= inSight {
			claim.Do(r.allCores.Lock)
		}
		r.foresee(remaining(time.Since(start), done))
		if r.progress != nil {
			r.progress(done)
		}
	}
	later := r.settings
	later.costBefore = r.shrinkCost() + r.briefSteps()
	found, err := sumBuckets(r.ctx, f, r.purpose, runtime.GOMAXPROCS(0), later, progress)
	claim.Do(r.allCores.Lock)
	r.allCores.Unlock()
	return found, err
}

// sharedBy returns on how many of some cores bucket elimination works, and the bytes for the tables of each. The cases
// depend on those, and draws on the cases. So for draws they depend on the memory alone.
func sharedBy(cores, bytes int, p purpose) (used, bytesEach int) {
	const leastBytes = 64 << 20 // smaller tables cost more cases than another core makes up for
	shares := buckets.LeastShares
	if p != forDraws {
		shares = max(min(cores, bytes/leastBytes), shares)
	}
	return min(cores, shares), bytes / shares
}

// sumBuckets does for f, which must have no hidden variables, what a purpose asks for. For counts it must have no
// eliminated ones either. The error is the cause of ctx, [ErrMemory], or errTooManySteps once the cost to beat is
// exceeded.
func sumBuckets(
	ctx context.Context, f formula, p purpose, cores int, settings settings, progress func(float64),
) (found *result, err error) {
	const nanosecondsOfStep = 20
	ready := forBuckets(ctx, f)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	var work atomic.Int64
	cost := func() int { return settings.costBefore + int(work.Load()/nanosecondsOfStep) }
	options := buckets.Options{Progress: progress, Tuning: settings.tuning}
	options.Cores, options.Bytes = sharedBy(cores, settings.tableBytes, p)
	options.Spend = func(more int) error {
		work.Add(int64(more))
		if settings.toBeat.exceededBy(cost()) {
			return errTooManySteps
		}
		return nil
	}
	found = &result{count: new(big.Int), history: f.history}
	switch p {
	case forTotal:
		found.count, err = buckets.Count(ctx, ready, options)
	case forCounts:
		err = found.sumForEach(ctx, f, ready, options)
	case forDraws:
		err = found.sumForDraws(ctx, ready, options)
	}
	if errors.Is(err, buckets.ErrMemory) {
		return nil, ErrMemory
	}
	if err != nil {
		return nil, err
	}
	found.count = new(big.Int).Lsh(found.count, f.free)
	found.cost = cost()
	settings.toBeat.lowerTo(found.cost)
	return found, nil
}

// sumForEach sets r.perVariable, and the count without the free variables of f.
func (r *result) sumForEach(ctx context.Context, f formula, ready buckets.Formula, options buckets.Options) error {
	total, counts, err := buckets.PerVariable(ctx, ready, len(f.history.names), options)
	if err != nil {
		return err
	}
	for i := range counts {
		counts[i].Lsh(&counts[i], f.free)
	}
	r.count = total
	r.perVariable = f.history.extendCounts(counts, nil, new(big.Int).Lsh(total, f.free))
	return nil
}

// sumForDraws sets r.sampler and the count, unless there is no solution.
func (r *result) sumForDraws(ctx context.Context, ready buckets.Formula, options buckets.Options) error {
	found, err := buckets.NewSampler(ctx, ready, options)
	if found != nil {
		r.count = found.Count()
		r.sampler = &sampler{found, ready.Clauses.Vars}
	}
	return err
}

// remaining returns how long the rest of some work takes, at the pace of the share that is done.
func remaining(elapsed time.Duration, done float64) time.Duration {
	rest := float64(elapsed) * (1 - done) / done
	if rest < float64(unforeseeable) {
		return time.Duration(rest)
	}
	return unforeseeable
}

func (r *recipes) foresee(remaining time.Duration) {
	if r.forecast != nil {
		r.forecast(remaining)
	}
}

// awaitCore waits while bucket elimination has all the cores.
func (r *recipes) awaitCore() {
	r.allCores.Lock()
	defer r.allCores.Unlock()
}

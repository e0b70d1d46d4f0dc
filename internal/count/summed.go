package count

import (
	"math"
	"runtime"
	"sync"
	"time"
)

// Bucket elimination is the recipe for a total where the tree decomposition is narrow. Unlike a search, it
// knows roughly how much of its work is left.

const (
	// inSight is the share of the work from which bucket elimination no longer leaves a core to the search.
	inSight = 1.0 / 16
	// unforeseeable is the forecast for a decomposition that is too wide. A search may still end soon.
	unforeseeable time.Duration = math.MaxInt64
)

// startSumming tells the quick search to make way, and then counts by bucket elimination.
func (r *recipes) startSumming() (*result, error) {
	close(r.summing)
	return r.summed()
}

// summed counts the shrunk formula by bucket elimination.
func (r *recipes) summed() (*result, error) {
	f := r.shrunk()
	e := r.decomposition()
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
	cores, limits := r.settings.factors.sharedBy(runtime.GOMAXPROCS(0))
	count, err := sumBuckets(r.ctx, f, e, cores, limits, progress)
	claim.Do(r.allCores.Lock)
	r.allCores.Unlock()
	if err != nil {
		return nil, err
	}
	return &result{count: count}, nil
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

package count

import (
	"math"
	"runtime"
	"sync"
	"time"
)

// Bucket elimination is the recipe for a total, and for draws, where the tree decomposition is narrow. Unlike a
// search, it knows roughly how much of its work is left.

const (
	// inSight is the share of the work from which bucket elimination no longer leaves a core to the search.
	inSight = 1.0 / 16
	// unforeseeable is the forecast for a decomposition that is too wide. A search may still end soon.
	unforeseeable time.Duration = math.MaxInt64
)

// startSumming counts by bucket elimination. The quick search makes way, unless the winner must not depend on timing.
func (r *recipes) startSumming() (*result, error) {
	if r.purpose == forTotal {
		close(r.summing)
	}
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
	cores, settings := r.summingSettings()
	found, err := sumBuckets(r.ctx, f, e, cores, settings, progress)
	claim.Do(r.allCores.Lock)
	r.allCores.Unlock()
	return found, err
}

// summingSettings also returns how many cores to use. The cases depend on the size of the factors, and draws on the
// cases. So for draws that size is the same on every machine.
func (r *recipes) summingSettings() (int, settings) {
	later := r.settings
	later.costBefore = r.shrinkCost() + r.briefSteps()
	if r.purpose == forDraws {
		return min(runtime.GOMAXPROCS(0), coresOfLimits), later
	}
	cores, limits := later.factors.sharedBy(runtime.GOMAXPROCS(0))
	later.factors = limits
	return cores, later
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

package count

import (
	"math"
	"slices"
	"time"
)

// The first forecasts of bucket elimination can be thousands of times too long, since its first cases are often the
// largest. So a forecast is taken to go on falling as it lately has, by a power of the time.

const (
	// forecastMargin is how many times the time that is left a count must need to be hopeless.
	forecastMargin = 4
	// No count is hopeless before 1/trialParts of its time is over, which leaves a search its chance.
	trialParts = 5
	// The fall of the forecasts is measured over the latest 1/lateParts of the time.
	lateParts = 3
	// A forecast is kept if it comes later than the one before by 1/forecastSpacing of the time.
	forecastSpacing = 16
)

// A forecast says, some time after the start of a count, how long that will still take.
type forecast struct{ elapsed, remaining time.Duration }

// forecasts are those of one count, in their order.
type forecasts []forecast

func (past forecasts) with(f forecast) forecasts {
	if len(past) > 0 && f.elapsed-past[len(past)-1].elapsed < f.elapsed/forecastSpacing {
		return past
	}
	return append(past, f)
}

// hopeless reports whether the latest forecast would still be far too long at the limit.
func (past forecasts) hopeless(limit time.Duration) bool {
	now := past[len(past)-1]
	if now.elapsed < limit/trialParts {
		return false
	}
	for _, earlier := range slices.Backward(past) {
		if earlier.elapsed > now.elapsed-now.elapsed/lateParts {
			continue
		}
		power := min(logRatio(now.remaining, earlier.remaining)/logRatio(now.elapsed, earlier.elapsed), 0)
		atLimit := float64(now.remaining) * math.Exp(power*logRatio(limit, now.elapsed))
		return atLimit > forecastMargin*float64(limit-now.elapsed)
	}
	return false
}

func logRatio(a, b time.Duration) float64 { return math.Log(float64(a) / float64(b)) }

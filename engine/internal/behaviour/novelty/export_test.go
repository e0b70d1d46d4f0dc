package novelty

import (
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"
)

// Paced is [InNetwork] at another pace.
func Paced(
	m *reduce.Model, tested []sets.Valuation, allowed reach.Shortcuts, headStart, placesPerState int,
) ([]Entry, reach.Effort) {
	return inNetwork(m, tested, allowed, pace{headStart, placesPerState})
}

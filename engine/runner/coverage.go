package runner

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// coverage returns the transitions that the results cover, and those that the product adds and they
// miss. A transition is missed if one of the tests that were run here was meant to cover it. Unless they
// are replays, it is also missed if none of all the tests was, as may happen with an outdated plan.
// No test may still be running.
func (s *spec) coverage(all, here []test, results []Result, replay bool) (covered, missed []models.Transition) {
	meantAnywhere := s.meantToCover(all)
	meantHere := s.meantToCover(here)
	done := s.coveredBy(results)
	for i, t := range s.model.Transitions {
		_, isAdded := slices.BinarySearch(s.added, int32(i))
		leftOut := !meantAnywhere[i] && !replay
		switch {
		case done[i]:
			covered = append(covered, t)
		case isAdded && (meantHere[i] || leftOut):
			missed = append(missed, t)
		}
	}
	return covered, missed
}

// meantToCover marks the transitions that the planned steps of the tests cover.
func (s *spec) meantToCover(tests []test) []bool {
	marks := s.product.Marks()
	for _, t := range tests {
		s.product.Cover(t.steps, marks)
	}
	return marks
}

// coveredBy marks the transitions that what really happened covers.
func (s *spec) coveredBy(results []Result) []bool {
	marks := s.product.Marks()
	for _, r := range results {
		steps := make([]system.Action, len(r.Trace))
		for i, action := range r.Trace {
			steps[i], _ = s.Find(action) // one that is unknown becomes a tau, where the trace ends
		}
		s.product.Cover(steps, marks)
	}
	return marks
}

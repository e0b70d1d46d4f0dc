package runner

import (
	"slices"

	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A coverage is kept up as the tests run, so that they need not be kept, and nothing is left to do at a limit.
type coverage struct {
	*spec
	// meant has the planned steps of all tests, meantHere those of this shard, and done what really happened.
	meant, meantHere, done *plan.Record
}

func newCoverage(s *spec) coverage {
	p := s.product
	return coverage{spec: s, meant: p.NewRecord(), meantHere: p.NewRecord(), done: p.NewRecord()}
}

// plan records what a test is meant to cover.
func (c coverage) plan(t test, isHere bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.meant.Add(t.steps)
	if isHere {
		c.meantHere.Add(t.steps)
	}
}

// add records what has happened in a test.
func (c coverage) add(trace models.Trace) {
	steps := c.numbered(trace)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.done.Add(steps)
}

// addRecorded records both for a test of an earlier run.
func (c coverage) addRecorded(result Result) {
	if !result.Outdated {
		c.plan(test{steps: c.numbered(result.Test)}, true)
		c.add(result.Trace)
	}
}

func (c coverage) numbered(trace models.Trace) []system.Action {
	steps := make([]system.Action, len(trace))
	for i, action := range trace {
		steps[i], _ = c.Find(action) // one that is unknown becomes a tau, where the trace ends
	}
	return steps
}

// transitions returns those that are covered, and those that the product adds and that are missed. A transition is
// missed if one of the tests of this shard was meant to cover it. Unless they are replays, it is also missed if none
// of all the tests was, as may happen with an outdated plan. No test may still be running.
func (c coverage) transitions(replay bool) (covered, missed []models.Transition) {
	for index, t := range c.model.Transitions {
		i := int32(index)
		_, isAdded := slices.BinarySearch(c.added, i)
		leftOut := !c.meant.Has(i) && !replay
		switch {
		case c.done.Has(i):
			covered = append(covered, t)
		case isAdded && (c.meantHere.Has(i) || leftOut):
			missed = append(missed, t)
		}
	}
	return covered, missed
}

package engine

import (
	"slices"

	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// Each edit of a model adds tests and takes none away. So a product's tests would grow for ever, and with them what a
// later edit runs again. The kept tests therefore have a limit, in actions:
//
//	spareActions + mostGrowth × the actions of the product's tests from scratch
//
// If an edit needs new tests while the kept ones are over it, the oldest are dropped until half the limit is left.
// Whatever the guarantee needed of those is planned again.
const (
	mostGrowth   = 4
	spareActions = 1000
)

// A stepWriter writes the tests for what a product adds to the earlier products of a plan.
type stepWriter struct {
	PlanOptions
	projection *plan.Projection
	earlier    []*plan.Projection
	// scratch is 0 until it is needed: see fromScratch.
	scratch int
}

// step returns what becomes of the product's tests of last time, and the tests that are needed beside those. It leaves
// the product itself to the caller.
func (w *stepWriter) step(lastTime []plan.EarlierTest) (models.PlanStep, Guarantee) {
	kept, again := w.projection.Review(lastTime)
	added, guarantee := w.beyond(slices.Concat(kept, again))
	if length := actionsIn(kept); len(added) > 0 && length > spareActions {
		if most := spareActions + mostGrowth*w.fromScratch(); length > most {
			for ; length > most/2; kept = kept[1:] {
				length -= len(kept[0])
			}
			added, guarantee = w.beyond(slices.Concat(kept, again))
		}
	}
	if len(lastTime) == 0 && len(w.earlier) == 0 {
		w.scratch = actionsIn(added)
	}
	step := models.PlanStep{Tests: []models.Trace{}, Kept: w.asTheyPassed(kept, lastTime)}
	for _, test := range slices.Concat(again, added) {
		step.Tests = append(step.Tests, w.projection.Trace(test))
	}
	return step, guarantee
}

// asTheyPassed returns the kept tests with what is known of them from last time.
func (w *stepWriter) asTheyPassed(kept [][]system.Action, lastTime []plan.EarlierTest) (tests []models.KeptTest) {
	byTest := map[string]plan.EarlierTest{}
	for _, t := range lastTime {
		byTest[t.Test.String()] = t
	}
	for _, steps := range kept {
		test := w.projection.Trace(steps)
		last := byTest[test.String()]
		tests = append(tests, models.KeptTest{Test: test, Trace: last.Trace, Setup: last.Setup})
	}
	return tests
}

// beyond returns the tests that are needed beside the given ones, and what all show together.
func (w *stepWriter) beyond(given [][]system.Action) ([][]system.Action, Guarantee) {
	tests, guarantee := w.tests(w.projection, w.earlier, given)
	return plan.Beyond(given, tests), guarantee
}

// fromScratch returns how many actions the tests would have if nothing had been tested before.
func (w *stepWriter) fromScratch() int {
	if w.scratch == 0 {
		options := w.PlanOptions
		if len(w.earlier) > 0 {
			options.ExtraStates = 0 // the step has none either
		}
		tests, _ := options.tests(w.projection, nil, nil)
		w.scratch = actionsIn(tests)
	}
	return w.scratch
}

func actionsIn(tests [][]system.Action) (actions int) {
	for _, test := range tests {
		actions += len(test)
	}
	return actions
}

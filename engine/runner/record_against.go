package runner

import (
	"slices"

	"spinal/models"
)

// Against compares the record with an earlier one, which may be of another model. A test is newly failing if it fails,
// and did not fail or was not there before. It is fixed if it failed before, and passes.
//
// The next plan repeats a walk that has failed as a planned test, which has an id of its own. So a new test also counts
// as having failed before if it goes the way of such a walk, unless the walk itself has been run again.
func (r *Record) Against(baseline *Record) (newlyFailing, fixed []TestID) {
	before, now := baseline.verdicts(), r.verdicts()
	walks := baseline.failedWalks(now)
	listed := map[TestID]bool{}
	for _, step := range r.steps {
		key := keyOf(step.whole)
		for _, t := range step.tests {
			verdict, wasThere := before[t.ID]
			failedBefore := verdict == Fail || !wasThere && slices.ContainsFunc(walks[key], t.repeats)
			switch {
			case listed[t.ID]:
			case t.Verdict == Fail && !failedBefore:
				listed[t.ID] = true
				newlyFailing = append(newlyFailing, t.ID)
			case t.Verdict == Pass && failedBefore && now[t.ID] != Fail:
				listed[t.ID] = true
				fixed = append(fixed, t.ID)
			}
		}
	}
	return newlyFailing, fixed
}

// NewlyBroken returns the products that are broken, and were not or were not there in an earlier record. Each is as
// [ProductRun.Product] has it.
func (r *Record) NewlyBroken(baseline *Record) (products []models.Product) {
	isKnown := map[productKey]bool{}
	for _, step := range baseline.steps {
		if step.Broken != "" {
			isKnown[keyOf(step.whole)] = true
		}
	}
	for _, step := range r.steps {
		if key := keyOf(step.whole); step.Broken != "" && !isKnown[key] {
			isKnown[key] = true
			products = append(products, step.product)
		}
	}
	return products
}

// verdicts has that of each test. One that is there twice has failed if it has once.
func (r *Record) verdicts() map[TestID]Verdict {
	verdicts := map[TestID]Verdict{}
	for _, step := range r.steps {
		for _, t := range step.tests {
			if verdicts[t.ID] != Fail {
				verdicts[t.ID] = t.Verdict
			}
		}
	}
	return verdicts
}

// failedWalks returns them by product, without those that a later run has.
func (r *Record) failedWalks(later map[TestID]Verdict) map[productKey][]recordedTest {
	walks := map[productKey][]recordedTest{}
	for _, step := range r.steps {
		key := keyOf(step.whole)
		for _, t := range step.tests {
			if _, isThere := later[t.ID]; t.Walk && t.Verdict == Fail && !isThere {
				walks[key] = append(walks[key], t)
			}
		}
	}
	return walks
}

// repeats reports whether a test is planned to go where a walk has failed. If that was by a forbidden observation, the
// test has an allowed one in its place.
func (t recordedTest) repeats(walk recordedTest) bool {
	way := walk.Replay
	if t.Walk || t.Kept || len(t.Test) < len(way) {
		return false
	}
	if walk.Allowed != nil {
		way = way[:len(way)-1]
		if !t.Test[len(way)].IsObservation() {
			return false
		}
	}
	return slices.Equal(t.Test[:len(way)], way)
}

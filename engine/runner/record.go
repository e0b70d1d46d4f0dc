package runner

import (
	"encoding/json"
	"slices"

	"spinal/engine"
	"spinal/models"
)

// A Record is what has been run: each test with its whole product, its trace and its verdict. A [Recorder] writes one,
// [ReadRecord] reads it, and [AddUp] joins several.
type Record struct {
	// File is where it was read from, if anywhere.
	File string
	// Label says which version of the program was tested.
	Label string
	// Model, Harness and Plan identify those. Harness is empty if there was none, and Model if the run never began.
	Model, Harness, Plan models.Digest
	// IsSeries is false for the record of one [Run].
	IsSeries bool
	// Unfinished says why the run did not come to its end. It is empty if it did.
	Unfinished string
	// Notes are those of the [Recorder].
	Notes json.RawMessage

	shards shardSet
	// isStale says that the plan was made for another model.
	isStale bool
	due     []dueLine
	steps   []*recordedStep
}

// A shardSet is some of the shards of a plan. The zero value is the plan without shards.
type shardSet struct {
	// Numbers count from 1, and are in order.
	Numbers []int `json:"numbers"`
	Of      int   `json:"of"`
}

func (s shardSet) isWhole() bool { return s.Of == len(s.Numbers) }

func (s shardSet) has(number int) bool { return s.isWhole() || slices.Contains(s.Numbers, number) }

func (s shardSet) includes(other shardSet) bool {
	lacks := func(number int) bool { return !s.has(number) }
	return s.isWhole() || !other.isWhole() && !slices.ContainsFunc(other.Numbers, lacks)
}

func (s shardSet) meets(other shardSet) bool {
	return other.isWhole() || slices.ContainsFunc(other.Numbers, s.has)
}

// A recordedStep is the run of one product.
type recordedStep struct {
	// product is as the run was given it, and whole has all its features. That is nil if its tests could not be made.
	product, whole models.Product
	tested         []models.Product
	stepSettings
	stepTrouble
	tests []recordedTest
}

// stepSettings are known before the tests are run.
type stepSettings struct {
	// Guarantee is what the planned tests of all shards show together, or nil.
	Guarantee *guaranteeLine `json:"guarantee,omitempty"`
	Replay    bool           `json:"replay,omitempty"`
	Hurried   bool           `json:"hurried,omitempty"`
	KeptFrom  string         `json:"kept_from,omitempty"`
	WalkRoom  int            `json:"walk_room,omitempty"`
}

// A stepTrouble is what has gone wrong with a product as a whole.
type stepTrouble struct {
	Broken    string `json:"broken,omitempty"`
	BrokenLog string `json:"log,omitempty"`
	Err       string `json:"error,omitempty"`
}

type recordedTest struct {
	Result
	setup models.Digest
}

// Earlier returns what the record has for [engine.PlanOptions.Since]. The model b may have changed.
//
// A test counts as not passed if the run did not get to it, or if the target now has another setup for it. If the
// target is nil, that is left to the next run. Of the walks, only those that have failed are there.
func (r *Record) Earlier(b *models.Behaviour, target *Target) ([]engine.EarlierProduct, error) {
	products := []engine.EarlierProduct{}
	for _, step := range r.steps {
		if step.whole != nil {
			products = append(products, step.earlier())
		}
	}
	products, err := r.withDue(products)
	if err != nil || target == nil {
		return products, err
	}
	for _, product := range products {
		today := target.setupFor(b, product.Product)
		for i, t := range product.Tests {
			product.Tests[i].Passed = t.Passed && today.keeps(t.Test, t.Setup)
		}
	}
	return products, nil
}

func (step *recordedStep) earlier() engine.EarlierProduct {
	product := engine.EarlierProduct{Product: step.whole}
	for _, t := range step.tests {
		test := engine.EarlierTest{Test: t.Test, Trace: t.Trace, Passed: t.Verdict == Pass, Setup: t.setup}
		switch {
		case t.Walk && t.Verdict != Fail:
			continue
		case t.Walk:
			test.Test = t.Replay
		case step.Broken != "":
			test.Passed = false // a server may have crashed after any of the tests
		}
		product.Tests = append(product.Tests, test)
	}
	return product
}

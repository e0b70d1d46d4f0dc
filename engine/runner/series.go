package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"spinal/engine"
	"spinal/models"
)

// A Series is the result of [RunAll].
type Series struct {
	Runs []ProductRun
	// Stopped is the error that cut the series short, or nil if it came to its end.
	Stopped error
	// Unplanned has, for a plan of another model, the transitions that some product reaches and none of the plan does.
	Unplanned []models.Transition
}

// A ProductRun is what happened to one product of a series.
type ProductRun struct {
	Product models.Product
	// Report is never nil. It is empty if the product was not run.
	Report *Report
	// Skipped says that the product had no tests, or none in this shard. It was not even built then, nor is one whose
	// tests are all kept.
	Skipped bool
	// Err is the error that [Run] would have returned, other than that of the context. Report has the results so far.
	Err error
}

// RunAll is [Run] for one product after another, such as the steps of a plan. Their tests are numbered
// as one list, and shards divide the whole. What goes wrong with one product does not stop the others.
// If ctx ends, RunAll returns both the results so far and the error, which is also in [Series.Stopped].
func RunAll(ctx context.Context, b *models.Behaviour, target Target, products []Options) (*Series, error) {
	return Recorder{}.RunAll(ctx, b, target, products)
}

// Outcome is that of the report, but never holds after an error.
func (r ProductRun) Outcome() engine.Outcome {
	if r.Err != nil && !r.Report.fails() {
		return engine.Undecided
	}
	return r.Report.Outcome()
}

// Reason says why the outcome is undecided. It is empty if the product holds or fails.
func (r ProductRun) Reason() string {
	if r.Err != nil && !r.Report.fails() {
		return r.Err.Error()
	}
	return r.Report.Reason()
}

// Outcome returns what the series shows as a whole. It fails if a product does. Otherwise it holds,
// unless [Series.Reason] gives a reason why it is undecided.
func (s *Series) Outcome() engine.Outcome {
	switch {
	case s.fails():
		return engine.Fails
	case s.Reason() != "":
		return engine.Undecided
	}
	return engine.Holds
}

// Err returns what kept the series from an answer, or nil. That is the first of these:
//
//  1. a product's error that wraps [engine.ErrInternal], after which nothing is an answer;
//  2. the error that stopped the series, unless that is only [ErrIncomplete];
//  3. the first error of a product, unless some product fails, which is an answer whatever the others do.
func (s *Series) Err() error {
	var first error
	for _, r := range s.Runs {
		if errors.Is(r.Err, engine.ErrInternal) {
			return r.Err
		}
		first = cmp.Or(first, r.Err)
	}
	switch {
	case s.Stopped != nil && !errors.Is(s.Stopped, ErrIncomplete):
		return s.Stopped
	case s.fails():
		return nil
	}
	return first
}

func (s *Series) fails() bool {
	return slices.ContainsFunc(s.Runs, func(r ProductRun) bool { return r.Report.fails() })
}

// Reason says why the outcome is undecided: the series was cut short, had no tests, or has a product
// with tests that is undecided. It is empty if the series holds or fails.
func (s *Series) Reason() string {
	if s.fails() {
		return ""
	}
	if s.Stopped != nil || !slices.ContainsFunc(s.Runs, func(r ProductRun) bool { return !r.Skipped }) {
		return (&Report{Stopped: s.Stopped}).Reason()
	}
	for i, r := range s.Runs {
		if reason := r.Reason(); reason != "" && !r.Skipped {
			return fmt.Sprintf("product %d: %s", i+1, reason)
		}
	}
	return ""
}

// Coverage returns the transitions that some product covered, and those that one missed and none covered, or
// that are unplanned.
func (s *Series) Coverage() (covered, missed []models.Transition) {
	listed := map[models.Transition]bool{}
	unlisted := func(transitions []models.Transition) (fresh []models.Transition) {
		for _, t := range transitions {
			if !listed[t] {
				listed[t] = true
				fresh = append(fresh, t)
			}
		}
		return fresh
	}
	for _, r := range s.Runs {
		covered = append(covered, unlisted(r.Report.Covered)...)
	}
	for _, r := range s.Runs {
		missed = append(missed, unlisted(r.Report.Missed)...)
	}
	return covered, append(missed, unlisted(s.Unplanned)...)
}

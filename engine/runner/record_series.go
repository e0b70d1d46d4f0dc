package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"spinal/engine"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// ErrIncomplete is wrapped by the [Series.Stopped] of a record that lacks a shard, or is unfinished.
var ErrIncomplete = errors.New("not all tests are recorded")

// CheckModel returns an error if the record is of another model than b.
func (r *Record) CheckModel(b *models.Behaviour) error {
	model, err := engine.DigestOf(b)
	if err == nil && r.Model != "" && r.Model != model {
		const message = "the record is of another model than %s; spinal run --since tests what has changed"
		return models.Position{File: r.File}.Errorf(message, cmp.Or(b.File, "this one"))
	}
	return err
}

// Series returns what the run has returned, or what one run would have for a sum. The record must be of the model b.
func (r *Record) Series(ctx context.Context, b *models.Behaviour) (_ *Series, err error) {
	defer halt.Catch(&err)
	halt.Check(r.CheckModel(b))
	series := &Series{Stopped: r.gaps()}
	f := newFamily(ctx, b)
	var products []models.Product
	for _, step := range r.steps {
		series.Runs = append(series.Runs, step.run(f, r.isStale, series.Stopped))
		if step.whole != nil {
			products = append(append(products, step.tested...), step.product)
		}
	}
	if r.isStale && r.IsSeries {
		series.Unplanned = f.unreachedBy(products)
	}
	return series, nil
}

// gaps returns an error that says what the record lacks, or nil.
func (r *Record) gaps() error {
	const shownShards = 10
	var gaps, missing []string
	absent := r.shards.Of - len(r.shards.Numbers)
	for number := 1; len(missing) < min(absent, shownShards); number++ {
		if !r.shards.has(number) {
			missing = append(missing, fmt.Sprintf("%d/%d", number, r.shards.Of))
		}
	}
	switch list := strings.Join(missing, ", "); {
	case absent == 1:
		gaps = append(gaps, "shard "+list+" is missing")
	case absent > shownShards:
		gaps = append(gaps, fmt.Sprintf("the shards %s and %d more are missing", list, absent-shownShards))
	case absent > 1:
		gaps = append(gaps, "the shards "+list+" are missing")
	}
	if r.Unfinished != "" {
		gaps = append(gaps, r.whyUnfinished())
	}
	if gaps == nil {
		return nil
	}
	return fmt.Errorf("%w: %s", ErrIncomplete, strings.Join(gaps, "; "))
}

// run returns what has happened to the product. Its coverage is worked out again, since that of shards does not add up.
func (step *recordedStep) run(f *family, isStale bool, gaps error) ProductRun {
	report := &Report{
		Results:   make([]Result, 0, len(step.tests)),
		Stopped:   gaps,
		Broken:    step.Broken,
		BrokenLog: step.BrokenLog,
		KeptFrom:  step.KeptFrom,
		Hurried:   step.Hurried,
	}
	results := &collector{report: report, room: step.WalkRoom}
	for _, t := range step.tests {
		results.list(t.Result)
	}
	results.sort()
	if step.whole != nil && (!isStale || f.has(step.product)) {
		c := newCoverage(f.specOf(step.product, step.tested))
		for _, t := range step.tests {
			halt.Poll(f.ctx)
			c.addRecorded(t.Result)
		}
		report.Covered, report.Missed = c.transitions(step.Replay)
	}
	ranWhole := gaps == nil && step.stepTrouble == stepTrouble{}
	if ranWhole && !step.Replay && report.Count(Inconclusive) == 0 {
		report.Guarantee = step.Guarantee.guarantee()
	}
	run := ProductRun{Product: step.product, Report: report, Err: report.errOutdated()}
	run.Skipped = ranWhole && len(step.tests) == 0
	if step.Err != "" {
		run.Err = errors.New(step.Err)
	}
	return run
}

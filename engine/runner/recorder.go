package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"spinal/engine"
	targets "spinal/engine/internal/session"
	"spinal/models"
)

// A Recorder runs tests as [Run] and [RunAll] do, and writes a [Record] of them.
type Recorder struct {
	// To gets one Write for each line, as soon as that is known. So after a crash it has every finished test. The first
	// Write has all the tests that are due, so an earlier record can give way to it. If To is nil, nothing is recorded.
	To io.Writer
	// Label says which version of the program is tested.
	Label string
	// Notes are any JSON that the record is to keep.
	Notes json.RawMessage
}

// Run is [Run] with a record. It also returns both a report and an error if that could not be written.
func (r Recorder) Run(ctx context.Context, b *models.Behaviour, target Target, options Options) (*Report, error) {
	source, err := targets.Source(target, b)
	if err != nil {
		return nil, err
	}
	recording, err := r.begin(ctx, b, target, []Options{options}, false)
	if err != nil {
		return nil, err
	}
	report, err := runSource(ctx, b, opened{source, target}, options, recording)
	if report == nil {
		return nil, errors.Join(err, recording.end(err))
	}
	return report, cmp.Or(recording.end(report.Stopped), err)
}

// RunAll is [RunAll] with a record. It also returns both a series and an error if that could not be written.
func (r Recorder) RunAll(ctx context.Context, b *models.Behaviour, target Target, products []Options) (*Series, error) {
	source, err := targets.Source(target, b)
	if err != nil {
		return nil, err
	}
	recording, err := r.begin(ctx, b, target, products, true)
	if err != nil {
		return nil, err
	}
	series := runSeries(ctx, b, opened{source, target}, products, recording)
	return series, cmp.Or(recording.end(series.Stopped), series.Stopped)
}

// A recording is a record that is being written. A nil one records nothing. It is for one goroutine at a time.
type recording struct {
	writer *recordWriter
	// setup is that of the current product.
	setup *setup
}

func (r Recorder) begin(
	ctx context.Context, b *models.Behaviour, target Target, products []Options, isSeries bool,
) (*recording, error) {
	if r.To == nil {
		return nil, nil
	}
	model, err := engine.DigestOf(b)
	if err != nil {
		return nil, err
	}
	due, err := dueLinesOf(ctx, b, products)
	if err != nil {
		return nil, err
	}
	head := &Record{
		Label:    r.Label,
		Model:    model,
		Harness:  target.HarnessDigest(),
		Plan:     planDigest(products),
		IsSeries: isSeries,
		Notes:    r.Notes,
		isStale:  hasStalePlan(products),
		due:      due,
	}
	if len(products) > 0 && products[0].Shards > 1 {
		shard, shards := products[0].Shard, products[0].Shards
		if shard < 0 || shard >= shards {
			return nil, fmt.Errorf("there is no shard %d of %d, since they count from 0", shard, shards)
		}
		head.shards = shardSet{Numbers: []int{shard + 1}, Of: shards}
	}
	started := &recording{writer: newRecordWriter(r.To, head)}
	return started, describeWriting(started.writer.err)
}

// planDigest stands for all that decides which tests the shards share out.
func planDigest(products []Options) models.Digest {
	var h hasher
	for _, o := range products {
		h = hasher{}.text(h.sum()).product(o.Product)
		for _, tested := range o.Tested {
			h = h.product(tested)
		}
		for _, test := range o.givenTests() {
			h = h.trace(test)
		}
		h = h.text(fmt.Sprintln(len(o.Tested), len(o.Kept), o.Tests == nil, o.Replay, o.CoverageOnly, o.ExtraStates))
		if o.Walks > 0 {
			h = h.text(fmt.Sprintln(o.Walks, cmp.Or(o.WalkLength, DefaultWalkLength), o.Residual, o.Seed))
		}
	}
	return models.Digest(h.sum())
}

func describeWriting(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the record: %w", err)
}

// beginStep is for a product whose tests are about to be run.
func (r *recording) beginStep(of *run) {
	if r == nil {
		return
	}
	options := of.options
	r.setup = of.setup
	r.writer.step(&recordedStep{
		product: options.Product,
		whole:   append(models.Product{}, of.spec.whole...),
		tested:  options.Tested,
		stepSettings: stepSettings{
			Guarantee: guaranteeLineOf(options.Guarantee),
			Replay:    options.Replay,
			Hurried:   of.source.Hurried(),
			KeptFrom:  options.KeptFrom,
			WalkRoom:  options.WalkRoom,
		},
	})
}

func (r *recording) add(result Result) {
	if r != nil {
		r.writer.test(recordedTest{result, r.setup.of(result.Test)})
	}
}

// endStep is given the error that has kept the product from going on, if any.
func (r *recording) endStep(report *Report, err error) {
	if r == nil {
		return
	}
	trouble := stepTrouble{Broken: report.Broken, BrokenLog: report.BrokenLog}
	if err != nil {
		trouble.Err = err.Error()
	}
	r.writer.trouble(trouble)
}

// addUnprepared is for a product whose tests have not been made.
func (r *recording) addUnprepared(of ProductRun) {
	if r != nil {
		r.writer.step(&recordedStep{product: of.Product})
		r.endStep(of.Report, of.Err)
	}
}

// end is given what has cut the run short, if anything. It returns the first error in writing.
func (r *recording) end(stopped error) error {
	if r == nil {
		return nil
	}
	unfinished := ""
	if stopped != nil {
		unfinished = stopped.Error()
	}
	return describeWriting(r.writer.end(unfinished))
}

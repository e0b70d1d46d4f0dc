// Package runner runs the tests of a product, or of a whole plan, against a real program: a process, a TCP or HTTP
// server, a command-line tool, or a Go library.
//
// A [Target] says how to reach the program, and [ReadHarness] makes one from a harness file.
// [Target.WithHarness] sets the same without a file, and [Func] makes one of two Go functions. [Run] tests one product,
// and [RunAll] several, such as the [StepsOf] an [engine.Plan].
//
// A [Recorder] writes a [Record] of a run. [AddUp] joins those of shards, and [Record.Earlier] lets the next plan keep
// the tests that have passed.
//
// A [Command] needs no behaviour model: it builds or tests a product by itself, for [engine.FeatureModel.Blame].
//
// A verdict always comes from the specification. Where the program takes another allowed path than a
// test expects, the runner steers back, or calls the test inconclusive.
package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"spinal/engine"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// Options say which tests to run.
type Options struct {
	Product models.Product
	// Tested lists the products that have been tested already. The tests are for what Product adds.
	Tested []models.Product
	// Tests, if not nil, are run in place of those. One that is no trace of the product is [Result.Outdated].
	Tests []models.Trace
	// Kept has tests that have passed in an earlier run, whose label is KeptFrom. They count as passed, and their
	// transitions as covered, but they are not run. One is run after all if its setup is not that of the target, or if
	// the model forbids what happened in it.
	Kept     []models.KeptTest
	KeptFrom string
	// StalePlan says that the Tests are of a plan that was made for another model: see [Series.Unplanned]. If the
	// Product is no longer valid they are all outdated, and a Tested one that is not counts for nothing.
	StalePlan bool
	// Replay says that the Tests are of [Result.Replay]'s kind: one may end in a forbidden observation,
	// which any allowed one then stands for, and they are not meant to cover all that Product adds.
	Replay bool
	// CoverageOnly and ExtraStates are those of [engine.PlanOptions], for the tests that are made if Tests is nil.
	CoverageOnly bool
	ExtraStates  int
	// Guarantee is what the Tests show, if that is known. It is passed on to [Report.Guarantee].
	Guarantee *engine.Guarantee

	// Walks is how many random walks through the spinal suite to add.
	Walks int
	// WalkLength is how many steps each goes on for after its new action, by default [DefaultWalkLength].
	WalkLength int
	// Residual has them go through the residual suite instead.
	Residual bool
	// Seed settles their random choices.
	Seed uint64
	// WalkRoom, unless it is 0, bounds the walks of each verdict that [Report.Results] lists. Later ones are only
	// counted. A walk takes as much room as it has actions, and 20 more; ten times that if it does not pass.
	WalkRoom int

	// If Shards is above 1, only every Shards'th test is run, starting from test Shard, which counts from 0.
	// [RunAll] deals out whole products instead, if there are at least as many as shards.
	Shard, Shards int
	// Jobs is how many tests run side by side, by default one.
	Jobs int
}

func (o Options) keeps(test models.Trace) bool {
	return slices.ContainsFunc(o.Kept, func(kept models.KeptTest) bool { return slices.Equal(kept.Test, test) })
}

// givenTests returns the kept tests, and then the others.
func (o Options) givenTests() (tests []models.Trace) {
	for _, kept := range o.Kept {
		tests = append(tests, kept.Test)
	}
	return append(tests, o.Tests...)
}

// Run tests a program that implements one product of b. It is an error if the program cannot be
// started, or the server never reached; a failure of the harness's own commands is [Report.Broken].
// If ctx ends once the tests have begun, Run returns both the results so far and the error, which is also
// in [Report.Stopped]. It also returns both if some test is outdated and none fails: see [ErrOutdated].
// No process that it started is left when it returns, and no temporary folder.
func Run(ctx context.Context, b *models.Behaviour, target Target, options Options) (*Report, error) {
	return Recorder{}.Run(ctx, b, target, options)
}

// An opened target is a source of sessions.
type opened struct {
	session.Source
	target Target
}

// runSource is [Run] for a target that has been opened.
func runSource(
	ctx context.Context, b *models.Behaviour, source opened, options Options, record *recording,
) (*Report, error) {
	r, err := newRun(ctx, b, source, options, share{owner: testByTest})
	if err != nil {
		return nil, err
	}
	report, err := r.perform(record)
	if err != nil {
		return nil, err
	}
	return report, cmp.Or(report.Stopped, report.errOutdated())
}

// A run is the tests of one product.
type run struct {
	ctx     context.Context
	spec    *spec
	source  opened
	options Options
	setup   *setup
	queue   *queue
	// build prepares the program the first time that it is called, and then returns the same.
	build func() (session.Program, error)
}

// newRun makes the tests of a product.
//
// One operation on a large guard can take minutes, and cannot be interrupted. So the work is done aside, and at the
// end of ctx it is left to stop by itself. It has started no process.
func newRun(
	ctx context.Context, b *models.Behaviour, source opened, options Options, s share,
) (*run, error) {
	r := &run{ctx: ctx, source: source, options: options}
	r.build = sync.OnceValues(func() (session.Program, error) { return source.Prepare(ctx, options.Product) })
	done := make(chan error, 1)
	go func() { done <- halt.Try(func() { r.prepare(b, s) }) }()
	select {
	case err := <-done:
		return r, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (r *run) prepare(b *models.Behaviour, s share) {
	if r.options.StalePlan {
		f := newFamily(r.ctx, b)
		r.options.Tested = f.validAmong(r.options.Tested)
		if !f.has(r.options.Product) {
			r.prepareLost(b, s)
			return
		}
	}
	if o := &r.options; o.Tests == nil {
		strength := engine.PlanOptions{Tested: o.Tested, CoverageOnly: o.CoverageOnly, ExtraStates: o.ExtraStates}
		tests, guarantee, err := engine.ProductTests(r.ctx, b, o.Product, strength)
		halt.Check(err)
		o.Tests = slices.DeleteFunc(tests, o.keeps)
		o.Guarantee = &guarantee
	}
	r.spec = newSpec(r.ctx, b, r.options)
	r.setup = r.source.target.setupFor(b, r.spec.whole)
	r.queue = newQueue(newCoverage(r.spec), r.options, r.setup, s)
	halt.Check(r.spec.checkNames(r.source.Carries))
	r.spec.share()
}

// prepareLost is for a product that the model no longer has.
func (r *run) prepareLost(b *models.Behaviour, s share) {
	product := r.options.Product
	r.options.Guarantee = nil
	r.spec = &spec{ctx: r.ctx, model: b, whole: product, key: keyOf(product)}
	r.setup = r.source.target.setupFor(b, product)
	r.queue = &queue{options: r.options, share: s}
	for i, trace := range r.options.givenTests() {
		outdated := test{number: s.earlierTests + i + 1, trace: trace, lost: models.Trace{}}
		r.queue.planned = append(r.queue.planned, outdated)
	}
	r.queue.size = len(r.queue.planned)
}

// hasTests reports whether there is anything to run in this shard.
func (r *run) hasTests() bool { return r.queue.countHere(1) > 0 }

// perform builds the product, runs its tests and stops it. If an error keeps it from going on, it returns
// that with the report so far. The end of the context is no error here.
func (r *run) perform(record *recording) (report *Report, err error) {
	report = &Report{Hurried: r.source.Hurried(), KeptFrom: r.options.KeptFrom}
	record.beginStep(r)
	defer func() { record.endStep(report, err) }()
	defer halt.Catch(&err)
	results := &collector{report: report, record: record, room: r.options.WalkRoom}
	for _, t := range r.queue.settled() {
		result := r.spec.resultFor(t)
		if result.Kept {
			r.queue.coverage.add(result.Trace)
		}
		results.list(result)
	}
	err = r.runTests(results)
	results.sort()
	// The context is asked, not the tests: one that is interrupted as it takes leave of the program may not notice.
	report.Stopped = context.Cause(r.ctx)
	if breakage, broke := errors.AsType[*session.Breakage](err); broke && report.Stopped == nil {
		report.Broken = breakage.Reason
		report.BrokenLog = breakage.Log
	}
	if !r.spec.isLost() {
		report.Covered, report.Missed = r.queue.coverage.transitions(r.options.Replay)
	}
	if report.Stopped != nil || report.Broken != "" {
		return report, nil
	}
	if err == nil && r.ranWhole(report) {
		report.Guarantee = r.options.Guarantee
	}
	return report, err
}

// ranWhole reports whether each planned test of a run that came to its end has passed or failed here.
func (r *run) ranWhole(report *Report) bool {
	return r.options.Shards <= 1 && !r.options.Replay && report.Count(Inconclusive) == 0
}

// runTests runs the tests, some side by side, and collects the results of those that come to a verdict.
// The first error stops them.
func (r *run) runTests(results *collector) error {
	if !r.hasTests() {
		return nil
	}
	program, err := r.build()
	if err != nil {
		return err
	}
	defer program.Close()

	errs := make([]error, r.queue.countHere(program.Jobs(r.options.Jobs)))
	var jobs sync.WaitGroup
	for i := range errs {
		jobs.Go(func() {
			j := &job{run: r, session: program.NewSession(), results: results}
			defer j.close()
			errs[i] = halt.Try(j.work)
			if errs[i] != nil {
				r.queue.abandon()
			}
		})
	}
	jobs.Wait()
	return cmp.Or(errs...)
}

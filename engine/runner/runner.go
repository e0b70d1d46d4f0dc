// Package runner runs the tests of a product, or of a whole plan, against real processes or TCP servers.
//
// A [Target] says how to reach the program, and [ReadHarness] makes one from a harness file.
// [Target.WithHarness] sets the same without a file. [Run] tests one product, and [RunAll]
// several, such as the steps of an [engine.Plan].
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
	"sync/atomic"
	"time"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	targets "spinal/engine/internal/session"
	"spinal/models"
)

// Options say which tests to run.
type Options struct {
	Product models.Product
	// Tested lists the products that have been tested already. The tests are for what Product adds.
	Tested []models.Product
	// Tests, if not nil, are run in place of those. Each is a trace of the product.
	Tests []models.Trace
	// Replay says that the Tests are of [Result.Replay]'s kind: one may end in a forbidden observation,
	// which any allowed one then stands for, and they are not meant to cover all that Product adds.
	Replay bool
	// CoverageOnly and ExtraStates are those of [engine.PlanOptions], for the tests that are made if Tests is nil.
	CoverageOnly bool
	ExtraStates  int

	// Walks is how many random walks through the spinal suite to add.
	Walks int
	// WalkLength is how many steps each goes on for after its new action, by default [DefaultWalkLength].
	WalkLength int
	// Residual has them go through the residual suite instead.
	Residual bool
	// Seed settles their random choices.
	Seed uint64

	// If Shards is above 1, only every Shards'th test is run, starting from test Shard, which counts from 0.
	Shard, Shards int
	// Jobs is how many tests run side by side, by default one.
	Jobs int
}

// inShard returns those of the tests that are to be run here.
func (o Options) inShard(tests []test) []test {
	if o.Shards <= 1 {
		return tests
	}
	return slices.DeleteFunc(slices.Clone(tests), func(t test) bool { return (t.number-1)%o.Shards != o.Shard })
}

// Run tests a program that implements one product of b. It is an error if the program cannot be
// started, or the server never reached; a failure of the harness's own commands is [Report.Broken].
// If ctx ends once the tests have begun, Run returns both the results so far and the error, which is also
// in [Report.Stopped]. No process that it started is left when it returns, and no temporary folder.
func Run(ctx context.Context, b *models.Behaviour, target Target, options Options) (*Report, error) {
	source, err := targets.Source(target, b)
	if err != nil {
		return nil, err
	}
	return runSource(ctx, b, source, options)
}

// runSource is [Run] for any source of sessions.
func runSource(ctx context.Context, b *models.Behaviour, source session.Source, options Options) (*Report, error) {
	r, err := newRun(ctx, b, source, options, 0)
	if err != nil {
		return nil, err
	}
	report, err := r.perform()
	if err != nil {
		return nil, err
	}
	return report, report.Stopped
}

// A run is the tests of one product.
type run struct {
	ctx     context.Context
	spec    *spec
	source  session.Source
	options Options
	// all has the tests of all shards, and here those of this one.
	all, here []test
}

// newRun makes the tests of a product. They are numbered from earlierTests + 1.
func newRun(
	ctx context.Context, b *models.Behaviour, source session.Source, options Options, earlierTests int,
) (_ *run, err error) {
	defer halt.Catch(&err)
	r := &run{
		ctx:     ctx,
		spec:    newSpec(ctx, b, options),
		source:  source,
		options: options,
	}
	r.all = r.spec.tests(options)
	for i := range r.all {
		r.all[i].number += earlierTests
	}
	r.here = options.inShard(r.all)
	halt.Check(r.spec.checkNames(source.Carries))
	r.spec.share()
	return r, nil
}

// perform builds the product, runs its tests and stops it. If an error keeps it from going on, it returns
// that with the report so far. The end of the context is no error here.
func (r *run) perform() (report *Report, err error) {
	report = &Report{Hurried: r.source.Hurried()}
	defer halt.Catch(&err)
	report.Results, err = r.results()
	// The context is asked, not the tests: one that is interrupted as it takes leave of the program may not notice.
	report.Stopped = context.Cause(r.ctx)
	if breakage, broke := errors.AsType[*session.Breakage](err); broke && report.Stopped == nil {
		report.Broken = breakage.Reason
		report.BrokenLog = breakage.Log
	}
	report.Covered, report.Missed = r.spec.coverage(r.all, r.here, report.Results, r.options.Replay)
	if report.Stopped != nil || report.Broken != "" {
		return report, nil
	}
	return report, err
}

// results runs the tests, some side by side, and returns in order the results of those that came to a verdict.
// The first error stops them.
func (r *run) results() ([]Result, error) {
	if len(r.here) == 0 {
		return nil, nil
	}
	program, err := r.source.Prepare(r.ctx, r.options.Product)
	if err != nil {
		return nil, err
	}
	defer program.Close()

	q := &queue{tests: r.here, results: make([]Result, len(r.here))}
	errs := make([]error, min(program.Jobs(r.options.Jobs), len(r.here)))
	var workers sync.WaitGroup
	for job := range errs {
		workers.Go(func() {
			s := program.NewSession()
			defer s.Close()
			errs[job] = r.work(q, s)
		})
	}
	workers.Wait()
	return slices.DeleteFunc(q.results, func(result Result) bool { return result.Number == 0 }), cmp.Or(errs...)
}

// A queue shares tests out among jobs.
type queue struct {
	tests       []test
	results     []Result
	taken, done atomic.Int64
	abandoned   atomic.Bool
}

// work is one job.
func (r *run) work(q *queue, s session.Session) error {
	for !q.abandoned.Load() && r.ctx.Err() == nil {
		i := int(q.taken.Add(1)) - 1
		if i >= len(q.tests) {
			break
		}
		halt.Progress(r.ctx, "running tests", float64(q.done.Load())/float64(len(q.tests)))
		result, err := r.one(q.tests[i], s)
		if err != nil {
			q.abandoned.Store(true)
			return err
		}
		q.results[i] = result
		q.done.Add(1)
	}
	return nil
}

// one runs a test, and then again patiently if a short cut may be to blame for its verdict.
func (r *run) one(t test, s session.Session) (Result, error) {
	start := time.Now()
	result, unsure, err := r.attempt(t, s, false)
	if err == nil && unsure {
		result, _, err = r.attempt(t, s, true)
	}
	result.Duration = time.Since(start)
	return result, err
}

func (r *run) attempt(t test, s session.Session, patient bool) (result Result, unsure bool, err error) {
	result = Result{Number: t.number, Test: r.spec.spell(t.steps), Walk: t.isWalk}
	e := &execution{
		judge:   newJudge(r.spec, r.source.Crosses()),
		source:  r.source,
		session: s,
		patient: patient,
	}
	err = e.run(t, &result)
	result.Stderr = s.Stop()
	return result, e.unsure, err
}

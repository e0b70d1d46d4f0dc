package learner

import (
	"context"
	"errors"
	"maps"
	"slices"

	"spinal/engine"
	"spinal/engine/internal/halt"
	"spinal/engine/runner"
	"spinal/models"
)

// Check learns some products of a program, and checks the properties, by default all four, against
// the tested products. There must be one, unless only [engine.Full] is asked for.
//
// Every witness has been replayed on the program, so a failure is certain. One that does not happen there
// is a counterexample, from which learning goes on. A verdict that holds rests on the model's assumption.
//
// Where [Learn] returns a result with an error, so does Check, with a report that has no Products.
// Its verdicts are undecided, except that Full fails after a [*Crash], and that if ctx ends, what has been
// seen to fail in a product before still fails.
func Check(
	ctx context.Context, spec *models.Behaviour, target runner.Target, options Options, properties ...engine.Property,
) (_ *Result, _ *engine.Report, err error) {
	defer halt.Catch(&err)
	check := engine.CheckOptions{Properties: properties}
	if len(properties) == 0 {
		check.Properties = []engine.Property{engine.Full, engine.Old, engine.Spinal, engine.Orthogonal}
	}
	if len(options.Tested) > 0 {
		check.Tested = append(models.Product{}, options.Tested[0]...)
		check.AlsoTested = options.Tested[1:]
	} else if slices.ContainsFunc(check.Properties, func(p engine.Property) bool { return p != engine.Full }) {
		return nil, nil, errors.New("there is no tested product to check against")
	}
	l := learnerOf(ctx, spec, target, options)
	return l.checkAll(check)
}

// checkAll is [Check] for any source of sessions.
func (l *lineLearner) checkAll(check engine.CheckOptions) (*Result, *engine.Report, error) {
	var report *engine.Report
	failures := map[engine.Property]engine.Verdict{}
	result, err := l.result(halt.Try(func() {
		defer l.close()
		// Each product gets witnesses of its own, so that every one that is said to fail has been seen to.
		for _, p := range l.products {
			l.begin(p, l.options.Tested)
			l.learn(p)
			report = l.confirmed(check, p)
			noteFailures(failures, report)
		}
		if len(l.products) > 1 {
			report = l.confirmed(check, l.products...)
		}
	}))
	if result == nil {
		return nil, nil, err
	}
	if err != nil {
		report = unanswered(check.Properties, err)
		if _, crashed := errors.AsType[*Crash](err); !crashed {
			maps.Copy(report.Verdicts, failures)
		}
	}
	return result, report, err
}

// noteFailures keeps the first witness of each property, which is certain however learning goes on.
func noteFailures(failures map[engine.Property]engine.Verdict, confirmed *engine.Report) {
	for property, verdict := range confirmed.Verdicts {
		if _, known := failures[property]; !known && verdict.Outcome == engine.Fails {
			failures[property] = engine.Verdict{Outcome: engine.Fails, Witness: verdict.Witness}
		}
	}
}

// CheckPlan is like [Check] for the product of each step, against the products before it: see
// [engine.CheckPlan]. The products of the options are ignored.
func CheckPlan(
	ctx context.Context, spec *models.Behaviour, target runner.Target, options Options, plan *models.Plan,
) (_ *Result, _ *engine.PlanReport, err error) {
	defer halt.Catch(&err)
	report, err := blankSteps(spec, plan)
	if err != nil {
		return nil, nil, err
	}
	options.Tested = plan.Tested
	options.Products = nil
	for _, step := range plan.Steps {
		options.Products = append(options.Products, step.Product)
	}
	l := learnerOf(ctx, spec, target, options)
	done := 0
	result, err := l.result(halt.Try(func() {
		defer l.close()
		for i, step := range report.Steps {
			p := l.entryFor(step.Options.Product)
			l.begin(p, l.before(p))
			l.learn(p)
			report.Steps[i].Report = l.confirmed(step.Options, p)
			done++
		}
	}))
	if result == nil {
		return nil, nil, err
	}
	if _, crashed := errors.AsType[*Crash](err); crashed {
		report.Steps[done].Report = unanswered(report.Steps[done].Options.Properties, err)
	}
	return result, report, err
}

// blankSteps returns the report on a plan in which no step has been begun.
func blankSteps(spec *models.Behaviour, plan *models.Plan) (*engine.PlanReport, error) {
	over, cancel := context.WithCancel(context.Background())
	cancel()
	report, err := engine.CheckPlan(over, spec, spec, plan, engine.CheckOptions{})
	if report == nil {
		return nil, err
	}
	// A step that was decided in spite of the context is about the specification, and not the program.
	for i := range report.Steps {
		report.Steps[i].Report = nil
	}
	return report, nil
}

// unanswered returns the report for learning that has ended with an error.
func unanswered(properties []engine.Property, err error) *engine.Report {
	report := &engine.Report{Verdicts: map[engine.Property]engine.Verdict{}}
	for _, p := range properties {
		report.Verdicts[p] = engine.Verdict{}
	}
	if crash, crashed := errors.AsType[*Crash](err); crashed {
		witness := &engine.Witness{Product: crash.Product, Trace: crash.Trace}
		report.Verdicts[engine.Full] = engine.Verdict{Outcome: engine.Fails, Witness: witness}
	}
	return report
}

// confirmed returns a report on some products whose witnesses all happen on the program.
func (l *lineLearner) confirmed(check engine.CheckOptions, products ...*productEntry) *engine.Report {
	for {
		report := halt.Must(engine.Check(l.ctx, l.spec, l.model(products...), check))
		report.Narrowed = nil // the products are those that were asked for
		witnesses := []*engine.Witness{report.Inputs.Witness}
		for _, property := range slices.Sorted(maps.Keys(report.Verdicts)) {
			witnesses = append(witnesses, report.Verdicts[property].Witness)
		}
		isRefuted := func(w *engine.Witness) bool { return w != nil && !l.happens(w) }
		if !slices.ContainsFunc(witnesses, isRefuted) {
			return report
		}
	}
}

// happens replays a witness, and for orthogonality also what its spines cannot do. If the program does
// otherwise, it learns on.
func (l *lineLearner) happens(w *engine.Witness) bool {
	p := l.entryFor(w.Product)
	traces := []models.Trace{w.Trace}
	for _, spine := range w.Spines {
		traces = append(traces, slices.Concat(spine, w.Trace[w.NewAt:]))
	}
	// The witness and its first spine are sent afresh. For the other spines, an earlier run will do.
	const afresh = 2
	for i, trace := range traces {
		if _, isReplayed := p.replayed[trace.String()]; isReplayed {
			continue
		}
		l.open(p)
		agrees, err := p.learner.Confirm(trace, i < afresh)
		p.check(err)
		if !agrees {
			clear(p.replayed)
			l.learn(p)
			return false
		}
		if i < afresh {
			p.replayed[trace.String()] = transcriptOf(p.learner.Transcript())
		}
	}
	l.transcripts[w] = p.replayed[w.Trace.String()]
	return true
}

package report

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"spinal/cmd/spinal/internal/junit"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// Series is what happened when several products were tested, one after another.
type Series struct {
	Model *models.Behaviour
	// Source is as in a [Run].
	Source string
	Result *runner.Series
	// ProductFlags has, for each product, those of a [Run]. All have the same TargetFlags.
	ProductFlags [][]string
	TargetFlags  []string
	// Unnoticed is nil unless the plan was made for this run, and looked for stuck features.
	Unnoticed *Unnoticed
	// Baseline may be nil.
	Baseline *Baseline

	// names has those of the products. It may be nil if there is only one.
	names []string
}

// NewSeries returns the report of a series, with its products named.
func NewSeries(b *models.Behaviour, result *runner.Series) Series {
	products := each(result.Runs, func(run runner.ProductRun) models.Product { return run.Product })
	return Series{Model: b, Result: result, names: words.ProductNames(products, b)}
}

// Status is that of the outcome of the whole.
func (s Series) Status() Status { return statusFor(s.Result.Outcome()) }

// run returns the report of one product.
func (s Series) run(i int) Run {
	run := s.Result.Runs[i]
	r := Run{
		Model:        s.Model,
		Product:      run.Product,
		Result:       run.Report,
		ProductFlags: s.ProductFlags[i],
		TargetFlags:  s.TargetFlags,
	}
	if s.names != nil {
		r.seriesName = &s.names[i]
	}
	return r
}

func (s Series) reports() []*runner.Report {
	return each(s.Result.Runs, func(run runner.ProductRun) *runner.Report { return run.Report })
}

// total returns the results and the coverage of all products together.
func (s Series) total() *runner.Report {
	total := &runner.Report{}
	total.Covered, total.Missed = s.Result.Coverage()
	for _, run := range s.Result.Runs {
		total.Results = append(total.Results, run.Report.Results...)
		total.Hurried = total.Hurried || run.Report.Hurried
		total.KeptFrom = cmp.Or(total.KeptFrom, run.Report.KeptFrom)
		for verdict, walks := range run.Report.Unlisted {
			total.Unlisted[verdict] += walks
		}
	}
	return total
}

// JUnit returns JUnit XML with a suite for each product that had tests here.
func (s Series) JUnit() ([]byte, error) {
	var suites []junit.Suite
	for i, run := range s.Result.Runs {
		if run.Skipped {
			continue
		}
		suite := s.run(i).suite(run.Reason())
		if run.Err != nil {
			suite.Undecided = run.Err.Error()
		}
		suites = append(suites, suite)
	}
	if len(suites) == 0 {
		return Run{Model: s.Model, Result: &runner.Report{Stopped: s.Result.Stopped}}.JUnit()
	}
	return junit.Marshal(suites...)
}

func (s Series) writeText(_ context.Context, p *page) {
	s.printChanges(p)
	for i := range s.Result.Runs {
		s.printProblems(p, i)
	}
	t := p.table()
	t.row("\tproduct\tpassed\tfailed\tinconclusive\tresult")
	for i, run := range s.Result.Runs {
		count := run.Report.Count
		t.row("%d\t%s\t%d\t%d\t%d\t%s",
			i+1,
			s.run(i).productName(),
			count(runner.Pass),
			count(runner.Fail),
			count(runner.Inconclusive),
			resultOf(run))
	}
	t.end()
	p.printf("\n")
	total := s.total()
	printTotals(p, s.Model, total)
	for _, exception := range s.Unnoticed.sentences(fewFeatures) {
		p.printf("%s\n", exception)
	}
	printRunGuarantees(p, s.reports()...)
	printCaveats(p, total, s.Result.Reason())
}

// printProblems tells what went wrong with a product, if anything did: its first failures, or without any,
// its first inconclusive tests.
func (s Series) printProblems(p *page, i int) {
	const shownTests = 3
	run := s.Result.Runs[i]
	worst := runner.Inconclusive
	if run.Report.Count(runner.Fail) > 0 {
		worst = runner.Fail
	}
	isBetter := func(t runner.Result) bool { return t.Verdict != worst }
	tests := slices.DeleteFunc(slices.Clone(run.Report.Results), isBetter)
	if len(tests) == 0 && run.Report.Broken == "" && run.Err == nil {
		return
	}
	r := s.run(i)
	p.printf("Product %d: %s\n", i+1, r.productName())
	for _, t := range tests[:min(len(tests), shownTests)] {
		r.printTest(p, t)
	}
	if len(tests) > shownTests {
		p.printf("... and %d more, which --json and --junit list\n", len(tests)-shownTests)
	}
	r.printBroken(p)
	if run.Err != nil && !errors.Is(run.Err, runner.ErrOutdated) {
		p.printf("ERROR %s\n", words.Printable(run.Err.Error()))
	}
	p.printf("\n")
}

// resultOf sums a product up for the table.
func resultOf(run runner.ProductRun) string {
	switch {
	case run.Report.Broken != "":
		return "BROKEN"
	case run.Outcome() == engine.Fails:
		return "FAIL"
	case errors.Is(run.Err, runner.ErrOutdated):
		return "OUTDATED"
	case run.Err != nil:
		return "ERROR"
	case run.Skipped:
		return "no tests"
	case run.Outcome() == engine.Holds:
		return "pass"
	}
	return "undecided"
}

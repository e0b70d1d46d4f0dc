package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

func (r Run) webPage(ctx context.Context, p Printer) webpage.Page { return r.series().webPage(ctx, p) }

func (s Series) webPage(context.Context, Printer) webpage.Page {
	total := s.total()
	order := s.worstProductsFirst()
	body := webpage.Run{
		Changes: each(s.changes(), change.section),
		Figures: []webpage.Figure{
			{Number: words.Int(total.Count(runner.Pass)), Label: "passed"},
			{Number: words.Int(total.Count(runner.Fail)), Label: "failed"},
			{Number: words.Int(total.Count(runner.Inconclusive)), Label: "inconclusive"},
		},
		Tests:    s.testRows(order),
		Coverage: coverageOf(s.Model, s.Source, total),
	}
	for _, i := range order {
		problems := s.problems(i)
		product := s.productRow(i)
		if len(problems) > 0 {
			product.Problem = problems[0].ID
		}
		body.Products = append(body.Products, product)
		body.Problems = append(body.Problems, problems...)
	}
	slices.SortStableFunc(body.Problems, worseFirst)
	const mostBesideVerdict = 3 // more would push the results out of view
	notes := sentencesOf(func(p *page) { printRunGuarantees(p, s.reports()...) })
	if len(notes) > mostBesideVerdict {
		body.Guarantees = notes
		notes = []webpage.Paragraph{sentence("The guarantee differs from product to product, and is given below.")}
	}
	return webpage.Page{
		Title:   "run " + words.Printable(s.Model.File),
		Verdict: s.verdict(total),
		Mark:    outcomeMark(s.Result.Outcome()),
		Notes:   append(notes, s.caveats(total)...),
		Body:    body,
	}
}

func (s Series) caveats(total *runner.Report) (notes []webpage.Paragraph) {
	if exceptions := s.Unnoticed.sentences(fewFeatures); len(exceptions) > 0 {
		notes = append(notes, sentence(strings.Join(exceptions, " ")))
	}
	if kept := words.Kept(total); kept != "" {
		notes = append(notes, sentence(kept))
	}
	if total.Hurried {
		notes = append(notes, sentence(words.Hurried))
	}
	if unlisted := words.Unlisted(total); unlisted != "" {
		notes = append(notes, sentence(unlisted))
	}
	if i := slices.IndexFunc(total.Results, func(t runner.Result) bool { return t.Unfinished != "" }); i >= 0 {
		const warning = "Warning: in test %d the program printed %q without a line end."
		notes = append(notes, sentence(fmt.Sprintf(warning, total.Results[i].Number, total.Results[i].Unfinished)))
	}
	if s.Result.Outcome() == engine.Fails { // an undecided verdict says this itself
		notes = append(notes, limitNote(s.Result.Stopped)...)
	}
	return notes
}

func (s Series) verdict(total *runner.Report) string {
	if reason := s.Result.Reason(); reason != "" {
		return "Undecided: " + words.Printable(reason) + "."
	}
	var tested, failing, broken int
	for _, run := range s.Result.Runs {
		if len(run.Report.Results) > 0 {
			tested++
		}
		if run.Report.Count(runner.Fail) > 0 {
			failing++
		}
		if run.Report.Broken != "" {
			broken++
		}
	}
	tests := words.Count(total.Total(), "test")
	products := words.Count(len(s.Result.Runs), "product")
	var failures []string
	if failing > 0 {
		failed := words.Int(total.Count(runner.Fail))
		failures = append(failures, fmt.Sprintf("%s of %s failed, in %d of %s.", failed, tests, failing, products))
	}
	if broken > 0 {
		failures = append(failures, fmt.Sprintf("%d of %s could not be built, started or reset.", broken, products))
	}
	passed := words.Int(total.Count(runner.Pass))
	success := fmt.Sprintf("%s of %s passed and none failed, in %s.", passed, tests, words.Count(tested, "product"))
	return cmp.Or(strings.Join(failures, " "), success)
}

func (s Series) productRow(i int) webpage.Product {
	run := s.Result.Runs[i]
	row := webpage.Product{
		Number:       i + 1,
		Name:         s.run(i).productName(),
		Features:     featuresOf(run.Product),
		Passed:       run.Report.Count(runner.Pass),
		Failed:       run.Report.Count(runner.Fail),
		Inconclusive: run.Report.Count(runner.Inconclusive),
		Mark:         webpage.Mark{Tone: webpage.ToneOf(run.Outcome()), Word: strings.ToLower(resultOf(run))},
	}
	if run.Skipped && run.Err == nil {
		row.Mark.Tone = webpage.Neutral
	}
	return row
}

// featuresOf lists those of a product that is too long for its name to be sure to have them all.
func featuresOf(product models.Product) string {
	const width = 5000
	if len(product.String()) <= words.ProductWidth {
		return ""
	}
	return words.List(words.Names(product), ", ", width)
}

var verdictTones = map[runner.Verdict]webpage.Tone{
	runner.Pass:         webpage.Good,
	runner.Fail:         webpage.Bad,
	runner.Inconclusive: webpage.Unsure,
}

func testMark(t runner.Result) webpage.Mark {
	return webpage.Mark{Tone: verdictTones[t.Verdict], Word: words.Verdict(t)}
}

func testID(t runner.Result) string { return fmt.Sprintf("test-%d", t.Number) }

// severity orders the tones of tests and problems.
var severity = map[webpage.Tone]int{webpage.Good: 0, webpage.Unsure: 1, webpage.Bad: 2}

func worseFirst(a, b webpage.Problem) int { return severity[b.Mark.Tone] - severity[a.Mark.Tone] }

// worstProductsFirst returns the indexes of the products, starting with those in which a test failed. So failures are
// in view however few rows and columns are.
func (s Series) worstProductsFirst() []int {
	var failed, troubled, others []int
	for i, run := range s.Result.Runs {
		switch {
		case run.Report.Count(runner.Fail) > 0:
			failed = append(failed, i)
		case run.Report.Broken != "" || run.Err != nil || run.Report.Count(runner.Inconclusive) > 0:
			troubled = append(troubled, i)
		default:
			others = append(others, i)
		}
	}
	return slices.Concat(failed, troubled, others)
}

// testRows puts the same test of different products in one row, with the products in the given order. The rows with
// the worst verdicts come first, and among those the ones that have them furthest to the left.
func (s Series) testRows(order []int) []webpage.TestRow {
	// A product may have a test several times, as the start of walks.
	type occurrence struct {
		test    string
		earlier int
	}
	type row struct {
		webpage.TestRow
		columns int
		// severity is that of the worst verdict, and worstColumn is the first that has it.
		severity, worstColumn int
	}
	var rows []*row
	rowOf := map[occurrence]*row{}
	for column, i := range order {
		seen := map[string]int{}
		for _, t := range s.Result.Runs[i].Report.Results {
			test := words.Test(t)
			key := occurrence{test, seen[test]}
			seen[test]++
			if rowOf[key] == nil {
				rowOf[key] = &row{TestRow: webpage.TestRow{Test: test}}
				rows = append(rows, rowOf[key])
			}
			r := rowOf[key]
			cell := webpage.TestCell{Gap: webpage.Gap(column - r.columns), Mark: testMark(t)}
			if t.Verdict != runner.Pass {
				cell.Problem = testID(t)
			}
			r.Cells = append(r.Cells, cell)
			r.columns = column + 1
			r.Gap = webpage.Gap(len(s.Result.Runs) - r.columns)
			if severity[cell.Mark.Tone] > r.severity {
				r.severity = severity[cell.Mark.Tone]
				r.worstColumn = column
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b *row) int { return cmp.Or(b.severity-a.severity, a.worstColumn-b.worstColumn) })
	return each(rows, func(r *row) webpage.TestRow { return r.TestRow })
}

// problems returns all that went wrong with a product, the worst first.
func (s Series) problems(i int) (problems []webpage.Problem) {
	run := s.Result.Runs[i]
	r := s.run(i)
	whole := webpage.Problem{Title: fmt.Sprintf("Product %d", i+1), Product: r.productName(), OutputTitle: "Output"}
	if run.Report.Broken != "" {
		broken := whole
		broken.ID = fmt.Sprintf("broken-%d", i+1)
		broken.Mark = webpage.Mark{Tone: webpage.Bad, Word: "broken"}
		broken.Reason = words.Printable(run.Report.Broken)
		broken.Output = words.Printable(run.Report.BrokenLog)
		problems = append(problems, broken)
	}
	if run.Err != nil {
		failed := whole
		failed.ID = fmt.Sprintf("error-%d", i+1)
		failed.Mark = webpage.Mark{Tone: webpage.Unsure, Word: "error"}
		failed.Reason = words.Printable(run.Err.Error())
		problems = append(problems, failed)
	}
	for _, t := range run.Report.Results {
		if t.Verdict != runner.Pass {
			problems = append(problems, r.problem(t))
		}
	}
	slices.SortStableFunc(problems, worseFirst)
	return problems
}

func (r Run) problem(t runner.Result) webpage.Problem {
	spell := func(action models.Action) string { return words.Cut(action.Typed(), detailWidth) }
	problem := webpage.Problem{
		ID:          testID(t),
		Title:       fmt.Sprintf("Test %d", t.Number),
		Product:     r.productName(),
		Mark:        testMark(t),
		Reason:      words.Cut(words.Printable(t.Reason), detailWidth),
		Test:        words.Test(t),
		Trace:       each(t.Trace, spell),
		Allowed:     each(t.Allowed, spell),
		Transcript:  strings.Join(transcriptLines(t.Transcript, len(t.Transcript)), "\n"),
		Hint:        hintOf(t),
		Unfinished:  words.Printable(t.Unfinished),
		OutputTitle: "Standard error",
		Output:      words.Printable(t.Stderr),
	}
	if t.Allowed != nil {
		last := len(t.Trace) - 1
		problem.Forbidden = problem.Trace[last]
		problem.Trace = problem.Trace[:last]
	}
	if t.Verdict == runner.Fail {
		problem.Replay = words.Printable(r.replayCommand(t))
	}
	return problem
}

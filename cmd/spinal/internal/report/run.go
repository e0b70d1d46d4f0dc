package report

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/junit"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// Run is what happened when a program was tested.
type Run struct {
	Model *models.Behaviour
	// Source is the text of the model, for a page. It may be empty.
	Source  string
	Product models.Product
	Result  *runner.Report
	// ProductFlags are those that another run needs to read the same model and test the same product, and
	// TargetFlags, which come last, to reach the same program.
	ProductFlags, TargetFlags []string
	// Baseline may be nil.
	Baseline *Baseline

	// seriesName is that of the product among those of a series, or nil.
	seriesName *string
}

// series returns that of this one product, or of none if the run did not get as far as naming it.
func (r Run) series() Series {
	s := Series{
		Model:        r.Model,
		Source:       r.Source,
		Result:       &runner.Series{Stopped: r.Result.Stopped},
		ProductFlags: [][]string{r.ProductFlags},
		TargetFlags:  r.TargetFlags,
		Baseline:     r.Baseline,
	}
	if r.ProductFlags != nil {
		s.Result.Runs = []runner.ProductRun{{Product: r.Product, Report: r.Result}}
	}
	return s
}

// Status is that of the run's outcome.
func (r Run) Status() Status { return statusFor(r.Result.Outcome()) }

// JUnit returns the run as JUnit XML.
func (r Run) JUnit() ([]byte, error) { return junit.Marshal(r.suite(r.Result.Reason())) }

// JUnitError returns the JUnit XML for a run that an error kept from starting. It needs no Result.
func (r Run) JUnitError(err error) ([]byte, error) {
	r.Result = &runner.Report{}
	return junit.Marshal(r.suite(err.Error()))
}

func (r Run) suite(undecided string) junit.Suite {
	return junit.Suite{
		Name:      filepath.Base(r.Model.File),
		Product:   r.ownName(),
		Report:    r.Result,
		Details:   func(t runner.Result) string { return r.details(t, "") },
		Undecided: undecided,
	}
}

func (r Run) productName() string {
	if r.seriesName != nil {
		return *r.seriesName
	}
	return r.ownName()
}

// ownName returns a name of the product that does not depend on the others of a series.
func (r Run) ownName() string { return words.ProductNames([]models.Product{r.Product}, r.Model)[0] }

// testIndent stands before what is said of a test.
const testIndent = "      "

func (r Run) writeText(_ context.Context, p *page) {
	result := r.Result
	r.series().printChanges(p)
	for _, t := range result.Results {
		r.printTest(p, t)
	}
	r.printBroken(p)
	if len(result.Results) > 0 {
		p.printf("\n")
		printTotals(p, r.Model, result)
	}
	printRunGuarantees(p, result)
	printCaveats(p, result, result.Reason())
}

// printTotals counts the verdicts and the transitions, and lists the first of those that were missed.
func printTotals(p *page, b *models.Behaviour, result *runner.Report) {
	const shownMissed = 10
	p.printf("%d passed, %d failed, %d inconclusive; %s covered, %d missed\n",
		result.Count(runner.Pass),
		result.Count(runner.Fail),
		result.Count(runner.Inconclusive),
		words.Count(len(result.Covered), "transition"),
		len(result.Missed))
	for _, t := range result.Missed[:min(len(result.Missed), shownMissed)] {
		p.printf("  missed %s:%d: %s\n", b.File, t.Position.Line, transitionWords(b, t))
	}
	if unlisted := words.Unlisted(result); unlisted != "" {
		p.printf("%s\n", unlisted)
	}
}

// guaranteesOf returns that of each report, or none unless all have one: a later step of a plan rests on the earlier.
func guaranteesOf(reports ...*runner.Report) (guarantees []engine.Guarantee) {
	for _, report := range reports {
		if report.Guarantee == nil {
			return nil
		}
		guarantees = append(guarantees, *report.Guarantee)
	}
	if !slices.ContainsFunc(reports, func(r *runner.Report) bool { return len(r.Results) > 0 }) {
		return nil
	}
	return guarantees
}

// printRunGuarantees says what the tests of some products show, if that is known.
func printRunGuarantees(p *page, reports ...*runner.Report) {
	guarantees := guaranteesOf(reports...)
	printGuarantees(p, guarantees)
	if len(guarantees) > 0 && reports[0].Hurried {
		p.printf("The guarantee holds only if the program was silent wherever that was assumed.\n")
	}
}

func printCaveats(p *page, result *runner.Report, undecided string) {
	if kept := words.Kept(result); kept != "" {
		p.printf("%s\n", strings.Replace(kept, " "+words.Keeping, "\n"+words.Keeping, 1))
	}
	if result.Hurried {
		p.printf("%s\n", words.Hurried)
	}
	if undecided != "" {
		p.printf("Undecided: %s.\n", words.Printable(undecided))
	}
}

func (r Run) printBroken(p *page) {
	if r.Result.Broken == "" {
		return
	}
	p.printf("FAIL  %s\n", words.Printable(r.Result.Broken))
	for _, line := range lastLines(r.Result.BrokenLog) {
		p.printf("%s%s\n", testIndent, line)
	}
}

// detailWidth is the room for one item of what happened.
const detailWidth = 1000

// lastLines returns the end of a program's log, fit to be printed.
func lastLines(log string) (lines []string) {
	const shownLines = 10
	for line := range strings.Lines(strings.TrimRight(words.Printable(log), "\n")) {
		lines = append(lines, words.Cut(strings.TrimSuffix(line, "\n"), detailWidth))
	}
	return lines[max(0, len(lines)-shownLines):]
}

func (r Run) printTest(p *page, t runner.Result) {
	verdict := words.Verdict(t)
	if t.Verdict == runner.Fail {
		verdict = "FAIL"
	}
	p.printf("%s  %d: %s\n", verdict, t.Number, words.Test(t))
	if t.Verdict != runner.Pass {
		p.printf("%s%s\n%s", testIndent, words.Printable(t.Reason), r.details(t, testIndent))
	}
}

// details tells what happened in a test that did not pass, with the indent before each item.
func (r Run) details(t runner.Result, indent string) string {
	if t.Outdated {
		return ""
	}
	var b strings.Builder
	item := func(title, text string) { fmt.Fprintf(&b, "%s%-9s %s\n", indent, title+":", words.Printable(text)) }
	item("trace", words.Cut(words.Trace(t.Trace), detailWidth))
	if t.Allowed != nil {
		item("seen", words.Cut(t.Trace[len(t.Trace)-1].Typed(), detailWidth))
		item("allowed", cmp.Or(words.Actions(t.Allowed, detailWidth), "no observation"))
	}
	if len(t.Transcript) > 0 {
		fmt.Fprintf(&b, "%stranscript:\n", indent)
	}
	for _, line := range transcriptLines(t.Transcript, shownTranscript) {
		fmt.Fprintf(&b, "%s  %s\n", indent, line)
	}
	if t.Unfinished != "" {
		item("unended", fmt.Sprintf("%q, printed without a line end", t.Unfinished))
	}
	for _, line := range lastLines(t.Stderr) {
		item("stderr", line)
	}
	if hint := hintOf(t); hint != "" {
		item("hint", hint)
	}
	if t.Verdict == runner.Fail {
		item("replay", r.replayCommand(t))
	}
	return b.String()
}

// hintOf says what may be wrong with the harness of a test, if anything.
func hintOf(t runner.Result) string {
	if t.Verdict == runner.Fail && t.Mute {
		return MuteHint
	}
	return ""
}

// replayCommand returns the command that runs a failed test again.
func (r Run) replayCommand(t runner.Result) string {
	const maxName = 200
	trace := slices.Clone(t.Replay)
	if t.Allowed != nil { // any forbidden output will do, and a command line has its limits
		last := &trace[len(trace)-1]
		last.Name = words.Cut(last.Name, maxName)
	}
	command := []string{"spinal", "run", r.Model.File}
	replay := []string{"--replay", trace.String()}
	return words.Command(slices.Concat(command, r.ProductFlags, replay, r.TargetFlags)...)
}

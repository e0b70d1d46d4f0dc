package report

import (
	"context"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Blame says which products fail a build or a test, and why.
type Blame struct {
	Path  string
	Model *models.FeatureModel
	Found *engine.Blame
	// Single says that one product was run, and no cause looked for.
	Single bool
	// HasCommand says that products could be run, and Earlier has the paths from which results were read.
	HasCommand bool
	Earlier    []string
	// Results is the file that has the new runs, and Output where the next products are. Each may be empty.
	Results, Output string
	// Logs has the ends of the examples' logs, by their paths.
	Logs map[string]string
	// Stopped is the limit that was reached, if any.
	Stopped error
}

// listedCandidates keeps the text on one screen.
const listedCandidates = 20

// Status is Undecided if nothing has failed, and yet the sample has not been seen to pass.
func (r Blame) Status() Status {
	if r.Found.Failed == 0 && !r.Found.Holds() {
		return Undecided
	}
	return statusOf(r.Found.Failed > 0)
}

func (r Blame) writeText(_ context.Context, p *page) {
	found := r.Found
	p.printf("%s: %s\n", words.Printable(r.Path), r.headline())
	runs := found.Passed + found.Failed + found.Skipped
	p.printf("  %s", words.Count(runs, "run"))
	if r.Results != "" && runs > found.Runs {
		p.printf(" (%s made now)", words.Int(found.Runs))
	}
	p.printf(": %s passed, %s failed", words.Int(found.Passed), words.Int(found.Failed))
	if found.Skipped > 0 {
		p.printf(", %s skipped", words.Int(found.Skipped))
	}
	p.printf("\n")
	if r.HasCommand && runs > found.Runs {
		r.printReuse(p)
	}
	for _, untestable := range found.Untestable {
		p.printf("  always skipped, and so left out: %s\n", interactionText(untestable))
	}
	for _, cause := range found.Causes {
		p.printf("\n%s, in %s\n", interactionText(cause.Interaction), words.Count(cause.Failures, "failure"))
		r.printExample(p, "smallest", cause.Example)
	}
	r.printDoubt(p)
	if r.Single && found.Runs > 0 {
		r.printSingle(p, found.Results[len(found.Results)-1])
	}
	if found.Unexplained != nil {
		r.printUnexplained(p)
	}
	r.printCandidates(p)
	r.printNext(p)
}

// printReuse says that earlier results stand for runs, which is wrong if they were of another program.
func (r Blame) printReuse(p *page) {
	what := "Earlier results were taken as they are."
	if r.Found.Runs == 0 && r.Stopped == nil {
		what = "The command was not run, since the earlier results leave nothing to try."
	}
	p.printf("  %s\n", what)
	paths := words.Printable(strings.Join(r.Earlier, ", "))
	p.printf("  After a change to the program or the command, delete %s.\n", paths)
}

// printDoubt says what the runs cannot show of a cause that could be part of a longer one.
func (r Blame) printDoubt(p *page) {
	switch causes := r.Found.Causes; {
	case len(causes) == 1 && len(causes[0].Interaction) == 0:
		p.printf("\nNo product that was run has passed, though a rare one may.\n")
		p.printf("If you know one, add it to the results with --product, and then search again.\n")
	case slices.ContainsFunc(causes, func(c engine.Cause) bool { return len(c.Interaction) < r.Found.Wise }):
		p.printf("\nNo run with a cause has passed, though a rare product that was not run may.\n")
	}
}

func (r Blame) headline() string {
	found := r.Found
	switch {
	case found.Holds() && r.HasCommand && found.Runs == 0:
		return "nothing failed in the earlier runs"
	case found.Holds() && found.Skipped > 0:
		return "nothing fails, but some products could not be tested"
	case found.Holds():
		return "nothing fails"
	case found.Failed == 0 && found.Complete:
		return "undecided, since every run was skipped"
	case found.Failed == 0:
		return "undecided, since products are still to be run"
	case found.Unexplained != nil:
		return "no interaction of up to " + words.Count(found.Wise, "feature") + " explains the results"
	case r.Single:
		return "a product fails"
	case len(found.Causes) == 0:
		return "some products fail, and no cause is confirmed yet"
	case !found.Complete:
		return words.Count(len(found.Causes), "cause") + " so far, and others may be hidden"
	}
	return words.Count(len(found.Causes), "cause")
}

func interactionText(i engine.Interaction) string {
	if len(i) == 0 {
		return "any product"
	}
	return words.Printable(i.Formula().String())
}

// printExample names a product, and shows the end of its log. Features that are not looked at come on a line of their
// own, since there may be thousands, and the abstract ones among those not at all.
func (r Blame) printExample(p *page, label string, result models.Result) {
	isShown := map[models.FeatureID]bool{}
	for _, id := range r.Model.Shown() {
		isShown[id] = true
	}
	var shown, others models.Product
	for _, name := range result.Product.Selected {
		if id, _ := r.Model.Lookup(name); isShown[id] {
			shown = append(shown, name)
		} else if !r.Model.Features[id].Abstract {
			others = append(others, name)
		}
	}
	p.printf("  %s: %s\n", label, words.Product(shown))
	if len(others) > 0 {
		p.printf("  and outside --only: %s\n", words.Product(others))
	}
	if result.Log != "" {
		p.printf("  log: %s\n", words.Printable(result.Log))
	}
	for _, line := range lastLines(r.Logs[result.Log]) {
		p.printf("    %s\n", line)
	}
}

func (r Blame) printSingle(p *page, result models.Result) {
	if result.Outcome != models.Pass {
		p.printf("\n")
		r.printExample(p, string(result.Outcome), result)
	}
}

func (r Blame) printUnexplained(p *page) {
	failure := *r.Found.Unexplained
	p.printf("\nAll the interactions of this failure have passed too. The test is flaky, or the cause is larger.\n")
	if failure.Product.Position.Line > 0 {
		p.printf("  from: %s\n", words.Printable(failure.Product.Position.String()))
	}
	r.printExample(p, "product", failure)
	p.printf("To go on without a run that is wrong, change its result to skip.\n")
}

func (r Blame) printCandidates(p *page) {
	candidates := r.Found.Candidates
	if len(candidates) == 0 {
		return
	}
	p.printf("\nCandidates:\n")
	for _, candidate := range candidates[:min(len(candidates), listedCandidates)] {
		p.printf("  %s\n", interactionText(candidate))
	}
	switch more := max(0, len(candidates)-listedCandidates); {
	case r.Found.HasMoreCandidates:
		p.printf("  and over %s more\n", words.Int(more))
	case more > 0:
		p.printf("  and %s more\n", words.Int(more))
	}
}

func (r Blame) printNext(p *page) {
	found := r.Found
	var lines []string
	if len(found.Next) > 0 && found.Runs > 0 {
		lines = append(lines, "The search has given up, since the products that it needs are skipped.")
	}
	switch next := words.Count(len(found.Next), "product"); {
	case r.Output != "" && len(found.Next) == 0:
		lines = append(lines, "Nothing is left to try, so "+r.Output+" has no product.")
	case r.Output != "":
		lines = append(lines, "To try next:  "+next+", in "+r.Output)
	case len(found.Next) > 0:
		lines = append(lines, "To write the "+next+" to try next, add:  -o next.csv")
	}
	switch {
	case r.Results != "" && r.Stopped != nil:
		lines = append(lines, "To go on, repeat the command with:  "+words.Command("--results", r.Results))
	case r.Results != "":
		lines = append(lines, "The results are in "+r.Results)
	}
	if len(lines) > 0 {
		p.printf("\n%s\n", words.Printable(strings.Join(lines, "\n")))
	}
}

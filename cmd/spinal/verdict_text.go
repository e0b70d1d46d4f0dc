package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

const productWidth = 60

func productWords(p models.Product) string {
	if len(p) == 0 {
		return "(no features)"
	}
	return words.List(words.Names(p), ",", productWidth)
}

func (c *checking) printText(ctx context.Context) {
	properties := slices.Sorted(slices.Values(c.options.Properties))
	c.printHeading()
	table := c.table()
	for _, p := range properties {
		fmt.Fprintf(table, "  %s\t%s\n", p, c.verdictWords(c.report.Verdicts[p]))
	}
	table.Flush()
	c.printf("\n%s\n", c.conclusion())
	if c.report.Verdicts[engine.Orthogonal].Sufficient {
		c.printf("It is orthogonal by the sufficient condition: wherever an action is new, the implementation can\n" +
			"follow every cycle-free way there, and do after it all that it does after any longer way.\n")
	}
	var shown []string
	for _, p := range properties {
		if w := c.report.Verdicts[p].Witness; w != nil && p == engine.Orthogonal {
			c.printEscape(w)
		} else if w != nil && !slices.Contains(shown, w.Trace.String()) {
			shown = append(shown, w.Trace.String())
			c.printFailure(p, w)
		}
	}
	c.printMissingInputs()
	if len(properties) > 1 {
		c.printAdvice()
	}
	c.printCounts(ctx, c.tallies(properties)...)
}

func (c *checking) printHeading() {
	c.printf("%s against %s", c.impl.File, c.spec.File)
	if c.options.Merged {
		c.printf(", all products merged")
	}
	if c.tested.given {
		c.printf("; tested: %s", productWords(c.options.Tested))
	}
	if c.printf("\n"); len(c.report.Narrowed) > 0 {
		c.printf("The implementation's own constraints narrow the check to %s (%s).\n",
			words.Products(c.report.Products.Formula()), words.List(each(c.report.Narrowed, models.Position.String), ", ", productWidth))
	}
	c.printf("\n")
}

func (c *checking) verdictWords(v engine.Verdict) string {
	switch {
	case v.Outcome == engine.Undecided:
		return "undecided"
	case v.Outcome == engine.Holds:
		return "holds"
	case c.options.Merged:
		return "FAILS"
	case v.Failing == nil:
		return "FAILS, for a set of products that is not fully known"
	}
	return "FAILS for " + words.Products(v.Failing.Formula())
}

// conclusion says in one sentence what the verdicts mean.
func (c *checking) conclusion() string {
	if c.report.Inputs.Outcome == engine.Fails && !c.any(engine.Fails) && !c.any(engine.Undecided) {
		return strings.TrimSuffix(c.meaning(), ".") + ", as far as it takes the inputs."
	}
	return c.meaning()
}

func (c *checking) meaning() string {
	outcome := func(p engine.Property) engine.Outcome { return c.report.Verdicts[p].Outcome }
	if len(c.options.Properties) == 1 {
		p := c.options.Properties[0]
		return map[engine.Property][3]string{
			engine.Full:       {"Conformance is undecided.", "The implementation conforms.", "The implementation does not conform."},
			engine.Spinal:     {"The spinal suite is undecided.", "The spinal suite passes.", "The spinal suite finds a failure."},
			engine.Orthogonal: {"Orthogonality is undecided.", "The implementation is orthogonal.", "The implementation is not orthogonal."},
		}[p][outcome(p)]
	}
	switch {
	case outcome(engine.Old) == engine.Fails:
		return "The implementation fails on old behaviour, which the spinal suite takes to be tested already."
	case outcome(engine.Spinal) == engine.Fails:
		return "The spinal suite finds a failure."
	case outcome(engine.Orthogonal) == engine.Fails && outcome(engine.Full) == engine.Holds:
		return "The implementation conforms, but it is not orthogonal: the spinal suite alone could not show that."
	case outcome(engine.Orthogonal) == engine.Fails:
		return "The spinal suite passes, but that cannot be trusted: the implementation is not orthogonal."
	case outcome(engine.Full) == engine.Fails:
		return "The implementation does not conform. A limit was reached before the other checks were decided."
	case c.any(engine.Undecided):
		return "A limit was reached, so it is undecided whether the spinal suite can be trusted."
	}
	return "The spinal suite passes, and that can be trusted: the implementation conforms."
}

// inProduct names the product of a witness by the features that matter to behaviour.
func (c *checking) inProduct(w *engine.Witness) string {
	if w.Product == nil {
		return ""
	}
	return " in the product " + productWords(guarding(w.Product, c.spec, c.impl))
}

func (c *checking) printEscape(w *engine.Witness) {
	const shownSpines = 3
	c.printf("\nNot orthogonal%s, where %s is new:\n", c.inProduct(w), w.Trace[w.NewAt].Quoted())
	table := c.table()
	fmt.Fprintf(table, "  after the trace\t%s\tthe implementation can do  %s\n", words.Trace(w.Trace[:w.NewAt]), w.Trace[w.NewAt:])
	for _, spine := range w.Spines[:min(len(w.Spines), shownSpines)] {
		fmt.Fprintf(table, "  after its spine\t%s\tit cannot\n", words.Trace(spine))
	}
	if table.Flush(); len(w.Spines) > shownSpines {
		c.printf("  nor after any other spine\n")
	}
}

func (c *checking) printFailure(p engine.Property, w *engine.Witness) {
	last := len(w.Trace) - 1
	what := map[engine.Property]string{engine.Old: "A failure on old behaviour", engine.Spinal: "A failure in the spinal suite", engine.Full: "A failure"}[p]
	if spinal, checked := c.report.Verdicts[engine.Spinal]; p == engine.Full && checked && spinal.Outcome == engine.Holds {
		what = "A failure that the spinal suite misses"
	}
	allowed := "no observation"
	if len(w.Allowed) > 0 {
		allowed = words.Actions(w.Allowed, productWidth)
	}
	c.printf("\n%s%s:\n  after  %s  it gives %s, where the specification allows %s\n",
		what, c.inProduct(w), words.Trace(w.Trace[:last]), w.Trace[last].Quoted(), allowed)
}

func (c *checking) printMissingInputs() {
	switch w := c.report.Inputs.Witness; {
	case w != nil:
		last := len(w.Trace) - 1
		c.printf("\nWarning: the implementation lacks an input%s:\n  after  %s  it cannot take %s\n"+
			"The verdicts say nothing of what follows such an input; --complete lets the implementation ignore it.\n",
			c.inProduct(w), words.Trace(w.Trace[:last]), w.Trace[last].Quoted())
	case c.report.Inputs.Outcome == engine.Undecided && c.any(engine.Holds):
		c.printf("\nWarning: it would take too long to find out whether the implementation lacks inputs.\n")
	}
}

func (c *checking) printAdvice() {
	orthogonal := c.report.Verdicts[engine.Orthogonal]
	switch {
	case c.report.Verdicts[engine.Old].Outcome == engine.Fails || c.report.Verdicts[engine.Spinal].Outcome == engine.Fails:
		c.printf("\nNext: mend the failure, and check again.\n")
	case orthogonal.Outcome == engine.Fails:
		w := orthogonal.Witness
		command := slices.Concat([]string{"spinal", "suite", c.spec.File, "--tested", c.tested.text, "--residual"}, c.flags.arguments())
		if w.Product != nil && !c.flags.product.given {
			command = append(command, "--product", guarding(w.Product, c.spec).String())
		}
		c.printf("\nNext: make %s do the same however it is reached, or test the failing products\n"+
			"with the residual suite, which needs no orthogonality:\n  %s\n", w.Trace[w.NewAt].Quoted(), words.Command(command...))
	case c.any(engine.Undecided):
		c.printf("\nNext: raise --timeout or --memory, or check fewer products with --where.\n")
	}
}

// tallies gives each distinct failing set one line.
func (c *checking) tallies(properties []engine.Property) []tally {
	tallies, failing := []tally{{c.report.Products, "checked"}}, map[engine.Products][]string{}
	for _, p := range properties {
		if v := c.report.Verdicts[p]; v.Outcome == engine.Fails && v.Failing != nil {
			failing[*v.Failing] = append(failing[*v.Failing], p.String())
		}
	}
	for _, p := range properties {
		if v := c.report.Verdicts[p]; v.Outcome == engine.Fails && v.Failing != nil {
			tallies = append(tallies, tally{*v.Failing, "failing " + strings.Join(failing[*v.Failing], ", ")})
		}
	}
	if inputs := c.report.Inputs; inputs.Outcome == engine.Fails && inputs.Failing != nil {
		tallies = append(tallies, tally{*inputs.Failing, "lacking an input: " + words.Products(inputs.Failing.Formula())})
	}
	return tallies
}

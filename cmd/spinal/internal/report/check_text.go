package report

import (
	"context"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// listWidth is the room that a list of positions or actions gets in a sentence.
const listWidth = 60

func (r Check) writeText(ctx context.Context, p *page) {
	if early, ok := p.Early.(Check); ok {
		r.writeRest(ctx, p, early)
		return
	}
	r.printVerdicts(p, r.verdictWords)
	if r.subject().unanswered() != "" {
		return
	}
	r.printDetails(p)
	r.printSets(p, r.unfinished())
	r.printHowToGoOn(p)
	if r.Program == nil {
		p.printCounts(ctx, r.tallies()...)
	}
}

// printVerdicts prints the heading, a row for each property in the given words, and what they mean together.
func (r Check) printVerdicts(p *page, wordsFor func(engine.Property) string) {
	r.printHeading(p)
	table := p.table()
	for _, property := range r.properties() {
		table.row("  %s\t%s", property, wordsFor(property))
	}
	table.end()
	p.printf("\n%s\n", r.Conclusion())
	r.printReasons(p)
	r.subject().printGrounds(p, r.some(engine.Holds), r.some(engine.Fails))
}

// printDetails says why the verdicts are as they are, and what to do about a failure.
func (r Check) printDetails(p *page) {
	r.printCriterion(p)
	r.printWitnesses(p)
	r.printMissingInputs(p)
	r.printAdvice(p)
}

func (r Check) printHeading(p *page) {
	p.printf("%s against %s", r.subject().name(), r.Spec.File)
	if r.Options.Merged {
		p.printf(", all products merged")
	}
	if tested := r.tested(); tested != nil {
		p.printf("; tested: %s", words.List(each(tested, words.Product), "; ", 2*listWidth))
	}
	p.printf("\n")
	r.subject().printLearned(p)
	switch {
	case r.Program != nil:
	case r.Impl.Learned != nil:
		p.printf("The model was learned from a program, and is checked for %s.\n",
			words.Products(r.Result.Products.Formula()))
	case len(r.Result.Narrowed) > 0:
		p.printf("The implementation's own constraints narrow the check to %s (%s).\n",
			words.Products(r.Result.Products.Formula()),
			words.List(each(r.Result.Narrowed, models.Position.String), ", ", listWidth))
	}
	p.printf("\n")
}

func (r Check) verdictWords(property engine.Property) string {
	switch v := r.Result.Verdicts[property]; {
	case v.Outcome == engine.Undecided:
		return "undecided"
	case v.Outcome == engine.Holds:
		return "holds"
	case r.Options.Merged, r.Program != nil && (len(r.Program.Result.Products) == 1 || v.Failing == nil):
		return "FAILS"
	case v.Failing == nil:
		return "FAILS, for a set of products that is not fully known"
	case r.Program != nil && v.Failing.Formula() != nil:
		return "FAILS for " + r.Program.productsIn(v.Failing.Formula())
	default:
		return "FAILS for " + words.Products(v.Failing.Formula())
	}
}

// printWitnesses shows a failure once, though it may be the witness of several properties.
func (r Check) printWitnesses(p *page) {
	shown := map[string]bool{}
	for _, property := range r.properties() {
		switch w := r.Result.Verdicts[property].Witness; {
		case w == nil:
		case property == engine.Orthogonal:
			r.printNotOrthogonal(p, w)
		case !shown[w.Trace.String()]:
			shown[w.Trace.String()] = true
			r.printFailure(p, property, w)
		}
	}
}

// inProduct names the product of a witness by the features that matter to behaviour.
func (r Check) inProduct(w *engine.Witness) string {
	if w.Product == nil {
		return ""
	}
	return " in the product " + words.Product(words.Guarding(w.Product, r.Spec, r.Impl))
}

func (r Check) printNotOrthogonal(p *page, w *engine.Witness) {
	const shownSpines = 3
	p.printf("\nNot orthogonal%s, where %s is new:\n", r.inProduct(w), w.Trace[w.NewAt].Typed())
	table := p.table()
	table.row("  after the trace\t%s\tthe implementation can do  %s", words.Trace(w.Trace[:w.NewAt]), w.Trace[w.NewAt:])
	for _, spine := range w.Spines[:min(len(w.Spines), shownSpines)] {
		table.row("  after its spine\t%s\tit cannot", words.Trace(spine))
	}
	table.end()
	if len(w.Spines) > shownSpines {
		p.printf("  nor after any other spine\n")
	}
	printHistory(p, w)
	printTranscript(p, r.transcriptOf(w))
}

func (r Check) printFailure(p *page, property engine.Property, w *engine.Witness) {
	allowed := "no observation"
	if len(w.Allowed) > 0 {
		allowed = words.Actions(w.Allowed, listWidth)
	}
	last := len(w.Trace) - 1
	p.printf("\n%s%s:\n", r.failureTitle(property), r.inProduct(w))
	p.printf("  after  %s  it gives %s, where the specification allows %s\n",
		words.Trace(w.Trace[:last]), w.Trace[last].Typed(), allowed)
	printState(p, w.State)
	printTranscript(p, r.transcriptOf(w))
}

func (r Check) failureTitle(property engine.Property) string {
	switch {
	case property == engine.Old:
		return "A failure on old behaviour"
	case property == engine.Spinal:
		return "A failure in the spinal suite"
	case r.outcome(engine.Spinal) == engine.Holds:
		return "A failure that the spinal suite misses"
	}
	return "A failure"
}

func (r Check) printMissingInputs(p *page) {
	switch w := r.Result.Inputs.Witness; {
	case w != nil:
		last := len(w.Trace) - 1
		p.printf("\nWarning: the implementation lacks an input%s:\n", r.inProduct(w))
		p.printf("  after  %s  it cannot take %s\n", words.Trace(w.Trace[:last]), w.Trace[last].Typed())
		printState(p, w.State)
		printTranscript(p, r.transcriptOf(w))
		p.printf("The verdicts say nothing of what follows such an input; %s.\n", r.missingInputHint())
	case r.Result.Inputs.Outcome == engine.Undecided && r.some(engine.Holds):
		p.printf("\nWarning: it would take too long to find out whether the implementation lacks inputs.\n")
	}
}

func (r Check) missingInputHint() string {
	if r.Impl.Learned != nil {
		return "learning sends an input only after an allowed silence"
	}
	return "--complete lets the implementation ignore it"
}

// printAdvice says what to do about a failure. One check by itself does not tell.
func (r Check) printAdvice(p *page) {
	if _, ok := r.single(); ok {
		return
	}
	switch {
	case r.outcome(engine.Old) == engine.Fails || r.outcome(engine.Spinal) == engine.Fails:
		p.printf("\nNext: mend the failure, and check again.\n")
	case r.outcome(engine.Orthogonal) == engine.Fails:
		w := r.Result.Verdicts[engine.Orthogonal].Witness
		p.printf("\nNext: make %s do the same however it is reached, or test the failing products\n",
			w.Trace[w.NewAt].Typed())
		p.printf("with the residual suite, which needs no orthogonality:\n  %s\n", r.residualCommand(w))
	}
}

// residualCommand returns the command that prints the residual suite, or on a program walks it, for
// the product of a witness.
func (r Check) residualCommand(w *engine.Witness) string {
	if r.Program != nil {
		return WalkCommand(r.Spec, w.Product.String(), r.TestedTexts, r.Program.Flags)
	}
	command := []string{"spinal", "suite", r.Spec.File}
	for _, text := range r.TestedTexts {
		command = append(command, "--tested", text)
	}
	command = append(command, "--residual")
	command = append(command, r.ScopeFlags...)
	if w.Product != nil && r.Options.Product == nil {
		command = append(command, "--product", words.Guarding(w.Product, r.Spec).String())
	}
	return words.Command(command...)
}

// tallies gives each distinct failing set one line, which names all the properties that fail for it.
func (r Check) tallies() []tally {
	var sets []engine.Products
	failing := map[engine.Products][]string{}
	for _, property := range r.properties() {
		if v := r.Result.Verdicts[property]; v.Outcome == engine.Fails && v.Failing != nil {
			sets = append(sets, *v.Failing)
			failing[*v.Failing] = append(failing[*v.Failing], property.String())
		}
	}
	tallies := []tally{{r.Result.Products, "checked"}}
	for _, set := range distinct(sets) {
		tallies = append(tallies, tally{set, "failing " + strings.Join(failing[set], ", ")})
	}
	if inputs := r.Result.Inputs; inputs.Outcome == engine.Fails && inputs.Failing != nil {
		label := "lacking an input: " + words.Products(inputs.Failing.Formula())
		tallies = append(tallies, tally{*inputs.Failing, label})
	}
	return tallies
}

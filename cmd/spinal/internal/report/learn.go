package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine/learner"
	"spinal/models"
)

// Program is what has been learned of a real program.
type Program struct {
	Spec   *models.Behaviour
	Result *learner.Result
	// Crash is nil unless the program has crashed, and Stopped unless a limit has been reached.
	Crash   *learner.Crash
	Stopped error
	// Flags are those that another command needs to read the same model and reach the same program.
	Flags []string
}

// Learning is a program whose model has been saved.
type Learning struct {
	*Program
	Output string
	// IsFirst says that there was no specification.
	IsFirst bool
}

// Status says whether learning has come to its end.
func (r Learning) Status() Status {
	switch {
	case r.Crash != nil:
		return Fails
	case r.Stopped != nil:
		return Undecided
	}
	return Holds
}

func (r Learning) writeText(_ context.Context, p *page) {
	table := p.table()
	table.row("  product\tstates")
	names := r.names(r.Result.Products)
	for i, product := range r.Result.Products {
		table.row("  %s\t%s", names[i], words.Int(product.States))
	}
	table.end()
	output := words.Printable(r.Output)
	p.printf("\nWrote %s after %s.\n", output, r.cost())
	r.printWalks(p)
	learned := r.Result.Model.Learned
	switch {
	case learned.Unfinished:
		r.printHowToGoOn(p)
	case r.IsFirst:
		p.printf("It assumes that the program is deterministic,\nand has %s.\n", boundOf(learned))
		if learned.Hurried {
			p.printf("%s\n", words.Hurried)
		}
		p.printf("\nNext: read it, since it has the program's faults too. Put those right, and test with it:\n  %s\n",
			words.Command(slices.Concat([]string{"spinal", "run", r.Output}, r.Flags)...))
	default:
		printAssumption(p, learned, "It assumes")
	}
	r.printCrash(p)
}

// whyUnfinished is for a first model that has come to a limit.
const whyUnfinished = `If the program is slow to learn, give the harness a prompt, or hurry = true and a short startup.
If it counts or collects without a bound, it has no last state: take what makes it grow out of [inputs].
`

func (r Learning) printHowToGoOn(p *page) {
	p.printf("It is marked as unfinished, so no check is decided on it.\n")
	p.printf("To go on, repeat the command with --from %s.\n", words.Command(r.Output))
	if r.IsFirst && r.Crash == nil {
		p.printf("%s", whyUnfinished)
	}
}

// printWalks says how much of the cost went into looking past the assumption.
func (r *Program) printWalks(p *page) {
	switch {
	case r.Result.Walks > 0:
		walks := words.Count(r.Result.Walks, "random walk")
		p.printf("Of those inputs, %s went into %s.\n", words.Int(r.Result.InputsWalked), walks)
	case !r.Result.Model.Learned.Unfinished:
		p.printf("There were no random walks.\n")
	}
}

// names returns those of some learned products.
func (r *Program) names(products []learner.Product) []string {
	features := each(products, func(product learner.Product) models.Product { return product.Features })
	return words.ProductNames(features, r.Spec)
}

// products lists those that were learned.
func (r *Program) products() string { return r.list(r.Result.Products) }

// productsIn lists the learned products that satisfy a formula.
func (r *Program) productsIn(formula *models.Formula) string {
	isOutside := func(product learner.Product) bool {
		return !formula.Holds(func(name models.FeatureName) bool { return slices.Contains(product.Selected, name) })
	}
	return r.list(slices.DeleteFunc(slices.Clone(r.Result.Products), isOutside))
}

func (r *Program) list(products []learner.Product) string {
	return words.List(r.names(products), "; ", 2*listWidth)
}

func (r *Program) cost() string {
	return words.Count(r.Result.InputsSent, "input") + " and " + words.Count(r.Result.Resets, "reset")
}

// states counts the stable states of the model, which its products share.
func (r *Program) states() int {
	if len(r.Result.Products) == 1 {
		return r.Result.Products[0].States
	}
	stable := map[models.StateID]bool{}
	for _, t := range r.Result.Model.Transitions {
		if t.Action.Kind == models.Input {
			stable[t.From] = true
		}
	}
	// A last state may take no input.
	states := len(stable)
	for _, product := range r.Result.Products {
		states = max(states, product.States)
	}
	return states
}

// printAssumption ends a sentence with the assumption of a learned model.
func printAssumption(p *page, learned *models.Learning, start string) {
	p.printf("%s that the program is deterministic and,\n", start)
	p.printf("cut down to the specification, has %s.\n", boundOf(learned))
	if learned.Hurried {
		p.printf("%s\n", words.Hurried)
	}
}

func boundOf(learned *models.Learning) string {
	bound := "no more stable states"
	if learned.ExtraStates > 0 {
		bound = "at most " + words.Count(learned.ExtraStates, "more stable state")
	}
	return fmt.Sprintf("%s than the model (--extra-states %d)", bound, learned.ExtraStates)
}

func (r *Program) printCrash(p *page) {
	if r.Crash == nil {
		return
	}
	p.printf("\nA failure in the product %s:\n", words.ProductNames([]models.Product{r.Crash.Product}, r.Spec)[0])
	p.printf("  after  %s  %s\n", words.Trace(r.Crash.Trace), words.Printable(r.Crash.Reason))
	printTranscript(p, r.Crash.Transcript)
	for line := range strings.Lines(strings.TrimSpace(r.Crash.Stderr)) {
		p.printf("  | %s\n", words.Printable(strings.TrimRight(line, "\r\n")))
	}
}

// WalkCommand returns the command that tests a product of a program with random walks through the
// residual suite. The flags are those of a [Program].
func WalkCommand(spec *models.Behaviour, product string, tested, flags []string) string {
	const walks = 100
	command := []string{"spinal", "run", spec.File, "--product", product}
	for _, text := range tested {
		command = append(command, "--tested", text)
	}
	return words.Command(slices.Concat(command, []string{"--walk", fmt.Sprint(walks), "--residual"}, flags)...)
}

// learnedJSON has the assumption of a learned model. The cost is known only where it has just been learned.
type learnedJSON struct {
	*costJSON
	ExtraStates    int  `json:"extra_states"`
	SilenceAssumed bool `json:"silence_assumed,omitempty"`
	Unfinished     bool `json:"unfinished,omitempty"`
}

type costJSON struct {
	Products     []learnedProductJSON `json:"products"`
	States       int                  `json:"states"`
	InputsSent   int                  `json:"inputs_sent"`
	Resets       int                  `json:"resets"`
	Walks        int                  `json:"walks"`
	InputsWalked int                  `json:"inputs_walked"`
	Crash        *crashJSON           `json:"crash,omitempty"`
}

type learnedProductJSON struct {
	Product models.Product `json:"product"`
	States  int            `json:"states"`
}

type crashJSON struct {
	Product    models.Product       `json:"product"`
	Trace      models.Trace         `json:"trace"`
	Reason     string               `json:"reason"`
	Stderr     string               `json:"stderr,omitempty"`
	Transcript []transcriptLineJSON `json:"transcript,omitempty"`
}

// learnedOf returns nil unless the model was learned. The program may be nil.
func learnedOf(model *models.Behaviour, program *Program) *learnedJSON {
	if model == nil || model.Learned == nil {
		return nil
	}
	learned := &learnedJSON{
		ExtraStates:    model.Learned.ExtraStates,
		SilenceAssumed: model.Learned.Hurried,
		Unfinished:     model.Learned.Unfinished,
	}
	if program == nil {
		return learned
	}
	learned.costJSON = &costJSON{
		Products: each(program.Result.Products, func(product learner.Product) learnedProductJSON {
			return learnedProductJSON{product.Features, product.States}
		}),
		States:       program.states(),
		InputsSent:   program.Result.InputsSent,
		Resets:       program.Result.Resets,
		Walks:        program.Result.Walks,
		InputsWalked: program.Result.InputsWalked,
	}
	if c := program.Crash; c != nil {
		learned.Crash = &crashJSON{Product: c.Product, Trace: c.Trace, Reason: c.Reason, Stderr: c.Stderr}
		learned.Crash.Transcript = transcriptJSON(c.Transcript)
	}
	return learned
}

type learningJSON struct {
	Output string `json:"output"`
	*learnedJSON
	limited
}

func (r Learning) writeJSON(_ context.Context, p *page) {
	learned := learnedOf(r.Result.Model, r.Program)
	p.encode(learningJSON{Output: r.Output, learnedJSON: learned, limited: limitedBy(r.Stopped)})
}

func (Learning) unknown(l limited) object { return l }

package report

import (
	"cmp"
	"context"
	"slices"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// PlanCheck is the verdicts on each step of a plan.
type PlanCheck struct {
	Spec, Impl *models.Behaviour
	// Program is nil unless Impl has just been learned from one.
	Program *Program
	// File is the path of the plan.
	File   string
	Result *engine.PlanReport
	// Stopped is the limit that was reached before every verdict was known, or nil.
	Stopped error
	// ScopeFlags are the flags that another command needs to read the same model.
	ScopeFlags []string
}

// Status is that of the worst verdict.
func (r PlanCheck) Status() Status { return statusFor(r.Result.Outcome()) }

// steps returns the report of each step. One that was not begun has an empty result.
func (r PlanCheck) steps() []Check {
	return each(r.Result.Steps, func(step engine.StepReport) Check {
		c := Check{Spec: r.Spec, Impl: r.Impl, Program: r.Program, Options: step.Options, Result: step.Report}
		if c.Result == nil {
			c.Result = &engine.Report{}
		}
		c.TestedTexts = each(c.tested(), r.spell)
		c.ScopeFlags = slices.Concat(r.ScopeFlags, []string{"--product", r.spell(step.Options.Product)})
		return c
	})
}

// names returns that of each step's product.
func (r PlanCheck) names() []string {
	product := func(step engine.StepReport) models.Product { return step.Options.Product }
	return words.ProductNames(each(r.Result.Steps, product), r.Spec)
}

// spell returns a product as a flag names it.
func (r PlanCheck) spell(product models.Product) string {
	return words.Guarding(product, r.Spec, r.Impl).String()
}

func (r PlanCheck) writeText(_ context.Context, p *page) {
	p.printf("%s against %s, for each step of %s\n", r.subject().name(), r.Spec.File, r.File)
	r.subject().printLearned(p)
	p.printf("\n")
	steps := r.steps()
	names := r.names()
	table := p.table()
	table.row("  step\tproduct\told\tspinal\torthogonal\tfull")
	for i, step := range steps {
		table.row("  %d\t%s\t%s\t%s\t%s\t%s", i+1, names[i],
			step.cell(engine.Old), step.cell(engine.Spinal), step.cell(engine.Orthogonal), step.cell(engine.Full))
	}
	table.end()
	p.printf("\n%s\n", cmp.Or(r.subject().unanswered(), planSentences[r.Result.Outcome()]))
	holds := slices.ContainsFunc(steps, func(step Check) bool { return step.some(engine.Holds) })
	r.subject().printGrounds(p, holds, r.Result.Outcome() == engine.Fails)
	if r.subject().unanswered() != "" {
		return
	}
	for i, step := range steps {
		if step.Result.Outcome() != engine.Fails && step.Result.Inputs.Outcome != engine.Fails {
			continue
		}
		p.printf("\nStep %d. %s\n", i+1, step.Conclusion())
		step.printDetails(p)
	}
	r.printHowToGoOn(p)
}

// printHowToGoOn says how to decide the steps that a limit has left open, if it has.
func (r PlanCheck) printHowToGoOn(p *page) {
	steps := r.steps()
	first := slices.IndexFunc(steps, func(step Check) bool { return step.some(engine.Undecided) })
	if first < 0 || r.Program != nil || r.Stopped == nil {
		return
	}
	step := steps[first]
	command := []string{"spinal", "check", r.Spec.File, r.Impl.File}
	if len(step.TestedTexts) == 0 {
		command[1] = "conform"
	}
	for _, text := range step.TestedTexts {
		command = append(command, "--tested", text)
	}
	if step.Options.Complete {
		command = append(command, "--complete")
	}
	command = append(command, step.ScopeFlags...)
	p.printf("\nTo find out the rest, %s, or check step %d by itself:\n  %s\n",
		remedyFor(r.Stopped), first+1, words.Command(command...))
}

var planSentences = map[engine.Outcome]string{
	engine.Holds:     "Every step holds: testing each product only for what it adds can be trusted.",
	engine.Fails:     "A step fails, so the plan's saving cannot be trusted as it is.",
	engine.Undecided: "A limit was reached, so it is undecided whether the plan's saving can be trusted.",
}

// cell returns a verdict in one word, or a dash if it was not asked for.
func (r Check) cell(property engine.Property) string {
	switch outcome := r.outcome(property); {
	case !slices.Contains(r.Options.Properties, property):
		return "-"
	case outcome == engine.Fails:
		return "FAILS"
	default:
		return outcome.String()
	}
}

type planCheckJSON struct {
	Holds   *bool           `json:"holds"`
	Steps   []stepCheckJSON `json:"steps"`
	Learned *learnedJSON    `json:"learned,omitempty"`
	limited
}

// A stepCheckJSON has the keys of check, but only for the properties that the step needs.
type stepCheckJSON struct {
	Product models.Product   `json:"product"`
	Tested  []models.Product `json:"tested"`
	Holds   *bool            `json:"holds"`
	checkedJSON
	Old        *verdictJSON `json:"old,omitempty"`
	Spinal     *verdictJSON `json:"spinal,omitempty"`
	Orthogonal *verdictJSON `json:"orthogonal,omitempty"`
	Full       *verdictJSON `json:"full"`
}

func (r PlanCheck) writeJSON(ctx context.Context, p *page) {
	steps := r.steps()
	var sets []engine.Products
	for _, step := range steps {
		sets = append(sets, step.sets()...)
	}
	counts := p.count(ctx, sets...)
	p.encode(planCheckJSON{
		Holds:   holdsJSON(r.Result.Outcome()),
		Steps:   each(steps, func(step Check) stepCheckJSON { return step.stepJSON(counts) }),
		Learned: learnedOf(r.Impl, r.Program),
		limited: limitedBy(r.Stopped),
	})
}

func (r Check) stepJSON(counts counts) stepCheckJSON {
	verdict := func(property engine.Property) *verdictJSON {
		if !slices.Contains(r.Options.Properties, property) {
			return nil
		}
		return new(r.verdictJSON(r.Result.Verdicts[property], counts))
	}
	checked := r.checked(r.productsJSON(counts), counts, limited{})
	checked.Learned = nil // the plan has it once for all steps
	return stepCheckJSON{
		Product:     r.Options.Product,
		Tested:      append([]models.Product{}, r.tested()...),
		Holds:       holdsJSON(r.Result.Outcome()),
		checkedJSON: checked,
		Old:         verdict(engine.Old),
		Spinal:      verdict(engine.Spinal),
		Orthogonal:  verdict(engine.Orthogonal),
		Full:        verdict(engine.Full),
	}
}

func (PlanCheck) unknown(l limited) object {
	return planCheckJSON{Steps: []stepCheckJSON{}, limited: l}
}

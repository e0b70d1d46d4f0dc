package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// fewTests is how many tests of each product the text lists, unless all are asked for.
const fewTests = 8

// Plan is the products to test, in their order, with their tests.
type Plan struct {
	informative
	Model *models.Behaviour
	Plan  *engine.TestPlan
	// File is where the plan has been saved, or empty.
	File string
	// Tested lists the products that were tested already, as the user gave them.
	Tested []models.Product
	// ReadingFlags are those that another command needs to read the same model.
	ReadingFlags []string
	// Unnoticed is nil if the plan is for coverage only.
	Unnoticed *Unnoticed
	// All lists every test, dead transition and feature in the text.
	All bool
}

func (r Plan) optimal() bool { return r.Plan.LowerBound == len(r.Plan.Steps) }

// testSteps returns the number of actions in all the tests to run.
func (r Plan) testSteps() int {
	total := 0
	for _, step := range r.Plan.Steps {
		total += step.Length()
	}
	return total
}

// kept returns the number of tests that are not run again.
func (r Plan) kept() int {
	total := 0
	for _, step := range r.Plan.Steps {
		total += len(step.Kept)
	}
	return total
}

func (r Plan) writeText(_ context.Context, p *page) {
	if len(r.Plan.Steps) == 0 {
		p.printf("Nothing is left to test: " +
			"no product in scope reaches an input or output transition that is untested.\n")
		r.printLeftOut(p)
		r.printStuckFeatures(p)
		return
	}
	p.printf("%s to test (%s)\n", words.Count(len(r.Plan.Steps), "product"), r.quality())
	products := each(r.Plan.Steps, func(step models.PlanStep) models.Product { return step.Product })
	for i, name := range words.ProductNames(products, r.Model) {
		r.printStep(p, i, name)
	}
	r.printLeftOut(p)
	r.printStuckFeatures(p)
	p.printf("\n")
	printGuarantees(p, r.Plan.Guarantees)
	r.printKept(p)
	r.printSaving(p)
	p.printf("The saving rests on orthogonality: new behaviour must not depend on how it is reached.\n")
	r.printChecks(p)
}

// quality says how near the number of products is to the least.
func (r Plan) quality() string {
	switch {
	case r.optimal():
		return "optimal"
	case r.kept() > 0:
		return fmt.Sprintf("with those of last time; a fresh plan needs at least %d", r.Plan.LowerBound)
	}
	return fmt.Sprintf("at least %d are needed; a longer --search-timeout may close the gap", r.Plan.LowerBound)
}

func (r Plan) printStep(p *page, index int, name string) {
	step := r.Plan.Steps[index]
	tests := words.Count(len(step.Tests), "test")
	if len(step.Kept) > 0 {
		tests += " to run and " + words.Int(len(step.Kept)) + " kept"
	}
	p.printf("\n%d. %s  adds %s, in %s\n", index+1, name, words.Count(r.Plan.Adds[index], "transition"), tests)
	r.printPurpose(p, index)
	for i, test := range step.Tests {
		if i == fewTests && !r.All {
			p.printf("     ... and %d more; --all lists them\n", len(step.Tests)-fewTests)
			break
		}
		p.printf("     %s\n", test)
	}
}

func (r Plan) room() featureRoom {
	if r.All {
		return allFeatures
	}
	return fewFeatures
}

// printPurpose says why a step is there, if its transitions are not the reason.
func (r Plan) printPurpose(p *page, index int) {
	if varies := r.Plan.Varies[index]; len(varies) > 0 && index+len(r.Tested) > 0 {
		p.printf("   It is tested in full, as the first with %s.\n", words.List(spellAll(varies), "; ", int(r.room())))
	}
	if notices := r.Plan.Notices[index]; len(notices) > 0 && r.Plan.Adds[index] == 0 {
		p.printf("   It notices %s.\n", strings.Join(r.room().describe(notices), "; "))
	}
}

func spellAll(formulas []*models.Formula) []string { return each(formulas, (*models.Formula).String) }

// printStuckFeatures says how far the plan can be trusted with a feature that is stuck.
func (r Plan) printStuckFeatures(p *page) {
	exceptions := r.Unnoticed.sentences(r.room())
	switch {
	case len(r.Model.Features.Features) == 0:
	case r.Unnoticed == nil:
		p.printf("\nA feature that is stuck on or off may go unnoticed, since only coverage was asked for.\n")
	case len(exceptions) == 0:
		p.printf("\nEach feature that is stuck on or off is noticed.\n")
	default:
		p.printf("\nEach feature that is stuck on or off is noticed, but for these:\n  %s\n",
			strings.Join(exceptions, "\n  "))
	}
}

func (r Plan) printLeftOut(p *page) {
	if dead := r.Plan.Dead; len(dead) > 0 {
		count := words.Count(len(dead), "dead transition")
		p.printf("\nLeft out, since no product in scope reaches them: %s\n", count)
		r.printTransitions(p, dead)
	}
	if unseen := r.Plan.Unseen; len(unseen) > 0 {
		count := words.Count(len(unseen), "silent transition")
		p.printf("\nLeft out, since a tau is no goal and none of these products has them: %s\n", count)
		r.printTransitions(p, unseen)
		p.printf("To test what they do, also plan with --where for their features.\n")
	}
}

func (r Plan) printTransitions(p *page, transitions []models.Transition) {
	for i, t := range transitions {
		if i == fewTests && !r.All {
			p.printf("  ... and %d more; --all lists them\n", len(transitions)-fewTests)
			break
		}
		p.printf("  %s: %s\n", t.Position, words.Transition(r.Model, t))
	}
}

func (r Plan) printKept(p *page) {
	if r.kept() == 0 {
		return
	}
	label := ""
	if r.Plan.Since != nil {
		label = *r.Plan.Since
	}
	p.printf("%s, and not run again: %s.\n%s\n", words.KeptFrom(label), words.Count(r.kept(), "test"), words.Keeping)
}

func (r Plan) printSaving(p *page) {
	steps := r.testSteps()
	fromScratch := r.Plan.FromScratch
	p.printf("%s, against %s if each of these products is tested from scratch",
		words.Count(steps, "test step"), words.Int(fromScratch))
	if steps < fromScratch {
		p.printf(": %d%% saved", 100*(fromScratch-steps)/fromScratch)
	}
	p.printf(".\n")
}

// printChecks gives the commands that decide orthogonality for each step, on a model and on a program.
func (r Plan) printChecks(p *page) {
	if r.File == "" {
		p.printf("With the plan saved by -o PLAN, this decides it for a model or for the program:\n")
	} else {
		p.printf("This decides it for a model or for the program:\n")
	}
	for _, implementation := range [][]string{{"IMPL"}, {"--harness", "HARNESS"}} {
		check := []string{"spinal", "check", r.Model.File}
		plan := []string{"--plan", cmp.Or(r.File, "PLAN")}
		p.printf("  %s\n", words.Command(slices.Concat(check, implementation, plan, r.ReadingFlags)...))
	}
}

// planJSON has the keys of a saved plan, so that what is printed can be saved and run.
type planJSON struct {
	Version     int              `json:"version"`
	Model       models.Digest    `json:"model"`
	Since       *string          `json:"since,omitempty"`
	Harness     models.Digest    `json:"harness,omitempty"`
	Tested      []models.Product `json:"tested"`
	Steps       []planStepJSON   `json:"steps"`
	LowerBound  int              `json:"lower_bound"`
	Optimal     bool             `json:"optimal"`
	Kept        int              `json:"kept"`
	TestSteps   int              `json:"test_steps"`
	FromScratch int              `json:"test_steps_from_scratch"`
	Guarantee   string           `json:"guarantee,omitempty"`
	Dead        []transitionJSON `json:"dead"`
	Unseen      []transitionJSON `json:"unseen,omitempty"`
	Unnoticed   *unnoticedJSON   `json:"unnoticed,omitempty"`
	limited
}

type planStepJSON struct {
	Product   models.Product    `json:"product"`
	Adds      int               `json:"adds"`
	Tests     []models.Trace    `json:"tests"`
	Kept      int               `json:"kept"`
	KeptTests []models.KeptTest `json:"kept_tests,omitempty"`
	Notices   []stuckJSON       `json:"notices,omitempty"`
	Varies    []string          `json:"varies,omitempty"`
	guaranteeJSON
}

func (r Plan) writeJSON(_ context.Context, p *page) {
	steps := make([]planStepJSON, len(r.Plan.Steps))
	for i, step := range r.Plan.Steps {
		steps[i] = planStepJSON{
			Product:       step.Product,
			Adds:          r.Plan.Adds[i],
			Tests:         step.Tests,
			Kept:          len(step.Kept),
			KeptTests:     step.Kept,
			Notices:       stuckOf(r.Plan.Notices[i]),
			Varies:        spellAll(r.Plan.Varies[i]),
			guaranteeJSON: guaranteeOf(r.Plan.Guarantees[i]),
		}
	}
	p.encode(planJSON{
		Version:     format.PlanVersion,
		Model:       r.Plan.Model,
		Since:       r.Plan.Since,
		Harness:     r.Plan.Harness,
		Tested:      notNull(r.Tested),
		Steps:       steps,
		LowerBound:  r.Plan.LowerBound,
		Optimal:     r.optimal(),
		Kept:        r.kept(),
		TestSteps:   r.testSteps(),
		FromScratch: r.Plan.FromScratch,
		Guarantee:   weakest(r.Plan.Guarantees),
		Dead:        transitionsOf(r.Model, r.Plan.Dead),
		Unseen:      transitionsOf(r.Model, r.Plan.Unseen),
		Unnoticed:   r.Unnoticed.json(),
	})
}

func (Plan) unknown(l limited) object { return l }

package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// planJSON has the keys of a saved plan, so that what is printed can be saved and run.
type planJSON struct {
	Version    int              `json:"version"`
	Tested     []models.Product `json:"tested"`
	Steps      []planStepJSON   `json:"steps"`
	LowerBound int              `json:"lower_bound"`
	Optimal    bool             `json:"optimal"`
	TestSteps  int              `json:"test_steps"`
	Scratch    int              `json:"test_steps_from_scratch"`
	limited
}

type planStepJSON struct {
	Product models.Product `json:"product"`
	Adds    int            `json:"adds"`
	Tests   []models.Trace `json:"tests"`
}

type planner struct {
	*app
	flags           *modelFlags
	tested          []string
	output, configs string
	searchTime      time.Duration
	all             bool
}

func (a *app) planCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "plan MODEL", Args: arguments,
		Short: "Choose the products to test, their order, and their tests",
		Long: `Pick the fewest products that together cover every live input and output transition, order them,
and give each only the tests for what it adds. The plan comes with a proven lower bound on the number
of products. What it saves rests on orthogonality, which "spinal check" decides.`,
		Example: `  spinal plan vending.iofts
  spinal plan vending.iofts --tested soda -o plan.json --configs configs`,
	}
	p := &planner{app: a, flags: a.modelFlags(command)}
	flags := command.Flags()
	flags.StringArrayVar(&p.tested, "tested", nil, "a `product` that is tested already; may be repeated")
	flags.StringVarP(&p.output, "output", "o", "", "save the plan as JSON in `FILE`, for spinal run")
	flags.StringVar(&p.configs, "configs", "", "write each product as a FeatureIDE configuration in `DIR`")
	flags.DurationVar(&p.searchTime, "search-timeout", 5*time.Second, "how long to look for a plan with fewer products")
	flags.BoolVar(&p.all, "all", false, "list every test, not the first few of each product")
	command.RunE = a.within(p.run, onlyLimit)
	return command
}

func (p *planner) run(ctx context.Context, args []string) (status, error) {
	if p.searchTime < 0 {
		return badInput, errors.New("--search-timeout cannot be negative")
	}
	b, scope, err := p.flags.behaviour(args[0])
	if err != nil {
		return badInput, err
	}
	tested, err := p.testedProducts(p.tested, b.Features)
	if err != nil {
		return badInput, err
	}
	plan, err := engine.Plan(ctx, b, engine.PlanOptions{Scope: scope, Tested: tested, SearchTime: max(p.searchTime, 1)})
	if err != nil {
		return undecided, err
	}
	if err := p.write(b, plan); err != nil {
		return badInput, err
	}
	object := planJSON{
		Version: format.PlanVersion, Tested: notNull(tested), Steps: []planStepJSON{}, LowerBound: plan.LowerBound,
		Optimal: plan.LowerBound == len(plan.Steps), Scratch: plan.FromScratch,
	}
	for i, step := range plan.Steps {
		object.Steps, object.TestSteps = append(object.Steps, planStepJSON{step.Product, plan.Adds[i], step.Tests}), object.TestSteps+step.Length()
	}
	if p.json {
		p.printJSON(object)
	} else {
		p.print(b, object)
	}
	return holds, nil
}

func (p *planner) write(b *models.Behaviour, plan *engine.TestPlan) error {
	if p.output != "" {
		data, err := p.writer(p.output).Plan(&plan.Plan)
		if err == nil {
			err = p.save(p.output, data)
		}
		if err != nil {
			return err
		}
	}
	if p.configs == "" {
		return nil
	}
	if err := os.MkdirAll(p.configs, 0o777); err != nil {
		return err
	}
	path := func(step int) string { return filepath.Join(p.configs, fmt.Sprintf("step-%d.xml", step)) }
	for i, step := range plan.Steps {
		if err := p.save(path(i+1), p.writer(p.configs).Configuration(b.Features, step.Product)); err != nil {
			return err
		}
	}
	if _, err := os.Stat(path(len(plan.Steps) + 1)); err == nil {
		p.warn(&models.Error{Position: models.Position{File: path(len(plan.Steps) + 1)}, Message: "this file is left from a longer plan"})
	}
	return nil
}

func (p *planner) print(b *models.Behaviour, plan planJSON) {
	const shownTests = 8
	if len(plan.Steps) == 0 {
		p.printf("Nothing is left to test: no product in scope reaches an input or output transition that is untested.\n")
		return
	}
	quality := "optimal"
	if !plan.Optimal {
		quality = fmt.Sprintf("at least %d are needed; a longer --search-timeout may close the gap", plan.LowerBound)
	}
	p.printf("%s to test (%s)\n", words.Count(len(plan.Steps), "product"), quality)
	for i, step := range plan.Steps {
		p.printf("\n%d. %s  adds %s, in %s\n", i+1, productWords(guarding(step.Product, b)), words.Count(step.Adds, "transition"), words.Count(len(step.Tests), "test"))
		for j, test := range step.Tests {
			if j == shownTests && !p.all {
				p.printf("     ... and %d more; --all lists them\n", len(step.Tests)-shownTests)
				break
			}
			p.printf("     %s\n", test)
		}
	}
	p.printf("\n%s, against %s if each of these products is tested from scratch",
		words.Count(plan.TestSteps, "test step"), words.Number(big.NewInt(int64(plan.Scratch))))
	if plan.TestSteps < plan.Scratch {
		p.printf(": %d%% saved", 100*(plan.Scratch-plan.TestSteps)/plan.Scratch)
	}
	first := guarding(slices.Concat(plan.Tested, []models.Product{plan.Steps[0].Product})[0], b).String()
	if len(first) > productWidth {
		first = "PRODUCT"
	}
	p.printf(".\nThe saving rests on orthogonality: new behaviour must not depend on how it is reached.\n"+
		"Given a model of the implementation, this decides it:\n  %s\n",
		words.Command(append([]string{"spinal", "check", b.File, "IMPL", "--tested", first}, p.readingArguments()...)...))
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

const defaultSearchTime = 5 * time.Second

// strengthFlags say how much the tests that a command writes are to show.
type strengthFlags struct {
	coverageOnly bool
	extraStates  int
}

func (f *strengthFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&f.coverageOnly, "coverage-only", false,
		"only cover the transitions: do not check where they arrive, or look for stuck features")
	flags.IntVar(&f.extraStates, "extra-states", 0, "catch faulty programs with up to `K` more states than the model")
}

func (f *strengthFlags) check() error {
	switch {
	case f.extraStates < 0:
		return errors.New("--extra-states cannot be negative")
	case f.extraStates > 0 && f.coverageOnly:
		return errors.New("--extra-states cannot go with --coverage-only")
	}
	return nil
}

type planFlags struct {
	in         *input.Scoped
	files      outputFiles
	tested     []string
	output     string
	configs    string
	harness    string
	searchTime time.Duration
	strength   strengthFlags
	since      sinceFlag
	all        bool
}

func planCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "plan MODEL",
		Args:  asInUsage,
		Short: "Choose the products to test, their order, and their tests",
		Long: `Pick the fewest products that together cover every live input and output transition, order them,
and give each only the tests for what it adds. The plan comes with a proven lower bound on the number
of products. What it saves rests on orthogonality, which "spinal check --plan" decides.

The plan also notices each feature that is stuck on or off, with more products if that needs them, and
names those that no test can notice.

Each transition is followed by what tells its target apart from the other states. The first product's
tests are complete if it is flat or has at most 256 states, is deterministic, and takes every input in every
stable state: they catch every faulty deterministic program with no more stable states than the minimal model.`,
		Example: `  spinal plan vending.iofts
  spinal plan vending.iofts --tested soda -o plan.json --configs configs`,
	}
	flags := command.Flags()
	in := input.NewScoped(flags, c.Warn)
	f := &planFlags{in: in, files: outputFiles{c, in.Reader}}
	addAllTested(command, &f.tested)
	flags.StringVarP(&f.output, "output", "o", "", "save the plan as JSON in `FILE`, for spinal run and check")
	flags.StringVar(&f.configs, "configs", "",
		"write each whole product in `DIR`, as a FeatureIDE configuration or a .config")
	flags.StringVar(&f.harness, "harness", "", "also try each argument of the harness `FILE`, and vary its features")
	flags.DurationVar(&f.searchTime, "search-timeout", defaultSearchTime,
		"how long to look for a plan with fewer products")
	f.strength.add(command)
	f.since.add(command)
	flags.BoolVar(&f.all, "all", false, "list every test, dead transition and feature, not the first few")
	command.RunE = c.Run(report.Plan{}, f.run)
	return command
}

func (f *planFlags) run(ctx context.Context, args []string) (report.Report, error) {
	if f.searchTime < 0 {
		return nil, errors.New("--search-timeout cannot be negative")
	}
	if err := f.strength.check(); err != nil {
		return nil, err
	}
	b, scope, err := f.in.ScopedBehaviour(ctx, args[0])
	if err != nil {
		return nil, err
	}
	tested, err := f.in.AllTested(ctx, f.tested, b)
	if err != nil {
		return nil, err
	}
	target, err := f.readHarness(b)
	if err != nil {
		return nil, err
	}
	since, err := f.since.read(f.in.Reader, b, target)
	if err != nil {
		return nil, err
	}
	options := engine.PlanOptions{
		Scope:        scope,
		Tested:       tested,
		SearchTime:   max(f.searchTime, time.Nanosecond), // to the engine, 0 means the default
		CoverageOnly: f.strength.coverageOnly,
		ExtraStates:  f.strength.extraStates,
		Since:        since,
	}
	if target != nil && !options.CoverageOnly { // as in a run, a plan for coverage only leaves them as they fall
		options.Vary = target.Conditions()
	}
	if options.Since, err = engine.MendEarlier(ctx, b, options); err != nil {
		return nil, err
	}
	plan, err := engine.Plan(ctx, b, options)
	if err != nil {
		return nil, err
	}
	f.since.warnOfDropped(f.in.Reader, options.Since, stepProducts(&plan.Plan), false)
	f.since.label(&plan.Plan)
	if err := f.savePlan(&plan.Plan); err != nil {
		return nil, err
	}
	if err := f.saveConfigurations(b.Features, plan.Steps); err != nil {
		return nil, err
	}
	return report.Plan{
		Model:        b,
		Plan:         plan,
		File:         f.output,
		Tested:       tested,
		ReadingFlags: f.in.ReadingFlags(),
		Unnoticed:    report.UnnoticedBy(plan, b, options),
		All:          f.all,
	}, nil
}

// readHarness returns nil if there is none.
func (f *planFlags) readHarness(b *models.Behaviour) (*runner.Target, error) {
	if f.harness == "" {
		return nil, nil
	}
	target, err := runner.ReadHarness(&f.in.Reader.Reader, f.harness, b)
	return &target, err
}

func (f *planFlags) savePlan(plan *models.Plan) error {
	if f.output == "" {
		return nil
	}
	data, err := f.files.writer(f.output).Plan(plan)
	if err != nil {
		return err
	}
	return f.files.save(f.output, data)
}

func (f *planFlags) saveConfigurations(m *models.FeatureModel, steps []models.PlanStep) error {
	if f.configs == "" {
		return nil
	}
	if err := save.MakeFolder(f.configs); err != nil {
		return err
	}
	for i, step := range steps {
		data, err := configurationFile(m, models.Configuration{Selected: step.Product})
		if err != nil {
			return err
		}
		if err := f.files.save(f.configurationPath(m, i), data); err != nil {
			return err
		}
	}
	next := f.configurationPath(m, len(steps))
	if _, err := os.Stat(next); err == nil {
		f.files.console.Warn(&models.Error{
			Position: models.Position{File: next},
			Message:  "this file is left from a longer plan",
		})
	}
	return nil
}

func (f *planFlags) configurationPath(m *models.FeatureModel, index int) string {
	return filepath.Join(f.configs, fmt.Sprintf("step-%d%s", index+1, configurationExtension(m)))
}

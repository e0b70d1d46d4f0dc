package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/save"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

type running struct {
	*app
	target  runner.Target
	options runner.Options

	product                      optional
	tested, replay               []string
	plan, protocol, shard, junit string
	step                         int

	model *models.Behaviour
}

func (a *app) runCommand() *cobra.Command {
	r := &running{app: a}
	command := &cobra.Command{
		Use:   "run MODEL --product PRODUCT [flags] -- COMMAND...",
		Short: "Run the tests of one product against a real program",
		Long: `Run the tests for what a product adds to the tested ones, or one step of a saved plan, against a
process or a TCP server. Each test gets a fresh process or connection. The command is run as it is
given, through no shell, and finds the product in $SPINAL_PRODUCT.

With --protocol lines, an input is a line on the program's standard input, each line that it prints
is an output, and --quiescence of silence is delta.

The exit status is 1 if a test fails, and 3 if none fails but none passes either.`,
		Example: `  spinal run kettle.iofts --product warm,lock --tested warm -- ./kettle -warm -lock
  spinal run kettle.iofts --plan plan.json --step 2 --junit report.xml -- ./kettle
  spinal run kettle.iofts --product warm --connect localhost:7000 --walk 20 --seed 1`,
		Args: r.arguments,
	}
	a.readingFlags(command)
	flags := command.Flags()
	flags.Var(&r.product, "product", "the product to test: its features with commas between them, or @FILE")
	flags.StringArrayVar(&r.tested, "tested", nil, "a `product` that is tested already; may be repeated")
	flags.StringVar(&r.plan, "plan", "", "take the product and its tests from the plan in `FILE`")
	flags.IntVar(&r.step, "step", 0, "the step `N` of the plan, from 1")
	flags.StringArrayVar(&r.replay, "replay", nil, "run just this `TRACE`, such as '?on !rgl'")
	flags.StringVar(&r.protocol, "protocol", "lines", "lines, or torx for a TorX or JTorX adapter")
	flags.StringVar(&r.target.Address, "connect", "", "test the TCP server at `HOST:PORT`, not a command")
	flags.DurationVar(&r.target.Quiescence, "quiescence", runner.DefaultQuiescence, "how long a silence must last to be delta")
	flags.DurationVar(&r.target.Startup, "startup", runner.DefaultStartup, "how long the program may take to start; until it prints, silence does not count")
	flags.IntVar(&r.options.Walks, "walk", 0, "add `N` random walks through the spinal suite")
	flags.IntVar(&r.options.WalkLength, "walk-length", runner.DefaultWalkLength, "the `N` steps that a walk takes after its new action")
	flags.Uint64Var(&r.options.Seed, "seed", 0, "the seed `S` of the walks")
	flags.BoolVar(&r.options.Residual, "residual", false, "walk through the residual suite, which needs no orthogonality")
	flags.IntVar(&r.options.Jobs, "jobs", 1, "run `N` tests side by side")
	flags.StringVar(&r.shard, "shard", "", "run only part `I/N` of the tests, I from 1")
	flags.StringVar(&r.junit, "junit", "", "write a JUnit XML report to `FILE`")
	_ = command.RegisterFlagCompletionFunc("protocol", cobra.FixedCompletions([]string{"lines", "torx"}, cobra.ShellCompDirectiveNoFileComp)) // it exists
	command.RunE = a.within(r.run, func(l limited) jsonObject { return runJSON{Tests: []resultJSON{}, limited: l} })
	return command
}

// arguments checks the command line, and takes from it what needs no file.
func (r *running) arguments(command *cobra.Command, args []string) error {
	if dash := command.ArgsLenAtDash(); dash >= 0 {
		args, r.target.Command = args[:dash], args[dash:]
	}
	if r.protocol == "torx" {
		r.target.Protocol = runner.TorX
	}
	if r.shard != "" {
		_, _ = fmt.Sscanf(r.shard, "%d/%d", &r.options.Shard, &r.options.Shards) // it is checked below
		r.options.Shard--
	}
	o := r.options
	for _, rule := range []struct {
		broken  bool
		message string
	}{
		{len(args) != 1, "run takes MODEL, and the command to test after --"},
		{(len(r.target.Command) == 0) == (r.target.Address == ""), "expected either a command after -- or --connect HOST:PORT"},
		{r.product.given == (r.plan != ""), "expected either --product or --plan"},
		{r.plan != "" && len(r.tested) > 0, "a plan says what is tested, so --tested does not go with --plan"},
		{r.plan == "" && r.step != 0, "--step needs --plan"},
		{r.protocol != "lines" && r.protocol != "torx", "expected lines or torx after --protocol"},
		{r.target.Quiescence <= 0 || r.target.Startup < 0, "--quiescence must be positive, and --startup not negative"},
		{o.Jobs < 1 || o.WalkLength < 1 || o.Walks < 0, "--jobs and --walk-length must be positive, and --walk not negative"},
		{o.Residual && o.Walks == 0, "--residual needs --walk N"},
		{r.shard != "" && (o.Shard < 0 || o.Shard >= o.Shards || r.shard != fmt.Sprintf("%d/%d", o.Shard+1, o.Shards)),
			"expected I/N after --shard, with I from 1 to N"},
	} {
		if rule.broken {
			return errors.New(rule.message)
		}
	}
	r.target.Startup = max(r.target.Startup, 1) // to the runner, 0 means the default
	return nil
}

func (r *running) read(path string) (err error) {
	if r.model, err = r.reader.Behaviour(path); err != nil {
		return err
	}
	if r.plan != "" {
		err = r.readStep()
	} else if r.options.Product, err = r.app.product(r.product, "--product", r.model.Features); err == nil {
		r.options.Tested, err = r.testedProducts(r.tested, r.model.Features)
	}
	if err != nil {
		return err
	}
	if len(r.replay) > 0 {
		r.options.Tests, r.options.Replay = nil, true
	}
	for _, text := range r.replay {
		trace, err := format.ParseTrace(text, "--replay")
		if err != nil {
			return err
		}
		r.options.Tests = append(r.options.Tests, trace)
	}
	if r.junit != "" {
		return save.Check(r.junit, r.reader.Files())
	}
	return nil
}

var errEmptyPlan = errors.New("the plan has no steps")

func (r *running) readStep() error {
	plan, err := r.reader.Plan(r.plan)
	if err != nil {
		return err
	}
	if len(plan.Steps) == 0 {
		return errEmptyPlan
	}
	if r.step == 0 && len(plan.Steps) == 1 {
		r.step = 1
	}
	if r.step < 1 || r.step > len(plan.Steps) {
		return fmt.Errorf("expected --step with a number from 1 to %d, the steps of %s", len(plan.Steps), r.plan)
	}
	step := plan.Steps[r.step-1]
	earlier := each(plan.Steps[:r.step-1], func(s models.PlanStep) models.Product { return s.Product })
	r.options.Product, r.options.Tests, r.options.Tested = step.Product, step.Tests, slices.Concat(plan.Tested, earlier)
	for _, name := range slices.Concat(append(r.options.Tested, step.Product)...) {
		if _, err := r.model.Features.Resolve(name, models.Position{File: r.plan}); err != nil {
			return err
		}
	}
	return nil
}

func (r *running) run(ctx context.Context, args []string) (status, error) {
	if err := r.read(args[0]); errors.Is(err, errEmptyPlan) {
		return r.conclude(&runner.Report{}, nil)
	} else if err != nil {
		return badInput, err
	}
	r.answer() // so that the runner is waited for: it has processes to end
	report, stopped := runner.Run(ctx, r.model, r.target, r.options)
	if report == nil && r.limitIn(stopped) == nil {
		return badInput, errors.Join(stopped, r.writeJUnit(&runner.Report{}, stopped.Error()))
	}
	if report == nil {
		report = &runner.Report{}
	}
	return r.conclude(report, stopped)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// testFlags say which products a run is of, and which tests they have.
type testFlags struct {
	in       *input.Reader
	target   *input.Target
	flags    *pflag.FlagSet
	product  input.Product
	products string
	tested   []string
	where    []string
	plan     string
	step     int
	replay   []string
	shard    string
	since    sinceFlag
	strength strengthFlags
	// options holds the settings that need no model.
	options runner.Options
	// whole says that all of a plan is run.
	whole bool
	// isRecorded says that there is a record to write.
	isRecorded bool
	// listedAs has, for each product that is taken from a list, its number there.
	listedAs []int
	// guarantees has that of each step of a plan that is made on the spot.
	guarantees []engine.Guarantee
	// unnoticed is nil unless such a plan has looked for stuck features.
	unnoticed *report.Unnoticed
}

func (t *testFlags) add(command *cobra.Command) {
	flags := command.Flags()
	t.flags = flags
	flags.Var(&t.product, "product", "the product to test: its features with commas between them, or @FILE")
	flags.StringVar(&t.products, "products", "", "test in full each product of `FILE`, such as spinal sample writes")
	addAllTested(command, &t.tested)
	flags.StringArrayVar(&t.where, "where", nil,
		"plan with, or take from --products, only those that satisfy `FORMULA`")
	flags.StringVar(&t.plan, "plan", "", "take the products and their tests from the plan in `FILE`")
	flags.IntVar(&t.step, "step", 0, "the step `N` of the plan, from 1")
	t.strength.add(command)
	t.since.add(command)
	flags.StringArrayVar(&t.replay, "replay", nil, "run just this `TRACE`, such as '?on !rgl'")
	flags.IntVar(&t.options.Walks, "walk", 0, "add `N` random walks through the spinal suite")
	flags.IntVar(&t.options.WalkLength, "walk-length", runner.DefaultWalkLength,
		"the `N` steps that a walk takes after its new action")
	flags.Uint64Var(&t.options.Seed, "seed", 0, "the seed `S` of the walks")
	flags.BoolVar(&t.options.Residual, "residual", false,
		"walk through the residual suite, which needs no orthogonality")
	flags.StringVar(&t.shard, "shard", "",
		"run only part `I/N` of the tests, I from 1: whole products, if there are enough")
}

// complete checks the flags, and takes from them what needs no file.
func (t *testFlags) complete() error {
	if err := t.strength.check(); err != nil {
		return err
	}
	t.options.CoverageOnly = t.strength.coverageOnly
	t.options.ExtraStates = t.strength.extraStates
	t.options.Jobs = t.target.Jobs
	t.whole = t.target.HasHarness() && !t.product.Given && !t.flags.Changed("step")
	o := t.options
	planned := t.plan != "" || len(t.tested) > 0
	switch {
	case t.flags.Changed("products") && (t.products == "" || !t.whole || planned):
		return errors.New("--products takes a file and --harness, and no --product, --plan or --tested")
	case t.plan == "" && t.step != 0:
		return errors.New("--step needs --plan")
	case t.product.Given == (t.plan != "") && !t.whole:
		return errors.New("expected either --product or --plan, or for a whole plan --harness")
	case t.whole && len(t.replay) > 0:
		return errors.New("--replay needs --product, or --plan with --step")
	case len(t.where) > 0 && (t.product.Given || t.plan != ""):
		return errors.New("--where is for a plan that is made on the spot, not for --product or --plan")
	case t.plan != "" && len(t.tested) > 0:
		return errors.New("a plan says what is tested, so --tested does not go with --plan")
	case t.plan != "" && t.strength != strengthFlags{}:
		return errors.New("a saved plan has its tests, so give --coverage-only or --extra-states to spinal plan")
	case t.since.path != "" && t.plan != "":
		return errors.New("a saved plan has its tests, so give --since to spinal plan")
	case t.since.path != "" && len(t.replay) > 0:
		return errors.New("--replay runs just its test, so --since does not go with it")
	case o.WalkLength < 1 || o.Walks < 0:
		return errors.New("--walk-length must be positive, and --walk not negative")
	case o.Residual && o.Walks == 0:
		return errors.New("--residual needs --walk N")
	}
	return t.parseShard()
}

func (t *testFlags) parseShard() error {
	if t.shard == "" {
		return nil
	}
	var part, parts int
	_, err := fmt.Sscanf(t.shard, "%d/%d", &part, &parts)
	if err != nil || part < 1 || part > parts || t.shard != fmt.Sprintf("%d/%d", part, parts) {
		return errors.New("expected I/N after --shard, with I from 1 to N")
	}
	t.options.Shard = part - 1
	t.options.Shards = parts
	return nil
}

// walkRoom is the [runner.Options.WalkRoom] of all products together: 10,000 passing walks of the usual length.
// Every kind of report of those is written in a moment, as it has to be at a limit.
const walkRoom = 400_000

// read returns the options for each product of b that is to be tested. An empty plan has none.
func (t *testFlags) read(ctx context.Context, b *models.Behaviour, target runner.Target) ([]runner.Options, error) {
	plan, err := t.readPlan(ctx, b, target)
	if err != nil || len(plan.Steps) == 0 {
		return nil, err
	}
	t.warnOfHarness(plan, target)
	steps, err := runner.StepsOf(b, plan, t.guarantees, t.options)
	if err != nil {
		return nil, err
	}
	if steps, err = t.choose(steps); err != nil {
		return nil, err
	}
	for i := range steps {
		if t.products != "" {
			steps[i].Tested = nil // each is tested in full
		}
		steps[i].WalkRoom = max(walkRoom/len(steps), 1)
	}
	if t.plan == "" {
		return steps, nil
	}
	if t.whole {
		err := t.warnOfUnvaried(ctx, b, plan, target.Conditions())
		if err != nil && !steps[0].StalePlan { // such a plan has had its warning, and may have lost a product
			return nil, err
		}
	}
	if t.options.Shards <= 1 || t.isRecorded { // a shard has no guarantee, but the sum of their records has
		recoverGuarantees(ctx, b, steps)
	}
	return steps, nil
}

// choose returns those steps of a plan that are to be run.
func (t *testFlags) choose(steps []runner.Options) ([]runner.Options, error) {
	if t.whole {
		return steps, nil
	}
	if t.step == 0 && len(steps) == 1 {
		t.step = 1
	}
	if t.step < 1 || t.step > len(steps) {
		return nil, fmt.Errorf("expected --step with a number from 1 to %d, the steps of %s", len(steps), t.plan)
	}
	options := steps[t.step-1]
	if err := t.readReplay(&options); err != nil {
		return nil, err
	}
	return []runner.Options{options}, nil
}

// productsOf returns the products that were tested before a plan, and then those of its steps.
func productsOf(plan *models.Plan) []models.Product {
	products := slices.Clone(plan.Tested)
	for _, step := range plan.Steps {
		products = append(products, step.Product)
	}
	return products
}

// readReplay puts the traces of --replay, if there are any, in place of the tests.
func (t *testFlags) readReplay(options *runner.Options) error {
	if len(t.replay) == 0 {
		return nil
	}
	options.Replay = true
	options.Tests = nil
	options.Kept = nil
	for _, text := range t.replay {
		trace, err := format.ParseTrace(text, "--replay")
		if err != nil {
			return err
		}
		options.Tests = append(options.Tests, trace)
	}
	return nil
}

func (t *testFlags) readsStandardInput() bool {
	const piped = "@" + format.StdinPath
	productIsPiped := t.product.Text == piped || strings.HasPrefix(t.product.Text, piped+":")
	return productIsPiped || t.products == format.StdinPath || t.plan == format.StdinPath
}

// repeat returns the flags that name the same model, and the product at an index of those that have been read.
func (t *testFlags) repeat(index int, product models.Product) []string {
	flags := t.in.ReadingFlags()
	switch {
	case t.readsStandardInput(): // that cannot be read again
		return append(flags, "--product", product.String())
	case t.product.Given:
		return append(flags, "--product", t.product.Text)
	case t.products != "":
		return append(flags, "--product", fmt.Sprintf("@%s:%d", t.products, t.listedAs[index]))
	case t.plan == "":
		return append(flags, "--product", product.String())
	case t.whole:
		return append(flags, "--plan", t.plan, "--step", strconv.Itoa(index+1))
	}
	return append(flags, "--plan", t.plan, "--step", strconv.Itoa(t.step))
}

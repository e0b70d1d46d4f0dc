package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine/learner"
	"spinal/engine/runner"
	"spinal/models"
)

// learningFlags are those of every command that learns a program.
type learningFlags struct {
	console     *console.Console
	in          *input.Scoped
	products    *input.Products
	target      *input.Target
	extraStates int
	from        string
	flags       *pflag.FlagSet
	walks       int
	seed        uint64
	traces      string
}

// A learningJob is what the flags and their files say.
type learningJob struct {
	spec    *models.Behaviour
	target  runner.Target
	options learner.Options
}

func addLearning(command *cobra.Command, c *console.Console, in *input.Scoped) *learningFlags {
	f := &learningFlags{console: c, in: in, target: input.NewTarget(command), flags: command.Flags()}
	f.products = input.RepeatProduct(command.Flags(), in)
	command.Flags().IntVar(&f.extraStates, "extra-states", 1,
		"assume that the program has at most `K` more stable states than the model that is learned")
	command.Flags().StringVar(&f.from, "from", "", "start from the model in `FILE`, which was learned before")
	f.flags.IntVar(&f.walks, "walk", 0,
		"try each model that is learned with `N` random walks, or 0 for none (default: for 1,000 inputs or 5 s)")
	f.flags.Uint64Var(&f.seed, "seed", 0, "the seed `S` of the walks")
	f.flags.StringVar(&f.traces, "traces", "", "also send the inputs of the traces in `FILE`, one to a line")
	return f
}

// check returns the mistakes that need no file to be seen.
func (f *learningFlags) check() error {
	if f.extraStates < 0 {
		return errors.New("--extra-states cannot be negative")
	}
	if f.walks < 0 {
		return errors.New("--walk cannot be negative")
	}
	return f.target.Check()
}

func (f *learningFlags) read(ctx context.Context, specPath string, tested []string) (job learningJob, err error) {
	err = f.in.Together(func() error {
		spec, err := f.in.Behaviour(specPath)
		if err != nil {
			return err
		}
		target, err := f.target.Read(f.in.Reader, spec)
		if err != nil {
			return err
		}
		job, err = f.readFor(ctx, spec, target, tested)
		return err
	})
	return job, err
}

// readFor reads all but the specification and the target.
func (f *learningFlags) readFor(
	ctx context.Context, spec *models.Behaviour, target runner.Target, tested []string,
) (job learningJob, err error) {
	job.spec = spec
	job.target = target
	job.options = learner.Options{ExtraStates: f.extraStates, Jobs: f.target.Jobs, Walks: f.walks, Seed: f.seed}
	if f.walks == 0 && f.flags.Changed("walk") {
		job.options.Walks = learner.NoWalks
	}
	if f.traces != "" {
		job.options.Traces, err = learner.ReadTraces(&f.in.Reader.Reader, f.traces)
		if err != nil {
			return job, err
		}
	}
	job.options.Where, job.options.Products, err = f.products.Read(ctx, f.target, job.spec)
	if err != nil {
		return job, err
	}
	job.options.Tested, err = f.in.AllTested(ctx, tested, job.spec)
	if err != nil || f.from == "" {
		return job, err
	}
	job.options.From, err = f.in.Implementation(f.from)
	return job, err
}

// program returns what a report says of learning that has ended with the error, which may be nil. It also warns.
func (f *learningFlags) program(job learningJob, result *learner.Result, err error) *report.Program {
	f.warnOfHarness(job, result)
	p := &report.Program{Spec: job.spec, Result: result, Stopped: err, Flags: f.repeat()}
	if crash, crashed := errors.AsType[*learner.Crash](err); crashed {
		p.Crash = crash
		p.Stopped = nil
	}
	return p
}

// advised adds to the error for a program that cannot be learned how it can still be tested.
func (f *learningFlags) advised(err error, job learningJob) error {
	if !errors.Is(err, learner.ErrUnlearnable) {
		return err
	}
	product := "PRODUCT"
	if len(job.options.Products) == 1 {
		product = job.options.Products[0].String()
	}
	var tested []string
	for _, each := range job.options.Tested {
		tested = append(tested, each.String())
	}
	return fmt.Errorf("%w\nTest it with run --walk --residual, which needs neither a model nor orthogonality:\n  %s",
		err, report.WalkCommand(job.spec, product, tested, f.repeat()))
}

// repeat returns the end of a command line that reads the same model and reaches the same program.
func (f *learningFlags) repeat() []string {
	return slices.Concat(f.in.ReadingFlags(), f.target.TargetFlags())
}

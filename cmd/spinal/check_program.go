package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/report"
	"spinal/engine/learner"
)

// onPrograms is the part of the help that check, conform and orthogonal share.
const onPrograms = `

In place of IMPL, --harness or a command after -- names a real program, which is learned first: see
spinal learn. Every witness is replayed on it, so a failure is certain. What holds is said of the
learned products only, and rests on --extra-states.`

// checkArguments checks a command line that names either a model or a program.
func (f *checkFlags) checkArguments(command *cobra.Command, args []string) error {
	if len(f.implWhere) > 0 && !f.options.Merged {
		return errors.New("--impl-where needs --merged")
	}
	args = f.learning.target.TakeCommand(args)
	if !f.learning.target.Given() {
		if len(args) == 1 {
			return fmt.Errorf("%w; in place of IMPL, --harness or a command after -- names a program",
				asInUsage(command, args))
		}
		if f.learning.products.Several() {
			return errors.New("--product can be given only once for a model; separate features by commas")
		}
		return errors.Join(asInUsage(command, args), refuseProgramFlags(command))
	}
	if len(args) != 1 {
		return fmt.Errorf("%s takes SPEC and either IMPL or a program", command.Name())
	}
	if err := f.learning.check(); err != nil || f.plan != "" { // the products of a plan are in its file
		return err
	}
	return f.refuseModelFlags(command.Name(), args[0], f.learning.products.Texts())
}

// programFlags mean nothing without a program.
var programFlags = []string{
	"protocol", "quiescence", "startup", "jobs", "extra-states", "from", "walk", "seed", "traces",
}

func refuseProgramFlags(command *cobra.Command) error {
	if i := slices.IndexFunc(programFlags, command.Flags().Changed); i >= 0 {
		return fmt.Errorf("--%s is only for checking a program", programFlags[i])
	}
	return nil
}

func (f *checkFlags) runProgram(ctx context.Context, args []string) (report.Report, error) {
	job, err := f.learning.read(ctx, args[0], nil)
	if err != nil {
		return nil, err
	}
	r := report.Check{Spec: job.spec, Impl: job.spec, Options: f.options, TestedTexts: f.tested}
	if err := f.readTested(ctx, &r); err != nil {
		return nil, err
	}
	if r.Options.Tested != nil {
		job.options.Tested = slices.Insert(slices.Clone(r.Options.AlsoTested), 0, r.Options.Tested)
	}
	if err := f.begin(); err != nil {
		return nil, err
	}
	f.learning.console.Claim() // the learner has processes to end
	var result *learner.Result
	result, r.Result, err = learner.Check(ctx, job.spec, job.target, job.options, f.options.Properties...)
	if result == nil {
		return nil, f.learning.advised(err, job)
	}
	r.Program = f.learning.program(job, result, err)
	r.Impl = result.Model
	r.Stopped = r.Program.Stopped
	if err != nil {
		return r, r.Stopped
	}
	return f.drawn(ctx, r)
}

func (f *checkFlags) runProgramPlan(ctx context.Context, args []string) (report.Report, error) {
	job, err := f.learning.read(ctx, args[0], nil)
	if err != nil {
		return nil, err
	}
	plan, err := f.in.ReadPlan(ctx, f.plan, job.spec)
	if err != nil {
		return nil, err
	}
	var products []string
	for _, step := range plan.Steps {
		products = append(products, step.Product.String())
	}
	if err := f.refuseModelFlags("check", args[0], products); err != nil {
		return nil, err
	}
	if err := f.begin(); err != nil {
		return nil, err
	}
	f.learning.console.Claim() // the learner has processes to end
	result, steps, err := learner.CheckPlan(ctx, job.spec, job.target, job.options, plan)
	if result == nil {
		return nil, f.learning.advised(err, job)
	}
	r := report.PlanCheck{Spec: job.spec, Impl: result.Model, File: f.plan, Result: steps}
	r.Program = f.learning.program(job, result, err)
	r.Stopped = r.Program.Stopped
	return r, r.Stopped
}

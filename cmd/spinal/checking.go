package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models/diagram"
	"spinal/models/format"
)

// checkFlags are those that check, conform and orthogonal share.
type checkFlags struct {
	console   *console.Console
	in        *input.Scoped
	learning  *learningFlags
	drawing   *drawing
	tested    []string
	implWhere []string
	// plan is the path of the plan whose steps are checked, if there is one. Only check has that flag.
	plan string
	// junit is the path of the JUnit report, if one is wanted. HasRead says that every input has been read.
	junit   string
	hasRead bool
	// options holds the settings that need no model.
	options engine.CheckOptions
}

// makeChecking gives a command its flags and its job, which is to check the properties.
func makeChecking(
	command *cobra.Command, c *console.Console, properties func(tested bool) []engine.Property,
) *checkFlags {
	flags := command.Flags()
	f := &checkFlags{console: c, in: input.NewScoped(flags, c.Warn)}
	f.learning = addLearning(command, c, f.in)
	f.drawing = addDrawing(command, outputFiles{c, f.in.Reader}, "the witness on the implementation")
	addAllTested(command, &f.tested)
	flags.BoolVar(&f.options.Complete, "complete", false, "let the implementation ignore the inputs that it lacks")
	flags.BoolVar(&f.options.Merged, "merged", false,
		"check one projection on all the products together, as the paper does")
	flags.StringArrayVar(&f.implWhere, "impl-where", nil,
		"with --merged, project the implementation on `FORMULA`, not on --where")
	flags.StringVar(&f.junit, "junit", "", "write a JUnit XML report to `FILE`")
	command.Long += onPrograms
	command.Args = f.checkArguments
	command.RunE = func(command *cobra.Command, args []string) error {
		f.options.Properties = properties(len(f.tested) > 0)
		run := f.run
		runPlan := f.runPlan
		if f.learning.target.Given() {
			run = f.runProgram
			runPlan = f.runProgramPlan
		}
		if f.plan != "" {
			return c.Run(report.PlanCheck{}, f.savingJUnit(runPlan))(command, args)
		}
		return c.Run(report.Check{Options: f.options}, f.savingJUnit(run))(command, args)
	}
	return f
}

func (f *checkFlags) run(ctx context.Context, args []string) (report.Report, error) {
	r, err := f.read(ctx, args[0], args[1])
	if err != nil {
		return nil, err
	}
	if err := f.begin(); err != nil {
		return nil, err
	}
	// A witness is drawn as soon as it is final, since a limit may come before the sets are finished.
	isDrawn := false
	var drawErr error
	options := r.Options
	options.OnVerdicts = func(known *engine.Report) {
		early := r
		early.Result = known
		f.console.Announce(early)
		if early.Witness() != nil {
			isDrawn = true
			drawErr = f.draw(ctx, early)
		}
	}
	r.Result, r.Stopped = engine.Check(ctx, r.Spec, r.Impl, options)
	f.console.ShowStage("counting products")
	switch {
	case r.Result == nil:
		return nil, r.Stopped
	case r.Stopped != nil || isDrawn:
		return r, cmp.Or(drawErr, r.Stopped)
	}
	return f.drawn(ctx, r)
}

// drawn returns a report once its witness has been drawn, if that was asked for.
func (f *checkFlags) drawn(ctx context.Context, r report.Check) (report.Report, error) {
	err := f.draw(ctx, r)
	if err != nil && !console.IsLimit(err) {
		return nil, err
	}
	return r, err
}

func (f *checkFlags) draw(ctx context.Context, r report.Check) error {
	return f.drawing.draw(ctx, func(dir string) *diagram.Graph {
		return picture.Witness(r.Impl, r.Witness(), r.Conclusion(), dir)
	})
}

// read returns a report that has the models and the options, and as yet no result.
func (f *checkFlags) read(ctx context.Context, specPath, implPath string) (r report.Check, err error) {
	r = report.Check{Options: f.options, TestedTexts: f.tested, ScopeFlags: f.in.ScopeFlags()}
	r.Command = f.console.CommandLine()
	err = f.in.Together(func() (err error) {
		r.Spec, err = f.in.Behaviour(specPath)
		r.Impl = r.Spec
		if err == nil && (implPath != specPath || implPath == format.StdinPath) { // which is refused the second time
			r.Impl, err = f.in.Implementation(implPath)
		}
		return err
	})
	if err != nil {
		return r, err
	}
	r.Options.Scope, err = f.in.Scope(ctx, r.Spec, r.Impl)
	if err != nil {
		return r, err
	}
	if err := f.readTested(ctx, &r); err != nil {
		return r, err
	}
	r.Options.ImplWhere, err = input.Formulas(f.implWhere, "--impl-where", r.Spec.Features)
	return r, err
}

// readTested gives the report its tested products. A model without features has only one that it could be.
func (f *checkFlags) readTested(ctx context.Context, r *report.Check) error {
	needed := f.plan == "" && slices.Contains(r.Options.Properties, engine.Orthogonal)
	if needed && len(f.tested) == 0 {
		if len(r.Spec.Features.Features) > 0 {
			return errors.New("expected --tested with a product that is tested already; '' has no features")
		}
		r.TestedTexts = []string{""}
	}
	tested, err := f.in.AllTested(ctx, r.TestedTexts, r.Spec, r.Impl)
	if len(tested) > 0 {
		r.Options.Tested = tested[0]
		r.Options.AlsoTested = tested[1:]
	}
	return err
}

func (f *checkFlags) runPlan(ctx context.Context, args []string) (report.Report, error) {
	common, err := f.read(ctx, args[0], args[1])
	if err != nil {
		return nil, err
	}
	plan, err := f.in.ReadPlan(ctx, f.plan, common.Spec)
	if err != nil {
		return nil, err
	}
	if err := f.begin(); err != nil {
		return nil, err
	}
	r := report.PlanCheck{Spec: common.Spec, Impl: common.Impl, File: f.plan, ScopeFlags: common.ScopeFlags}
	r.Result, r.Stopped = engine.CheckPlan(ctx, r.Spec, r.Impl, plan, common.Options)
	if r.Result == nil {
		return nil, r.Stopped
	}
	return r, r.Stopped
}

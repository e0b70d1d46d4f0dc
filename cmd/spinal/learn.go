package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine/learner"
	"spinal/models/format"
)

type learnFlags struct {
	*learningFlags
	files      outputFiles
	tested     []string
	output     string
	maxAnswers int
	hasSpec    bool
}

func learnCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "learn [SPEC] -o IMPL.iofts [flags] [-- COMMAND...]",
		Short: "Learn a model of what a real program does",
		Long: `Learn what a program does in some products, as one model. The program must be deterministic, and fall
silent after each input. The model is exact if the program has at most --extra-states more stable states.
Random walks then look for states beyond that.

Without SPEC, the inputs are the entries of [inputs] in the harness, and any output is allowed. The model
is a first specification, to read, edit and give to run. Without --product, the products are the
least one, and one for each entry of [arguments]. Their features are free, unless --features has a model.

With SPEC, the model is for check. The program gets only the inputs that the specification offers, and the
model stops after an observation that it forbids. Without --product, the products are those of a plan.

The exit status is 1 if the program crashes, and 3 at a limit or Ctrl-C. What has been learned is then
saved too, marked as unfinished, and --from goes on from it. --from spares finding the states again, but
not testing them: a model that is merely confirmed costs one conformance test.`,
		Example: `  spinal learn --harness shop.toml -o first.iofts
  spinal learn --harness shop.toml --features shop.uvl -o first.iofts
  spinal learn kettle.iofts --harness kettle.toml -o learned.iofts
  spinal learn kettle.iofts --harness kettle.toml --products sample.csv -o learned.iofts
  spinal learn redis.iofts --harness redis.toml --product password --from learned.iofts -o learned.iofts
  spinal learn kettle.iofts --product lock -o learned.iofts -- ./kettle -lock`,
	}
	in := input.NewScoped(command.Flags(), c.Warn)
	f := &learnFlags{learningFlags: addLearning(command, c, in), files: outputFiles{c, in.Reader}}
	addAllTested(command, &f.tested)
	command.Flags().StringVar(&f.products.Sample, "products", "", "learn each product of the sample in `FILE`")
	command.Flags().StringVarP(&f.output, "output", "o", "", "the .iofts `FILE` to write")
	command.Flags().IntVar(&f.maxAnswers, "max-answers", learner.DefaultMaxAnswers,
		"without SPEC, give up once an input has had more than `N` different answers")
	requireFlag(command, "output")
	command.Args = f.checkArguments
	command.RunE = c.Run(report.Learning{}, f.run)
	return command
}

func (f *learnFlags) checkArguments(command *cobra.Command, args []string) error {
	args = f.target.TakeCommand(args)
	f.hasSpec = len(args) > 0
	switch {
	case len(args) > 1:
		return errors.New("learn takes at most SPEC, and the command to learn after --")
	case command.Flags().Changed("products") && (f.products.Sample == "" || len(f.products.Texts()) > 0):
		return errors.New("--products takes a file, and no --product")
	case f.products.Sample != "" && !f.target.HasHarness():
		return errors.New("--products needs --harness, which says how to start each product")
	case f.hasSpec && command.Flags().Changed("max-answers"):
		return errors.New("--max-answers is only for learning without SPEC")
	case f.hasSpec:
	case !f.target.HasHarness():
		return errors.New("expected SPEC, or --harness FILE with the inputs to try under [inputs]")
	case len(f.tested) > 0:
		return errors.New("--tested needs SPEC, which says what behaviour is old")
	case f.maxAnswers < 1:
		return errors.New("--max-answers must be positive")
	}
	return errors.Join(f.check(), expectIOFTS(f.output))
}

func (f *learnFlags) run(ctx context.Context, args []string) (report.Report, error) {
	job, err := f.readJob(ctx, args)
	if err != nil {
		return nil, err
	}
	protected := f.protectedFiles()
	if err := f.console.CheckOutputs(protected); err != nil {
		return nil, err
	}
	f.console.Claim() // the learner has processes to end, and a model to save
	result, stopped := f.learn(ctx, job)
	if result == nil {
		return nil, stopped
	}
	writer := f.files.writer(f.output)
	writer.Rows = !f.hasSpec // that one is for people
	data, err := writer.Behaviour(result.Model, format.IOFTS)
	if err != nil {
		return nil, err
	}
	if err := f.console.Save(f.output, data, protected); err != nil {
		return nil, err
	}
	r := report.Learning{Program: f.program(job, result, stopped), Output: f.output, IsFirst: !f.hasSpec}
	if r.IsFirst {
		r.Flags = f.target.TargetFlags() // the model names its features itself
	}
	return r, r.Stopped
}

func (f *learnFlags) readJob(ctx context.Context, args []string) (learningJob, error) {
	if f.hasSpec {
		return f.read(ctx, args[0], f.tested)
	}
	return f.readWithoutSpec(ctx)
}

// learn adds advice to an error that leaves no result.
func (f *learnFlags) learn(ctx context.Context, job learningJob) (*learner.Result, error) {
	if !f.hasSpec {
		return f.discover(ctx, job)
	}
	result, err := learner.Learn(ctx, job.spec, job.target, job.options)
	return result, f.advised(err, job)
}

// protectedFiles returns the files that have been read, none of which the output may replace. That of
// --from is among them only if it has been read for something else too.
func (f *learnFlags) protectedFiles() []string {
	files := f.in.Files()
	if i := slices.Index(files, f.from); i >= 0 {
		return slices.Delete(files, i, i+1)
	}
	return files
}

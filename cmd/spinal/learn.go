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
	files  outputFiles
	tested []string
	output string
}

func learnCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "learn SPEC -o IMPL.iofts [flags] [-- COMMAND...]",
		Short: "Learn a model of what a real program does",
		Long: `Learn what a program does in some products, as one model that check can be given. Without --product,
the products are those of a plan.

The program must be deterministic, and fall silent after each input. It gets only the inputs that the
specification offers, and the model stops after an observation that it forbids. The model is exact if
the program, cut down in this way, has at most --extra-states more stable states. Random walks then
look for states beyond that.

The exit status is 1 if the program crashes, and 3 at a limit or Ctrl-C. What has been learned is then
saved too, marked as unfinished, and --from goes on from it.`,
		Example: `  spinal learn kettle.iofts --harness kettle.toml -o learned.iofts
  spinal learn redis.iofts --harness redis.toml --product password --from learned.iofts -o learned.iofts
  spinal learn kettle.iofts --product lock -o learned.iofts -- ./kettle -lock`,
	}
	in := input.NewScoped(command.Flags(), c.Warn)
	f := &learnFlags{learningFlags: addLearning(command, c, in), files: outputFiles{c, in.Reader}}
	addAllTested(command, &f.tested)
	command.Flags().StringVarP(&f.output, "output", "o", "", "the .iofts `FILE` to write")
	requireFlag(command, "output")
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(f.target.TakeCommand(args)) != 1 {
			return errors.New("learn takes SPEC, and the command to learn after --")
		}
		return errors.Join(f.check(), expectIOFTS(f.output))
	}
	command.RunE = c.Run(report.Learning{}, f.run)
	return command
}

func (f *learnFlags) run(ctx context.Context, args []string) (report.Report, error) {
	job, err := f.read(ctx, args[0], f.tested)
	if err != nil {
		return nil, err
	}
	protected := f.protectedFiles()
	if err := f.console.CheckOutputs(protected); err != nil {
		return nil, err
	}
	f.console.Claim() // the learner has processes to end, and a model to save
	result, stopped := learner.Learn(ctx, job.spec, job.target, job.options)
	if result == nil {
		return nil, f.advised(stopped, job)
	}
	data, err := f.files.writer(f.output).Behaviour(result.Model, format.IOFTS)
	if err != nil {
		return nil, err
	}
	if err := f.console.Save(f.output, data, protected); err != nil {
		return nil, err
	}
	r := report.Learning{Program: f.program(job, result, stopped), Output: f.output}
	return r, r.Stopped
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

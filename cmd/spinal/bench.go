package main

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"spinal/bench"
	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/measure"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/results"
	"spinal/models"
	"spinal/models/format"
)

const (
	defaultStepTimeout     = time.Minute
	defaultBaselineTimeout = 2 * time.Second
	defaultRuns            = 3
)

type benchFlags struct {
	console     *console.Console
	in          *input.Reader
	csv         bool
	plot        string
	stepTimeout time.Duration
	families    measure.Families
	files       measure.Files
}

func benchCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "bench [FILE...]",
		Short: "Measure time and memory as the product line grows",
		Long: `Without files, generate product lines of growing size, each with a correct and a faulty
implementation whose verdicts are known and checked, and measure the engine on them beside a baseline
that checks one product at a time. With --features, lay modes over that feature model.

The size of the lift is its number of floors, from 2 to 7, also in the column of features. A size beyond
a family's largest stands for the largest. Chain and lift soon get slow, and stay small unless --family
names them.

With files, time whole runs of spinal on them; with --peer, beside another tool. With several
values after --set, grow a model by one of its constants.`,
		Example: `  spinal bench
  spinal bench --family modes --sizes 100,1000,10000 --plot modes.svg
  spinal bench lift.iofts --set floors=2,3,4
  spinal bench *.dimacs --peer 'sharpSAT {}'`,
	}
	flags := command.Flags()
	f := &benchFlags{console: c, in: input.NewReader(flags, c.Warn)}
	f.in.AllowGrowth(flags)
	flags.BoolVar(&f.csv, "csv", false, "print CSV instead of a table")
	flags.StringVar(&f.plot, "plot", "", "plot the times on log scales in `FILE.svg`")
	flags.DurationVar(&f.stepTimeout, "step-timeout", defaultStepTimeout, "time limit for one measurement")
	addFamilyFlags(command, &f.families)
	addFileFlags(command, &f.files)
	command.Args = f.check
	command.RunE = c.Run(&report.Bench{}, f.run)
	return command
}

func addFamilyFlags(command *cobra.Command, f *measure.Families) {
	flags := command.Flags()
	names := measure.FamilyNames()
	flags.StringSliceVar(&f.Names, "family", nil,
		"the `NAMES` of the families: "+strings.Join(names, ", ")+" (default all)")
	completeFlag(command, "family", names...)
	flags.IntSliceVar(&f.Sizes, "sizes", []int{5, 10, 20, 50, 200}, "the `NUMBERS` of features, or for the lift of floors")
	flags.Uint64Var(&f.Seed, "seed", 0, "the seed `S` of the generated models")
	flags.DurationVar(&f.BaselineTimeout, "baseline-timeout", defaultBaselineTimeout,
		"time limit for the baseline at one size; 0 skips it")
	flags.StringVar(&f.Emit, "emit", "", "write the generated models to `DIR`")
}

func addFileFlags(command *cobra.Command, f *measure.Files) {
	flags := command.Flags()
	flags.StringArrayVar(&f.Peers, "peer", nil, "also time this `COMMAND`, in which {} is the file; may be repeated")
	flags.StringVar(&f.Command, "command", "",
		"time just this spinal `COMMAND`, such as 'analyze --count-timeout 0' (with --peer, by default count or lint)")
	flags.IntVar(&f.Runs, "runs", defaultRuns, "take the median of `N` runs, made in turn")
	flags.Var(&f.Tested, "tested", "the tested product for new and orthogonal (default the first of a plan)")
}

// check finds the mistakes in the command line.
func (f *benchFlags) check(command *cobra.Command, files []string) error {
	misplaced := []string{"peer", "command", "runs", "tested", "inputs", "set"}
	purpose := "files to measure"
	if len(files) > 0 {
		misplaced = []string{"family", "sizes", "seed", "emit", "baseline-timeout"}
		purpose = "the generated families, so no files"
	}
	for _, name := range misplaced {
		if command.Flags().Changed(name) {
			return errors.New("--" + name + " is for " + purpose)
		}
	}
	switch {
	case slices.Contains(files, format.StdinPath) || f.in.Features == format.StdinPath:
		return errors.New("bench reads a file many times, so it cannot take the standard input")
	case f.csv && f.console.Options.JSON:
		return errors.New("expected either --csv or --json")
	case f.stepTimeout <= 0 || f.files.Runs < 1 || f.families.BaselineTimeout < 0:
		return errors.New("--step-timeout and --runs must be positive, and --baseline-timeout not negative")
	case f.plot != "" && !picture.IsSVG(f.plot):
		return errors.New("expected a name that ends in .svg after --plot")
	}
	return nil
}

func (f *benchFlags) run(ctx context.Context, paths []string) (report.Report, error) {
	f.console.Claim() // rows are kept at a limit, and processes have to be ended
	r := &report.Bench{CSV: f.csv, Generated: len(paths) == 0}
	setting := f.setting(r)
	var err error
	if r.Generated {
		err = f.families.Measure(ctx, setting)
	} else {
		err = f.files.Measure(ctx, setting, paths)
	}
	switch {
	case errors.Is(err, bench.ErrWrong):
		r.Wrong = true
		f.console.Warn(&models.Error{Position: models.Position{File: "spinal"}, Message: err.Error()})
	case console.IsLimit(err):
		r.Stopped = err
	case err != nil:
		return nil, err
	}
	if f.plot != "" {
		if err := setting.Save(f.plot, results.Plot(r.Rows)); err != nil {
			return nil, err
		}
	}
	return r, r.Stopped
}

// setting returns the setting for measurements that go into r.
func (f *benchFlags) setting(r *report.Bench) measure.Setting {
	printer := f.console.Printer()
	return measure.Setting{
		Reader:       f.in,
		StepTimeout:  f.stepTimeout,
		CountTimeout: f.console.Options.CountTimeout,
		Memory:       f.console.Options.Memory,
		ShowStage:    f.console.ShowStage,
		Add:          func(title string, row results.Row) { r.Add(printer, title, row) },
		Save:         outputFiles{f.console, f.in}.save,
	}
}

package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"spinal/bench"
	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/results"
	"spinal/cmd/spinal/internal/save"
	"spinal/engine"
	"spinal/models"
)

type benchJSON struct {
	Rows          []results.Row `json:"rows"`
	GeometricMean float64       `json:"geometric_mean_ratio,omitempty"`
	limited
}

type benching struct {
	*app
	csv         bool
	plot        string
	stepTimeout time.Duration
	familyFlags
	fileFlags

	rows    []results.Row
	heading string // of the table in hand
}

func (a *app) benchCommand() *cobra.Command {
	b := &benching{app: a, rows: []results.Row{}}
	command := &cobra.Command{
		Use:   "bench [FILE...]",
		Short: "Measure time and memory as the product line grows",
		Long: `Without files, generate product lines of growing size, each with a correct and a faulty
implementation whose verdicts are known and checked, and measure the engine on them beside a baseline
that checks one product at a time. With --features, lay modes over that feature model.

With files, time whole runs of spinal on them; with --peer, beside another tool.`,
		Example: `  spinal bench
  spinal bench --family modes --sizes 100,1000,10000 --plot modes.svg
  spinal bench *.dimacs --peer 'sharpSAT {}'`,
		Args: b.arguments,
	}
	a.readingFlags(command)
	flags := command.Flags()
	flags.BoolVar(&b.csv, "csv", false, "print CSV instead of a table")
	flags.StringVar(&b.plot, "plot", "", "plot the times on log scales in `FILE.svg`")
	flags.DurationVar(&b.stepTimeout, "step-timeout", time.Minute, "time limit for one measurement")
	b.addFamilyFlags(command)
	b.addFileFlags(command)
	command.RunE = a.within(b.run, func(l limited) jsonObject { return benchJSON{Rows: []results.Row{}, limited: l} })
	return command
}

func (b *benching) arguments(command *cobra.Command, files []string) error {
	misplaced, needs := []string{"peer", "command", "runs", "tested", "inputs"}, "files to measure"
	if len(files) > 0 {
		misplaced, needs = []string{"family", "sizes", "seed", "emit", "baseline-timeout"}, "the generated families, so no files"
	}
	for _, name := range misplaced {
		if command.Flags().Changed(name) {
			return errors.New("--" + name + " is for " + needs)
		}
	}
	switch {
	case b.csv && b.json:
		return errors.New("expected either --csv or --json")
	case b.stepTimeout <= 0 || b.runs < 1 || b.baselineTimeout < 0:
		return errors.New("--step-timeout and --runs must be positive, and --baseline-timeout not negative")
	case b.plot == "":
		return nil
	case !picture.IsSVG(b.plot):
		return errors.New("expected a name that ends in .svg after --plot")
	}
	return save.Check(b.plot, files)
}

func (b *benching) run(ctx context.Context, files []string) (status, error) {
	b.answer() // rows are kept at a limit, and processes have to be ended
	var err error
	if len(files) > 0 {
		err = b.measureFiles(ctx, files)
	} else {
		err = b.measureFamilies(ctx)
	}
	reached, wrong := b.limitIn(err), errors.Is(err, bench.ErrWrong)
	if wrong {
		b.warn(&models.Error{Position: models.Position{File: "spinal"}, Message: err.Error()})
		err = nil
	}
	if err != nil && reached == nil {
		return badInput, err
	}
	if b.plot != "" {
		if err := b.save(b.plot, results.Plot(b.rows)); err != nil {
			return badInput, err
		}
	}
	switch mean, n := results.GeometricMean(b.rows); {
	case b.json:
		b.printJSON(benchJSON{b.rows, mean, limitedBy(reached)})
	case b.csv:
		err = errors.Join(err, results.WriteCSV(b.answer(), b.rows))
	case n > 0:
		b.printf("\nThe ratio is spinal's time over the fastest peer's. Geometric mean of %d: %.3g\n", n, mean)
	case len(files) == 0 && len(b.rows) > 0:
		b.printf("\nEach cell has the time and the peak memory. The speed-up is the baseline's time over that of\n" +
			"conform; ~ marks one that is extrapolated from the products that the baseline got through.\n")
	}
	return statusOf(wrong), err
}

// add keeps a row, and shows it at once. The title goes above the first of a table.
func (b *benching) add(title string, row results.Row) {
	if b.rows = append(b.rows, row); b.json || b.csv {
		return
	}
	if heading := title + row.Heading(); heading != b.heading {
		if b.heading != "" {
			b.printf("\n")
		}
		b.heading = heading
		b.printf("%s\n", heading)
	}
	b.printf("%s\n", row)
	b.flush()
}

// report shows which measurement is in hand, and returns a context that shows nothing else.
func (b *benching) report(ctx context.Context, stage string) context.Context {
	if b.progress != nil {
		b.progress.Report(stage, 0)
	}
	return engine.WithProgress(ctx, func(string, float64) {})
}

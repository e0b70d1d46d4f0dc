package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

const (
	defaultWise          = 2
	maxWise              = 3
	defaultSearchTimeout = 10 * time.Second
	// samplePercent is the share of --memory that a sample may plan with. The rest is for the model, the
	// solver and the collector.
	samplePercent = 60
)

type sampleFlags struct {
	console *console.Console
	in      *input.Projected
	output  productOutput
	options engine.SampleOptions
	keep    []string
	since   string
	// starts has the configurations that the first products of the sample come from.
	starts  []models.Configuration
	uniform int
	all     bool
}

func sampleCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "sample FM",
		Short: "Choose products to test",
		Long: `Choose few products that together have every interaction: every choice of on or off for --wise
different features that some product has. The sample is shrunk until it meets a proven lower bound,
stops getting smaller, or --search-timeout is over.

After the model has changed, --since keeps the rows of the earlier sample that are still products, mends
the others with the fewest changes, and adds what is needed. -o may name the same file.

If --timeout or --memory is reached before the sample is complete, the report says how much it
covers, and the exit status is 3.`,
		Example: `  spinal sample phone.uvl -o sample.csv
  spinal sample phone.uvl --wise 3 --concrete --keep tested.csv
  spinal sample phone.uvl --since sample.csv -o sample.csv
  spinal sample phone.uvl --uniform 100 --seed 7 -o configs/`,
	}
	flags := command.Flags()
	f := &sampleFlags{console: c, in: input.NewProjected(flags, c.Warn)}
	f.output.in = f.in.Reader
	f.output.values = f.valuesOf
	flags.IntVar(&f.options.Wise, "wise", defaultWise, "cover the interactions of `T` features, from 1 to 3")
	flags.StringArrayVar(&f.keep, "keep", nil, "start from the products in `FILE`: CSV, or a folder of configurations")
	flags.StringVar(&f.since, "since", "", "start from the sample in `FILE`, which was made for an earlier model")
	flags.DurationVar(&f.options.SearchTime, "search-timeout", defaultSearchTimeout,
		"time limit for shrinking a sample that is complete, and for mending the rows of --since")
	flags.IntVar(&f.uniform, "uniform", 0, "instead, draw `N` products, each by itself and with equal chances")
	flags.BoolVar(&f.all, "all", false, "instead, list every product")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "the seed `S` of the random choices")
	flags.StringVarP(&f.output.path, "output", "o", "",
		"write the products to `PATH`: .csv, .json for a CI matrix, or a folder of FeatureIDE or .config files")
	completeFlag(command, "wise", "1", "2", "3")
	c.CheckOutputBy(command, func() error { return f.output.check() })
	command.Args = cobra.MatchAll(asInUsage, f.check)
	command.RunE = func(command *cobra.Command, args []string) error {
		return c.Run(report.Sample{Method: f.method()}, f.run)(command, args)
	}
	return command
}

func (f *sampleFlags) method() report.SampleMethod {
	switch {
	case f.all:
		return report.EveryProduct
	case f.uniform > 0:
		return report.Uniform
	}
	return report.Covering
}

// valuesOf returns the numbers and strings that a product has from --keep or --since, whose products come first, or
// from --product.
func (f *sampleFlags) valuesOf(n int) map[string]string {
	if n < len(f.starts) {
		return f.starts[n].Values
	}
	return f.in.Values()
}

func (f *sampleFlags) check(command *cobra.Command, _ []string) error {
	given := command.Flags().Changed
	switch {
	case f.options.Wise < 1 || f.options.Wise > maxWise:
		return errors.New("expected 1, 2 or 3 after --wise")
	case given("uniform") && f.uniform < 1:
		return errors.New("expected a positive number after --uniform")
	case f.options.SearchTime < 0:
		return errors.New("a time limit cannot be negative")
	case f.output.path == "-":
		return errors.New("expected a .csv file or a folder after -o; --json prints the products")
	case f.all && f.uniform > 0:
		return errors.New("expected either --all or --uniform")
	case given("since") && f.since == "":
		return errors.New("expected a file or a folder after --since")
	case given("since") && given("keep"):
		return errors.New("--since does not go with --keep; it keeps every product of its own file that it can")
	}
	for _, flag := range []string{"wise", "keep", "since", "search-timeout"} {
		if given(flag) && f.method() != report.Covering {
			return fmt.Errorf("--%s does not go with --all or --uniform", flag)
		}
	}
	return nil
}

func (f *sampleFlags) run(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := f.in.ScopedFeatures(ctx, args[0])
	if err != nil {
		return nil, err
	}
	if err := f.readStarts(m); err != nil {
		return nil, err
	}
	if err := f.output.check(); err != nil {
		return nil, err
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	r := report.Sample{Method: f.method(), Path: f.in.Name(args[0]), Model: m, Flags: f.repeat(), Keep: f.keep}
	r.Since = f.since
	if m.Kconfig != nil {
		r.Kconfig = prepared
	}
	switch r.Method {
	case report.Covering:
		return f.cover(ctx, r, prepared, where)
	case report.Uniform:
		r.Products = ifNone(prepared.UniformProducts(ctx, f.uniform, f.options.Seed, where...), func() error {
			return models.Position{File: r.Path}.Errorf("there is no product to draw; %s", f.whyNone(r.Path))
		})
	case report.EveryProduct:
		r.Products = ifNone(prepared.AllProducts(ctx, where...), func() error {
			f.console.Warn(&models.Error{
				Position: models.Position{File: r.Path},
				Message:  "there is no product; " + f.whyNone(r.Path),
			})
			return nil
		})
	}
	if err := f.save(ctx, &r); err != nil {
		return nil, err
	}
	return r, nil
}

// readStarts reads the files of --keep and --since.
func (f *sampleFlags) readStarts(m *models.FeatureModel) (err error) {
	for _, path := range f.keep {
		products, err := f.in.Products(path, m)
		if err != nil {
			return err
		}
		f.options.Keep = append(f.options.Keep, products...)
	}
	if f.since != "" {
		before := len(f.in.Files())
		f.options.Since, err = f.in.EarlierProducts(f.since, m)
		f.output.replaceable = len(f.in.Files()) - before
	}
	return err
}

// noteStarts finds out which configurations have come into a sample.
func (f *sampleFlags) noteStarts(sample *engine.Sample) {
	f.starts = f.options.Keep
	if sample.Revision == nil {
		return
	}
	for i, row := range sample.Revision.Rows {
		if !row.IsDropped {
			f.starts = append(f.starts, f.options.Since[i])
		}
	}
}

// whyNone names the command that explains a scope without products.
func (f *sampleFlags) whyNone(path string) string {
	return "to see why: " + words.Command(append([]string{"spinal", "explain", path}, f.in.ScopeFlags()...)...)
}

// ifNone calls none at the end of a list that is empty, and ends the list with its error, if any.
func ifNone(products report.Products, none func() error) report.Products {
	return func(yield func([]models.FeatureName, error) bool) {
		empty := true
		for product, err := range products {
			empty = false
			if !yield(product, err) {
				return
			}
		}
		if !empty {
			return
		}
		if err := none(); err != nil {
			yield(nil, err)
		}
	}
}

// cover reports a sample of the interactions. One that a limit has left incomplete is saved too, so that
// --keep can go on from it, unless the user has interrupted the work.
func (f *sampleFlags) cover(
	ctx context.Context, r report.Sample, prepared *engine.FeatureModel, where []models.Constraint,
) (report.Report, error) {
	f.options.Memory = int64(f.console.Options.Memory) / 100 * samplePercent
	f.console.Claim() // what has been found by a limit is worth waiting for
	sample, err := prepared.Sample(ctx, f.options, where...)
	if tooLarge, ok := errors.AsType[*engine.SampleSizeError](err); ok {
		err = f.needsMemory(tooLarge.Bytes)
	}
	if sample == nil {
		return nil, err
	}
	f.noteStarts(sample)
	r.Cover(sample, err)
	if reached, ok := errors.AsType[*limit.Reached](err); ok && reached.Kind == limit.Interrupt {
		return r, err
	}
	if f.output.path != "" && sample.Size > 0 {
		if _, err := f.output.write(r.Model, r.Products, 0); err != nil {
			return nil, err
		}
		r.Output = f.output.path
	}
	return r, err
}

// needsMemory names a --memory that leaves the interactions so many bytes, even if it is printed rounded down.
// Next to triples the products take little, but next to pairs they may take as much again.
func (f *sampleFlags) needsMemory(bytes int64) error {
	const (
		rounding     = 1.001
		programBytes = 16 << 20
	)
	needed := programBytes + limit.Size(float64(bytes)/samplePercent*100*rounding)
	what := fmt.Sprintf("a %d-wise sample of these features", f.options.Wise)
	if f.options.Wise < maxWise {
		what += ", not counting its products,"
	}
	return limit.NeedsMemory(what, needed, f.console.Options.Memory)
}

// save writes products that are still to be found, if -o asks for that, and keeps those that the report shows.
func (f *sampleFlags) save(ctx context.Context, r *report.Sample) error {
	if f.output.path == "" {
		return nil
	}
	if !f.output.isFile() {
		f.console.Claim() // a folder of many files takes a while to remove
		r.Products = limit.Undoable(ctx, r.Products)
	}
	written, err := f.output.write(r.Model, r.Tallied(), r.Needs(f.console.Options.JSON))
	r.Saved(f.output.path, written.first, written.count)
	return err
}

// repeat returns the flags that ask for the same kind of sample, but for --keep and --since.
func (f *sampleFlags) repeat() []string {
	flags := slices.Concat(f.in.ScopeFlags(), f.in.OnlyFlags())
	if f.options.Wise != defaultWise {
		flags = append(flags, "--wise", fmt.Sprint(f.options.Wise))
	}
	if f.uniform > 0 {
		flags = append(flags, "--uniform", fmt.Sprint(f.uniform))
	}
	if f.options.SearchTime != defaultSearchTimeout {
		flags = append(flags, "--search-timeout", f.options.SearchTime.String())
	}
	if f.options.Seed != 0 {
		flags = append(flags, "--seed", fmt.Sprint(f.options.Seed))
	}
	return flags
}

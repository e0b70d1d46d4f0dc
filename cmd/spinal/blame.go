package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

type blameFlags struct {
	console  *console.Console
	in       *input.Projected
	product  input.Product
	products string
	results  resultFiles
	output   productOutput
	options  engine.BlameOptions
	command  runner.Command
}

func blameCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "blame FM [flags] [-- COMMAND...]",
		Short: "Find the features that break a build or a test",
		Long: `Run a command for each product of a sample, and then for further products, until it is known which
interactions of features make it fail. Its exit status 0 is a pass, 125 "cannot tell", and any other a failure.

The command is run through no shell. In it, {config} is a file that holds the product (a .config for
Kconfig, else one name to a line), {dir} is a new folder, {product} and $SPINAL_PRODUCT are the names with
commas, and {arguments} becomes an argument for each concrete feature, as --on and --off say.

Each run is saved at once, with its log, and --results goes on from there. Without a command, blame says
what the results show, and -o writes the products to try next.

The exit status is 1 if anything failed, and 3 if nothing did but the sample is unfinished or all skipped.`,
		Example: `  spinal blame CMakeCache.txt --on '-D{}=ON' --off '-D{}=OFF' -- cmake -S . -B {dir} {arguments}
  spinal blame Kconfig --results runs.csv --jobs 4 --run-timeout 20m -- ./build.sh {config} {dir}
  spinal blame phone.uvl --results results/ -o next/`,
	}
	flags := command.Flags()
	f := &blameFlags{console: c, in: input.NewProjected(flags, c.Warn)}
	f.output.in = f.in.Reader
	f.results.in = f.in.Reader
	flags.Lookup("product").Usage = "run just this product, and look for no cause: its features with commas, or @FILE"
	flags.StringVar(&f.products, "products", "",
		"the sample in `FILE`: CSV, or a folder of configurations; by default a pairwise one is made")
	flags.StringArrayVar(&f.results.paths, "results", nil,
		"read results from `FILE`, or a folder of .csv files; may be repeated, and new ones go to the first")
	flags.IntVar(&f.options.Wise, "wise", engine.MaxCauseSize,
		"look for causes of at most `T` features, from 1 to 3; with 1, the sample that is made is 1-wise")
	flags.IntVar(&f.options.Jobs, "jobs", 1, "run `N` products side by side")
	flags.StringVar(&f.command.On, "on", "", "the argument `PATTERN` for a feature that is on, with {} for its name")
	flags.StringVar(&f.command.Off, "off", "", "the argument `PATTERN` for a feature that is off")
	flags.DurationVar(&f.command.Timeout, "run-timeout", 0, "time limit for each run, after which it has failed")
	flags.DurationVar(&f.options.SearchTime, "search-timeout", defaultSearchTimeout,
		"time limit for shrinking the sample that is made")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "the seed `S` of the random choices")
	flags.StringVarP(&f.output.path, "output", "o", "", "write the products to try next to `PATH`, as sample does")
	completeFlag(command, "wise", "1", "2", "3")
	c.CheckOutputBy(command, func() error { return f.output.check() })
	command.Args = f.check
	command.RunE = c.Run(report.Blame{}, f.run)
	return command
}

// check takes the command from the arguments.
func (f *blameFlags) check(command *cobra.Command, args []string) error {
	if dash := command.ArgsLenAtDash(); dash >= 0 {
		f.command.Arguments = args[dash:]
		args = args[:dash]
	}
	f.product = f.in.TakeProduct()
	given := command.Flags().Changed
	switch {
	case len(args) > 1 && !f.hasCommand():
		return errors.New("blame takes FM, and its command after --")
	case len(args) != 1:
		return asInUsage(command, args)
	case f.options.Wise < 1 || f.options.Wise > engine.MaxCauseSize:
		return errors.New("expected 1, 2 or 3 after --wise")
	case f.options.Jobs < 1:
		return errors.New("--jobs must be positive")
	case f.options.SearchTime < 0:
		return errors.New("a time limit cannot be negative")
	case f.output.path == format.StdinPath:
		return errors.New("expected a file or a folder after -o; --json prints the products")
	case f.product.Given && f.products != "":
		return errors.New("expected either --product or --products")
	case f.hasCommand():
		return f.command.Check()
	case len(f.results.paths) == 0:
		return errors.New("expected a command after --, or --results FILE")
	}
	for _, flag := range []string{"product", "on", "off", "run-timeout"} {
		if given(flag) {
			return fmt.Errorf("--%s needs a command after --", flag)
		}
	}
	return nil
}

func (f *blameFlags) hasCommand() bool { return len(f.command.Arguments) > 0 }

func (f *blameFlags) run(ctx context.Context, args []string) (report.Report, error) {
	m, where, err := f.in.ScopedFeatures(ctx, args[0])
	if err != nil {
		return nil, err
	}
	for _, doubt := range f.command.Doubts() {
		f.console.Warn(&models.Error{Position: models.Position{File: "the command"}, Message: doubt})
	}
	if f.hasCommand() {
		unlock, err := f.results.claimFirst()
		if err != nil {
			return nil, err
		}
		defer unlock()
	}
	if err := f.read(m); err != nil {
		return nil, err
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		return nil, err
	}
	if f.hasCommand() {
		if err := f.results.open(m); err != nil {
			return nil, err
		}
		f.command.Model = m
		f.command.Logs = f.results.logs()
		f.options.Try = f.command.Try
		f.options.Save = f.results.save
	}
	f.options.Memory = int64(f.console.Options.Memory) / 100 * samplePercent
	f.console.Claim() // there are processes to end
	found, err := prepared.Blame(ctx, f.options, where...)
	saved := f.results.close(found)
	if found == nil || err != nil && !console.IsLimit(err) {
		return nil, errors.Join(err, savedIn(saved))
	}
	r := report.Blame{
		Path:       f.in.Name(args[0]),
		Model:      m,
		Found:      found,
		Single:     f.product.Given,
		HasCommand: f.hasCommand(),
		Earlier:    f.results.paths,
		Results:    saved,
		Logs:       endsOfLogs(found),
		Stopped:    err,
	}
	if err == nil && f.output.path != "" {
		if err := f.writeNext(m, found.Next); err != nil {
			return nil, err
		}
		r.Output = f.output.path
	}
	return r, err
}

// read reads the sample and the earlier results.
func (f *blameFlags) read(m *models.FeatureModel) (err error) {
	if f.products != "" {
		if f.options.Products, err = f.in.Products(f.products, m); err != nil {
			return err
		}
	}
	if f.product.Given {
		product, err := f.in.Configuration(f.product.Text, "--product", m)
		if err != nil {
			return err
		}
		f.options.Products = []models.Configuration{product}
		f.options.ProductsOnly = true
	}
	if f.options.Results, err = f.results.read(m); err != nil {
		return err
	}
	if f.hasCommand() && f.output.path != "" && f.results.collides(f.output.path) {
		return errors.New("--results and --output name the same file")
	}
	return f.output.check()
}

// writeNext writes even an empty list, so that the products of an earlier round are not taken for new ones.
func (f *blameFlags) writeNext(m *models.FeatureModel, next []models.Configuration) error {
	f.output.values = func(n int) map[string]string { return next[n].Values }
	products := func(yield func([]models.FeatureName) bool) {
		for _, c := range next {
			if !yield(c.Selected) {
				return
			}
		}
	}
	return f.output.store(m, products, func() error { return nil })
}

// savedIn adds to an error where the runs before it are, if there are any.
func savedIn(path string) error {
	if path == "" {
		return nil
	}
	return fmt.Errorf("the runs so far are in %s", path)
}

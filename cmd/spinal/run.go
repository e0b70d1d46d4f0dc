package main

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

type runFlags struct {
	console *console.Console
	in      *input.Reader
	tests   testFlags
	target  *input.Target
	junit   string
	// source is the text of the model, if a page is to show it.
	source string
}

func runCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "run MODEL [flags] [-- COMMAND...]",
		Short: "Test a real program: one product, or a whole plan",
		Long: `Run tests against a process or a TCP server, or with a harness against an HTTP service or a
command-line tool. Each test gets a fresh process, connection or folder.

With --harness, and without --product or --step, a whole plan is run: that of --plan, or one made
on the spot. Each product is built, started, tested and stopped as the harness file says.
With --products, each product of that file is tested in full instead.

Otherwise the tests are for what --product adds to the tested ones, or one step of a saved plan.
A command after -- is run through no shell, and finds the product in $SPINAL_PRODUCT.

With --protocol lines, an input is a line on the program's standard input, each line that it prints
is an output, and --quiescence of silence is delta.

The exit status is 1 if a test or a product's build or start fails, and 3 if none fails but the run is
cut short, passes no test, or covers nothing of what it was meant to.`,
		Example: `  spinal run redis.iofts --harness redis.toml --junit report.xml --html report.html
  spinal run git.iofts --harness git.toml
  spinal run kettle.iofts --product warm,lock --tested warm -- ./kettle -warm -lock
  spinal run kettle.iofts --plan plan.json --step 2 --junit report.xml -- ./kettle
  spinal run kettle.iofts --product warm --connect localhost:7000 --walk 20 --seed 1`,
	}
	in := input.NewReader(command.Flags(), c.Warn)
	target := input.NewTarget(command)
	f := &runFlags{console: c, in: in, tests: testFlags{in: in, target: target}, target: target}
	f.tests.add(command)
	command.Flags().StringVar(&f.junit, "junit", "", "write a JUnit XML report to `FILE`")
	c.AddPageFlag(command, "the tests, their failures and the coverage", in.Files)
	command.Args = f.complete
	command.RunE = c.Run(report.Run{}, f.run)
	return command
}

// complete checks the command line, and takes from it what needs no file.
func (f *runFlags) complete(_ *cobra.Command, args []string) error {
	if len(f.target.TakeCommand(args)) != 1 {
		return errors.New("run takes MODEL, and the command to test after --")
	}
	if err := f.target.Check(); err != nil {
		return err
	}
	return f.tests.complete()
}

func (f *runFlags) run(ctx context.Context, args []string) (report.Report, error) {
	b, err := f.in.Behaviour(args[0])
	if err != nil {
		return nil, err
	}
	f.readSource(args[0])
	target, err := f.target.Read(f.in, b)
	if err != nil {
		return nil, err
	}
	products, err := f.tests.read(ctx, b, target)
	if err != nil && !console.IsLimit(err) {
		return nil, err
	}
	if err := f.console.CheckOutputs(f.in.Files()); err != nil {
		return nil, err
	}
	f.console.Claim() // the runner has processes to end
	switch {
	case len(products) == 0:
		return f.finish(report.Run{Model: b, Source: f.source, Result: &runner.Report{Stopped: err}}, err)
	case f.tests.whole:
		return f.runAll(ctx, b, target, products)
	}
	return f.runOne(ctx, b, target, products[0])
}

// readSource keeps the text of the model before a long run, during which the file may be edited.
// A pipe cannot be read twice.
func (f *runFlags) readSource(path string) {
	if !f.console.WantsPage() || path == format.StdinPath {
		return
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		var silent format.Reader        // the warnings have been given
		f.source, _ = silent.Text(path) // without the text, the page lists the transitions
	}
}

func (f *runFlags) runOne(
	ctx context.Context, b *models.Behaviour, target runner.Target, options runner.Options,
) (_ report.Report, err error) {
	r := report.Run{
		Model:        b,
		Source:       f.source,
		Product:      options.Product,
		ProductFlags: f.tests.repeat(0, options.Product),
		TargetFlags:  f.target.TargetFlags(),
	}
	r.Result, err = runner.Run(ctx, b, target, options)
	if r.Result == nil && console.IsLimit(err) {
		r.Result = &runner.Report{Stopped: err}
	}
	if r.Result == nil {
		return nil, errors.Join(err, f.saveJUnit(func() ([]byte, error) { return r.JUnitError(err) }))
	}
	f.warnOfUnfinished(b, r.Result)
	return f.finish(r, err)
}

func (f *runFlags) runAll(
	ctx context.Context, b *models.Behaviour, target runner.Target, products []runner.Options,
) (report.Report, error) {
	series, err := runner.RunAll(ctx, b, target, products)
	if series == nil {
		return nil, err
	}
	r := report.NewSeries(b, series)
	r.Source = f.source
	r.Unnoticed = f.tests.unnoticed
	r.TargetFlags = f.target.TargetFlags()
	var reports []*runner.Report
	for i, run := range series.Runs {
		r.ProductFlags = append(r.ProductFlags, f.tests.repeat(i, run.Product))
		reports = append(reports, run.Report)
	}
	f.warnOfUnfinished(b, reports...)
	return f.finish(r, series.Err())
}

// A runReport is a report that can be JUnit XML too.
type runReport interface {
	report.Report
	JUnit() ([]byte, error)
}

// finish saves a report, and returns it with the error that kept the run from an answer, if any.
func (f *runFlags) finish(r runReport, unanswered error) (report.Report, error) {
	if err := f.saveJUnit(r.JUnit); err != nil {
		return nil, err
	}
	return r, unanswered
}

// saveJUnit writes the JUnit report, if one was asked for.
func (f *runFlags) saveJUnit(render func() ([]byte, error)) error {
	if f.junit == "" {
		return nil
	}
	data, err := render()
	if err != nil {
		return err
	}
	return f.console.Save(f.junit, data, f.in.Files())
}

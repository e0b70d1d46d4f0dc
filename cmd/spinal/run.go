package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

type runFlags struct {
	runOutput
	tests  testFlags
	target *input.Target
	label  string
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

--record keeps the results. With --since, the next run keeps each test of that record which has passed and
is still a trace of the model, and runs only the rest. spinal report adds up the records of shards.

With --protocol lines, an input is a line on the program's standard input, each line that it prints
is an output, and --quiescence of silence is delta.

The exit status is 1 if a test or a product's build or start fails, and 3 if none fails but the run is
cut short, passes no test, or covers nothing of what it was meant to.`,
		Example: `  spinal run redis.iofts --harness redis.toml --junit report.xml --html report.html
  spinal run git.iofts --harness git.toml --since last.record --record last.record --label v2
  spinal run kettle.iofts --product warm,lock --tested warm -- ./kettle -warm -lock
  spinal run kettle.iofts --plan plan.json --step 2 --junit report.xml -- ./kettle
  spinal run kettle.iofts --product warm --connect localhost:7000 --walk 20 --seed 1`,
	}
	in := input.NewReader(command.Flags(), c.Warn)
	target := input.NewTarget(command)
	f := &runFlags{runOutput: runOutput{console: c, in: in}, tests: testFlags{in: in, target: target}, target: target}
	f.tests.add(command)
	f.add(command, "write each test to `FILE` as it ends, for spinal report and --since")
	command.Flags().StringVar(&f.label, "label", "", "the `TEXT` by which the record names the version of the program")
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
	if f.label != "" && f.record == "" {
		return errors.New("--label needs --record")
	}
	f.tests.isRecorded = f.record != ""
	f.tests.since.next = f.record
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
	if len(products) == 0 {
		return f.runNone(b, err)
	}
	notes := f.notesOn(products)
	recorder, closeRecord, err := f.recorder(notes)
	if err != nil {
		return nil, err
	}
	defer closeRecord()
	if f.tests.whole {
		return f.runAll(ctx, recorder, b, target, products, notes)
	}
	return f.runOne(ctx, recorder, b, target, products[0], notes)
}

func (f *runFlags) notesOn(products []runner.Options) report.RunNotes {
	notes := report.RunNotes{
		ProductFlags: map[string][]string{},
		TargetFlags:  f.target.TargetFlags(),
		Unnoticed:    f.tests.unnoticed,
	}
	for i, options := range slices.Backward(products) {
		notes.ProductFlags[options.Product.String()] = f.tests.repeat(i, options.Product)
	}
	return notes
}

// recorder returns one that writes the file of --record, if there is one.
func (f *runFlags) recorder(notes report.RunNotes) (_ runner.Recorder, closeRecord func(), err error) {
	if f.record == "" {
		return runner.Recorder{}, func() {}, nil
	}
	encoded, err := json.Marshal(notes)
	if err != nil {
		return runner.Recorder{}, nil, err
	}
	file := f.console.CreateRecord(f.record, f.in.Files())
	// Each line has been written by itself, so closing loses nothing.
	return runner.Recorder{To: file, Label: f.label, Notes: encoded}, func() { file.Close() }, nil
}

// runNone is for an empty plan, or one that a limit has stopped. After a limit the console sees to the record.
func (f *runFlags) runNone(b *models.Behaviour, stopped error) (report.Report, error) {
	if f.record != "" && stopped == nil {
		model, err := engine.DigestOf(b)
		if err != nil {
			return nil, err
		}
		record := &runner.Record{Label: f.label, Model: model}
		if err := f.console.SaveRecord(f.record, record, f.in.Files()); err != nil {
			return nil, err
		}
	}
	return f.finish(report.Run{Model: b, Source: f.source, Result: &runner.Report{Stopped: stopped}}, stopped)
}

func (f *runFlags) runOne(
	ctx context.Context, recorder runner.Recorder, b *models.Behaviour, target runner.Target, options runner.Options,
	notes report.RunNotes,
) (_ report.Report, err error) {
	r := f.reportOf(b, options.Product, notes)
	r.Result, err = recorder.Run(ctx, b, target, options)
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
	ctx context.Context, recorder runner.Recorder, b *models.Behaviour, target runner.Target, products []runner.Options,
	notes report.RunNotes,
) (report.Report, error) {
	series, err := recorder.RunAll(ctx, b, target, products)
	if series == nil {
		return nil, err
	}
	var reports []*runner.Report
	for _, run := range series.Runs {
		reports = append(reports, run.Report)
	}
	f.warnOfUnfinished(b, reports...)
	return f.finish(f.reportOfAll(b, series, notes), cmp.Or(series.Err(), err))
}

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

type reportFlags struct {
	runOutput
	baseline string
}

func reportCommand(c *console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "report MODEL RECORD...",
		Short: "Add up the records of runs, and compare them with an earlier one",
		Long: `Add up records that spinal run --record has written, such as those of shards, and answer as one run
would have. Where two records have a test, the later argument counts.

The exit status is 1 if a test or a product has failed. Otherwise it is 3 if a shard is missing or a run
is unfinished. A record of another model, or shards of different plans, are an error.`,
		Example: `  spinal report redis.iofts shard-*.record --junit report.xml --record all.record
  spinal report redis.iofts today.record --baseline yesterday.record --html report.html`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 2 {
				return errors.New("report takes MODEL, and at least one RECORD")
			}
			return nil
		},
	}
	f := &reportFlags{runOutput: runOutput{console: c, in: input.NewReader(command.Flags(), c.Warn)}}
	f.add(command, "write the sum as one record to `FILE`")
	command.Flags().StringVar(&f.baseline, "baseline", "",
		"put first what is newly failing or fixed since the `RECORD`, which may be of another model")
	command.RunE = c.Run(report.Run{}, f.run)
	return command
}

func (f *reportFlags) run(ctx context.Context, args []string) (report.Report, error) {
	b, err := f.in.Behaviour(args[0])
	if err != nil {
		return nil, err
	}
	f.readSource(args[0])
	sum, err := f.addUp(b, args[1:])
	if err != nil {
		return nil, err
	}
	baseline, err := f.compare(sum)
	if err != nil {
		return nil, err
	}
	series, err := sum.Series(ctx, b)
	if err != nil {
		return nil, err
	}
	if series.Stopped != nil && series.Outcome() == engine.Fails { // an undecided verdict says this itself
		f.console.Warn(&models.Error{Position: models.Position{File: b.File}, Message: series.Stopped.Error()})
	}
	if f.record != "" {
		if err := f.console.SaveRecord(f.record, sum, f.in.Files()); err != nil {
			return nil, err
		}
	}
	var notes report.RunNotes
	_ = json.Unmarshal(sum.Notes, &notes) // a Go program may have kept others, or none
	if sum.IsSeries || len(series.Runs) != 1 {
		r := f.reportOfAll(b, series, notes)
		r.Baseline = baseline
		return f.finish(r, series.Err())
	}
	r := f.reportOf(b, series.Runs[0].Product, notes)
	r.Result = series.Runs[0].Report
	r.Baseline = baseline
	if r.Result.Stopped == nil && !errors.Is(series.Err(), runner.ErrOutdated) {
		r.Result.Stopped = series.Err() // one product has no other way not to hold after an error
	}
	return f.finish(r, series.Err())
}

func (f *reportFlags) addUp(b *models.Behaviour, paths []string) (*runner.Record, error) {
	var records []*runner.Record
	for _, path := range paths {
		record, err := runner.ReadRecord(&f.in.Reader, path)
		if err != nil {
			return nil, err
		}
		if len(records) == 0 || record.Model != records[0].Model {
			if err := record.CheckModel(b); err != nil {
				return nil, err
			}
		}
		records = append(records, record)
		f.warnOfDifference(records[0], record)
	}
	return runner.AddUp(records...)
}

// warnOfDifference says so if two records do not seem to be of the same program.
func (f *reportFlags) warnOfDifference(first, other *runner.Record) {
	var difference string
	switch {
	case first.Model == "" || other.Model == "":
		return
	case other.Label != first.Label:
		difference = fmt.Sprintf("its label is %q, and that of %s is %q", other.Label, first.File, first.Label)
	case other.Harness != first.Harness:
		difference = "its harness differs from that of " + first.File
	default:
		return
	}
	f.console.Warn(&models.Error{Position: models.Position{File: other.File}, Message: difference})
}

// compare returns nil if there is no baseline.
func (f *reportFlags) compare(sum *runner.Record) (*report.Baseline, error) {
	if f.baseline == "" {
		return nil, nil
	}
	earlier, err := runner.ReadRecord(&f.in.Reader, f.baseline)
	if err != nil {
		return nil, err
	}
	if earlier.Unfinished != "" {
		message := "this run is unfinished, so a test that is newly failing may not have been run in it"
		f.console.Warn(&models.Error{Position: models.Position{File: earlier.File}, Message: message})
	}
	baseline := &report.Baseline{Name: cmp.Or(earlier.Label, earlier.File), NewlyBroken: sum.NewlyBroken(earlier)}
	baseline.NewlyFailing, baseline.Fixed = sum.Against(earlier)
	return baseline, nil
}

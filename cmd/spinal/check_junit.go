package main

import (
	"context"
	"errors"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
)

// A checkReport is the report of a check or of a plan's checks.
type checkReport interface {
	JUnit() ([]byte, error)
}

// savingJUnit returns a job that also writes the JUnit report, if one was asked for. The console sees to that where a
// limit leaves no report, or an error comes before all the inputs are known.
func (f *checkFlags) savingJUnit(job console.Job) console.Job {
	if f.junit == "" {
		return job
	}
	return func(ctx context.Context, args []string) (report.Report, error) {
		r, stopped := job(ctx, args)
		var data []byte
		var err error
		switch verdicts, hasVerdicts := r.(checkReport); {
		case hasVerdicts && !errors.Is(stopped, engine.ErrInternal):
			data, err = verdicts.JUnit()
		case f.hasRead && !console.IsLimit(stopped):
			data, err = report.JUnitOfFailedCheck(f.in.Name(args[0]), stopped)
		default:
			return r, stopped
		}
		if err == nil {
			err = f.console.Save(f.junit, data, f.in.Files())
		}
		if err != nil {
			return nil, errors.Join(err, stopped)
		}
		return r, stopped
	}
}

// begin notes that every input has been read, and returns an error if an output would replace one.
func (f *checkFlags) begin() error {
	err := f.console.CheckOutputs(f.in.Files())
	f.hasRead = err == nil
	return err
}

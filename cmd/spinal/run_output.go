package main

import (
	"os"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// runOutput has what run and report share: the files that tell of tests.
type runOutput struct {
	console       *console.Console
	in            *input.Reader
	junit, record string
	// source is the text of the model, if a page is to show it.
	source string
}

func (o *runOutput) add(command *cobra.Command, recordUsage string) {
	command.Flags().StringVar(&o.junit, "junit", "", "write a JUnit XML report to `FILE`")
	command.Flags().StringVar(&o.record, "record", "", recordUsage)
	o.console.AddPageFlag(command, "the tests, their failures and the coverage", o.in.Files)
}

// readSource keeps the text of the model before a long run, during which the file may be edited.
// A pipe cannot be read twice.
func (o *runOutput) readSource(path string) {
	if !o.console.WantsPage() || path == format.StdinPath {
		return
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		var silent format.Reader        // the warnings have been given
		o.source, _ = silent.Text(path) // without the text, the page lists the transitions
	}
}

// reportOf returns that of one product.
func (o *runOutput) reportOf(b *models.Behaviour, product models.Product, notes report.RunNotes) report.Run {
	return report.Run{
		Model:        b,
		Source:       o.source,
		Product:      product,
		ProductFlags: notes.FlagsFor(product, o.in.ReadingFlags()),
		TargetFlags:  notes.TargetFlags,
	}
}

// reportOfAll returns that of a series.
func (o *runOutput) reportOfAll(b *models.Behaviour, series *runner.Series, notes report.RunNotes) report.Series {
	r := report.NewSeries(b, series)
	r.Source = o.source
	r.Unnoticed = notes.Unnoticed
	r.TargetFlags = notes.TargetFlags
	for _, run := range series.Runs {
		r.ProductFlags = append(r.ProductFlags, notes.FlagsFor(run.Product, o.in.ReadingFlags()))
	}
	return r
}

// A runReport is a report that can be JUnit XML too.
type runReport interface {
	report.Report
	JUnit() ([]byte, error)
}

// finish saves a report, and returns it with the error that kept the run from an answer, if any.
func (o *runOutput) finish(r runReport, unanswered error) (report.Report, error) {
	if err := o.saveJUnit(r.JUnit); err != nil {
		return nil, err
	}
	return r, unanswered
}

// saveJUnit writes the JUnit report, if one was asked for.
func (o *runOutput) saveJUnit(render func() ([]byte, error)) error {
	if o.junit == "" {
		return nil
	}
	data, err := render()
	if err != nil {
		return err
	}
	return o.console.Save(o.junit, data, o.in.Files())
}

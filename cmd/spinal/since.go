package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/save"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// A sinceFlag is the --since of run and plan.
type sinceFlag struct {
	path string
	// next is the record that the run is to write, if any.
	next string
	// record is nil until it has been read.
	record *runner.Record
	// unmended has its products as it has them.
	unmended []engine.EarlierProduct
}

func (s *sinceFlag) add(command *cobra.Command) {
	command.Flags().StringVar(&s.path, "since", "",
		"keep the products of the `RECORD`, and its tests that have passed and are still traces of the model")
}

// read returns what the record has for a plan, or nil if there is none. The target is nil if it is not known.
func (s *sinceFlag) read(
	in *input.Reader, b *models.Behaviour, target *runner.Target,
) (_ []engine.EarlierProduct, err error) {
	if s.path == "" {
		return nil, nil
	}
	if _, err := os.Stat(s.path); errors.Is(err, fs.ErrNotExist) && s.next != "" && save.Collide(s.path, s.next) {
		s.warn(in, "there is no such record yet, so all tests are run")
		return nil, nil
	}
	s.record, err = runner.ReadRecord(&in.Reader, s.path)
	if err != nil {
		return nil, err
	}
	if s.record.Model == "" {
		const message = "this run never began, so it does not know which tests are due; give the record before it"
		return nil, models.Position{File: s.record.File}.Errorf(message)
	}
	s.unmended, err = s.record.Earlier(b, target)
	return s.unmended, err
}

// warnOfDropped counts the tests of the earlier products that a plan lacks, even once they are mended. Those that have
// passed are worth no warning if the user has asked for one product.
func (s *sinceFlag) warnOfDropped(
	in *input.Reader, mended []engine.EarlierProduct, planned []models.Product, isOfOne bool,
) {
	keyOf := func(p models.Product) string { return models.Product(slices.Sorted(slices.Values(p))).String() }
	isPlanned := map[string]bool{}
	for _, product := range planned {
		isPlanned[keyOf(product)] = true
	}
	dropped, notPassed := 0, 0
	for i, earlier := range s.unmended {
		if isPlanned[keyOf(mended[i].Product)] {
			continue
		}
		for _, test := range earlier.Tests {
			dropped++
			if !test.Passed {
				notPassed++
			}
		}
	}
	if notPassed > 0 || dropped > 0 && !isOfOne {
		s.warn(in, fmt.Sprintf("dropped with the products that are not tested now: %s, of which %s had failed or "+
			"had to be run again", words.Count(dropped, "test"), words.Int(notPassed)))
	}
}

func stepProducts(plan *models.Plan) []models.Product { return productsOf(plan)[len(plan.Tested):] }

func (s *sinceFlag) warn(in *input.Reader, message string) {
	in.Warn(&models.Error{Position: models.Position{File: in.Name(s.path)}, Message: message})
}

// label tells a plan where its kept tests come from, if it has any.
func (s *sinceFlag) label(plan *models.Plan) {
	keeps := func(step models.PlanStep) bool { return len(step.Kept) > 0 }
	if s.record != nil && slices.ContainsFunc(plan.Steps, keeps) {
		plan.Since = &s.record.Label
		plan.Harness = s.record.Harness
	}
}

// warnOfHarness says so if a plan keeps tests that have passed with another harness. The setup of a test does not
// have the patterns of other outputs, and a new one may match its lines too.
func (t *testFlags) warnOfHarness(plan *models.Plan, target runner.Target) {
	if plan.Since != nil && plan.Harness != target.HarnessDigest() {
		const message = "the harness has changed since that run; tests are kept where their own entries have not, " +
			"though a new pattern under [outputs] may match their lines too"
		t.in.Warn(&models.Error{Position: models.Position{File: cmp.Or(t.plan, t.since.path)}, Message: message})
	}
}

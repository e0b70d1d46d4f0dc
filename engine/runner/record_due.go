package runner

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"spinal/engine"
	"spinal/models"
)

// A run may never get to a test: a build breaks, it is interrupted, or the test is left to a shard that is lost. If the
// test has failed before, the record may be all that still knows of it. So a record starts with the tests that the run
// was given, in all shards, and each stays due until there is a result for it.

// dueTests are those that were given for a product.
type dueTests struct {
	Whole models.Product    `json:"whole"`
	Tests []models.Trace    `json:"tests,omitempty"`
	Kept  []models.KeptTest `json:"kept,omitempty"`
}

// A dueLine is the line of some dueTests. Each shard has the same ones, and only [Record.Earlier] looks into them, so
// they stay text until then.
type dueLine string

const dueStart = `{"due":`

// dueLinesOf returns one for each product whose tests are given. The only error is that of the context.
func dueLinesOf(ctx context.Context, b *models.Behaviour, products []Options) ([]dueLine, error) {
	var lines []dueLine
	for _, options := range products {
		if options.Replay || options.Tests == nil && options.Kept == nil {
			continue
		}
		whole, err := engine.WholeProduct(ctx, models.Configuration{Selected: options.Product}, b)
		if err != nil && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if err != nil {
			whole = options.Product // the run says what is wrong with it
		}
		text, err := json.Marshal(dueTests{append(models.Product{}, whole...), options.Tests, options.Kept})
		if err != nil {
			return nil, err
		}
		lines = append(lines, dueLine(dueStart+string(text)+"}"))
	}
	return lines, nil
}

func isDueLine(text string) bool { return strings.HasPrefix(text, dueStart) }

// withDue adds the tests that have no result to the earlier products of the record.
func (r *Record) withDue(products []engine.EarlierProduct) ([]engine.EarlierProduct, error) {
	places := map[productKey]int{}
	for i, product := range slices.Backward(products) {
		places[keyOf(product.Product)] = i
	}
	hasResult := map[TestID]bool{}
	for _, step := range r.steps {
		for _, t := range step.tests {
			hasResult[t.ID] = true
		}
	}
	for _, text := range r.due {
		var line struct{ Due dueTests }
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			return nil, models.Position{File: r.File}.Errorf("the record is damaged: %v", err)
		}
		key := keyOf(line.Due.Whole)
		if _, isThere := places[key]; !isThere {
			places[key] = len(products)
			products = append(products, engine.EarlierProduct{Product: line.Due.Whole})
		}
		product := &products[places[key]]
		for _, t := range line.Due.earlier() {
			if !hasResult[key.idOf(test{trace: t.Test})] {
				product.Tests = append(product.Tests, t)
			}
		}
	}
	return products, nil
}

// earlier returns the tests as they stand before any is run.
func (d dueTests) earlier() (tests []engine.EarlierTest) {
	for _, kept := range d.Kept {
		tests = append(tests, engine.EarlierTest{Test: kept.Test, Trace: kept.Trace, Passed: true, Setup: kept.Setup})
	}
	for _, trace := range d.Tests {
		tests = append(tests, engine.EarlierTest{Test: trace})
	}
	return tests
}

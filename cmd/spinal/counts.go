package main

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"text/tabwriter"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// counts holds the counts that accompany an answer. One that did not finish is missing.
type counts map[engine.Products]*big.Int

// countingWorkers is how many sets are counted at once, so that a hard one does not hold up the rest.
const countingWorkers = 2

// count counts the sets within --count-timeout. What has been printed so far is shown first.
func (a *app) count(ctx context.Context, sets ...engine.Products) counts {
	a.flush()
	ctx, cancel := context.WithTimeout(ctx, a.countTimeout)
	defer cancel()
	seen := map[engine.Products]bool{}
	sets = slices.DeleteFunc(slices.Clone(sets), func(p engine.Products) bool {
		defer func() { seen[p] = true }()
		return seen[p]
	})
	found := make([]*big.Int, len(sets))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range countingWorkers {
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < len(sets) && a.countTimeout > 0; i = int(next.Add(1) - 1) {
				found[i], _ = sets[i].Count(ctx) // a missing count is no error
			}
		})
	}
	workers.Wait()
	result := counts{}
	for i, p := range sets {
		result[p] = found[i]
	}
	return result
}

// countAlong returns the number of products of a model, or nil if --count-timeout does not allow for that.
func (a *app) countAlong(ctx context.Context, m *models.FeatureModel) *big.Int {
	if a.countTimeout == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, a.countTimeout)
	defer cancel()
	n, _ := engine.Count(ctx, m) // a missing count is no error
	return n
}

// A tally is a set with the words for it.
type tally struct {
	products engine.Products
	label    string
}

// printCounts ends a text answer with the number of products in each set, one line to a label.
func (a *app) printCounts(ctx context.Context, tallies ...tally) {
	if a.countTimeout == 0 || len(tallies) == 0 {
		return
	}
	found := a.count(ctx, each(tallies, func(t tally) engine.Products { return t.products })...)
	a.printf("\nProducts\n")
	table, missing, shown := a.table(), false, map[tally]bool{}
	for _, t := range tallies {
		if !shown[t] {
			fmt.Fprintf(table, "  %s\t%s\n", words.Number(found[t.products]), t.label)
		}
		shown[t], missing = true, missing || found[t.products] == nil
	}
	if table.Flush(); missing && ctx.Err() == nil {
		a.printf("  A longer --count-timeout may give the missing counts.\n")
	}
}

// A table aligns the cells between tabs in the answer.
type table struct{ *tabwriter.Writer }

func (a *app) table() table { return table{tabwriter.NewWriter(a.answer(), 0, 0, 2, ' ', 0)} }

// Flush leaves an error in writing to the last Flush of the output.
func (t table) Flush() { _ = t.Writer.Flush() }

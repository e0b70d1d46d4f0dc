package runner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A turn is a product whose tests have been made, and wait to be run.
type turn struct {
	ProductRun
	// run is nil if they could not be made.
	run *run
}

func (t turn) needsProgram() bool { return t.run != nil && t.run.hasTests() }

// runSeries is [RunAll] for an opened target. The products are tested in order, one at a time. If the source
// allows it, the next ones are built meanwhile.
func runSeries(
	ctx context.Context, b *models.Behaviour, source opened, products []Options, record *recording,
) *Series {
	series := &Series{}
	owners := ownersOf(products)
	var waiting []turn
	tests, building := 0, 0
	takeTurn := func() {
		if waiting[0].needsProgram() {
			building--
		}
		series.Runs = append(series.Runs, waiting[0].take(record))
		waiting[0] = turn{}
		waiting = waiting[1:]
	}
	for i, options := range products {
		staged := halt.WithProgress(ctx, func(stage string, done float64) {
			halt.Progress(ctx, fmt.Sprintf("product %d of %d: %s", i+1, len(products), stage), done)
		})
		next := newTurn(staged, b, source, options, share{earlierTests: tests, owner: owners[i]})
		waiting = append(waiting, next)
		if next.run != nil {
			tests += next.run.queue.size
		}
		mostBuilding := 1
		if source.PreparesSideBySide() {
			mostBuilding = options.Jobs
		}
		if next.needsProgram() {
			building++
			go func() { _, _ = next.run.build() }() // its turn gets the same results
		}
		for len(waiting) > 0 && (building >= mostBuilding || !waiting[0].needsProgram()) {
			takeTurn()
		}
	}
	for len(waiting) > 0 {
		takeTurn()
	}
	if hasStalePlan(products) {
		// An error is that of a product or of the context, and is told there.
		_ = halt.Try(func() { series.Unplanned = newFamily(ctx, b).unreachedBy(productsIn(products)) })
	}
	series.Stopped = context.Cause(ctx)
	return series
}

func hasStalePlan(products []Options) bool {
	return slices.ContainsFunc(products, func(options Options) bool { return options.StalePlan })
}

// productsIn returns those that are run or count as tested.
func productsIn(all []Options) (products []models.Product) {
	for _, options := range all {
		products = append(append(products, options.Tested...), options.Product)
	}
	return products
}

func newTurn(ctx context.Context, b *models.Behaviour, source opened, options Options, s share) turn {
	t := turn{ProductRun: ProductRun{Product: options.Product, Report: &Report{}}}
	if ctx.Err() == nil {
		halt.Progress(ctx, "preparing tests", 0)
		t.run, t.Err = newRun(ctx, b, source, options, s)
	}
	if t.Err != nil {
		t.run = nil
	}
	if t.run == nil && ctx.Err() != nil {
		t.Report.Stopped = context.Cause(ctx)
		t.Err = nil
	}
	return t
}

// take runs the tests.
func (t turn) take(record *recording) ProductRun {
	if t.run == nil {
		record.addUnprepared(t.ProductRun)
		return t.ProductRun
	}
	t.Skipped = !t.run.hasTests() && len(t.run.queue.settled()) == 0
	t.Report, t.Err = t.run.perform(record)
	t.Err = cmp.Or(t.Err, t.Report.errOutdated())
	return t.ProductRun
}

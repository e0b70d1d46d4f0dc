package report

import (
	"context"
	"sync"
	"time"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
)

// counts holds the counts that accompany an answer. One of which nothing is known has the zero bounds.
type counts map[engine.Products]engine.Bounds

// telling drops bounds for which there was no time, and which therefore say next to nothing.
func telling(b engine.Bounds) engine.Bounds {
	if b.Exact() == nil && (b.AtLeast == nil || b.AtLeast.Sign() == 0) {
		return engine.Bounds{}
	}
	return b
}

// amount puts into words what is known of a count.
func amount(b engine.Bounds) string {
	if b.AtLeast == nil || b.Exact() != nil {
		return words.Number(b.AtLeast)
	}
	return words.Between(b.AtLeast, b.AtMost, words.TellingDigits(b.AtLeast, b.AtMost))
}

// amounts is [amount] for counts that are shown together. Rounding must not make a subset look larger than its whole,
// so all bounds get the same number of digits.
func (c counts) amounts() func(engine.Products) string {
	digits := 0
	exact := map[string]bool{} // as they are written
	for _, b := range c {
		if n := b.Exact(); n != nil {
			exact[words.Number(n)] = true
		} else if b.AtLeast != nil {
			digits = max(digits, words.TellingDigits(b.AtLeast, b.AtMost))
		}
	}
	return func(set engine.Products) string {
		b := c[set]
		switch {
		case b.AtLeast == nil || b.Exact() != nil:
			return amount(b)
		case exact[words.Number(b.AtMost)]:
			// A long count is cut short, and a bound that is rounded up would seem to be above it.
			return words.AtLeast(b.AtLeast, digits)
		}
		return words.Between(b.AtLeast, b.AtMost, digits)
	}
}

// Counted holds the counts of a report that has been printed, so that its page does not wait for them again.
type Counted struct {
	sets counts
	// model is the number of products of an analysis.
	model engine.Bounds
}

// countingWorkers is how many sets are counted at once, so that a hard one does not hold up the rest.
const countingWorkers = 2

// count counts the sets within the time for counts. What has been printed so far is shown first.
func (p Printer) count(ctx context.Context, sets ...engine.Products) counts {
	p.flush()
	if p.CountTimeout == 0 {
		return counts{}
	}
	found := estimate(ctx, p.CountTimeout, sets)
	reconcile(ctx, found)
	if p.Counted != nil {
		p.Counted.sets = found
	}
	return found
}

// estimate works on each set by itself.
func estimate(ctx context.Context, limit time.Duration, sets []engine.Products) counts {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()

	waiting := make(chan engine.Products, len(sets))
	for _, set := range distinct(sets) {
		waiting <- set
	}
	close(waiting)

	found := counts{}
	var mutex sync.Mutex
	var workers sync.WaitGroup
	for range countingWorkers {
		workers.Go(func() {
			for set := range waiting {
				n := telling(set.Estimate(ctx))
				mutex.Lock()
				found[set] = n
				mutex.Unlock()
			}
		})
	}
	workers.Wait()
	return found
}

// reconcile lets the bounds of the sets tighten each other. They are rough just when the time is over, so this gets a
// little more.
func reconcile(ctx context.Context, found counts) {
	const (
		longest    = 2 * time.Second
		afterLimit = 250 * time.Millisecond // of the whole command
	)
	extra, cancel := context.WithTimeout(context.WithoutCancel(ctx), longest)
	defer cancel()
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(afterLimit, cancel) })
	defer stop()
	engine.ReconcileBounds(extra, found)
}

// distinct returns the first of each group of equal items, in their order.
func distinct[T comparable](list []T) []T {
	var kept []T
	seen := map[T]bool{}
	for _, item := range list {
		if !seen[item] {
			seen[item] = true
			kept = append(kept, item)
		}
	}
	return kept
}

// A tally is a set with the words for it.
type tally struct {
	products engine.Products
	label    string
}

// printCounts ends a text answer with the number of products in each set, one line to a label.
func (p Printer) printCounts(ctx context.Context, tallies ...tally) {
	if p.CountTimeout == 0 || len(tallies) == 0 {
		return
	}
	found := p.count(ctx, each(tallies, func(t tally) engine.Products { return t.products })...)
	p.printf("\nProducts\n")
	table := p.table()
	amountOf := found.amounts()
	missing := false
	for _, t := range distinct(tallies) {
		table.row("  %s\t%s", amountOf(t.products), t.label)
		missing = missing || found[t.products].Exact() == nil
	}
	table.end()
	if missing && ctx.Err() == nil {
		p.printf("  A longer --count-timeout may give exact counts.\n")
	}
}

package decide

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A progress tells how far a check has got, once that has taken long enough for somebody to wonder.
type progress struct {
	due time.Time
	// spelt is the formula of the products in open.
	open  bdd.Set
	spelt string
}

const (
	firstProgress    = 900 * time.Millisecond
	progressInterval = 250 * time.Millisecond
)

func (p *progress) begin(ctx context.Context) {
	p.due = time.Now().Add(firstProgress)
	halt.Progress(ctx, "checking", 0)
}

func (p *progress) report(c *checker) {
	if time.Now().Before(p.due) || !halt.WantsProgress(c.Space.Context) {
		return
	}
	p.due = time.Now().Add(progressInterval)
	stage := "checking"
	open := c.openIn(c.inquiries...)
	switch {
	case open != bdd.Empty:
	case !c.ranges.isDone:
		stage = "checking ranges"
		open = bdd.All
	default:
		stage = "looking for missing inputs"
		open = c.inputs.open
	}
	if open != p.open {
		p.open = open
		p.spelt = spellOpen(c.Space.Formula(open))
	}
	halt.Progress(c.Space.Context, fmt.Sprintf("%s: %s states; open: %s", stage, grouped(c.pace.States), p.spelt), 0)
}

func spellOpen(f *models.Formula) string {
	switch {
	case f == nil:
		return "products with no short formula"
	case f.Op == models.OpTrue:
		return "all products"
	}
	return f.String()
}

// grouped writes a number with a comma before each three digits.
func grouped(n int) string {
	const group = 1000
	if n < group {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/group), n%group)
}

package blame

// A library that is not installed makes each product skip that needs it. Most further products would need it too, and
// no cause could ever be confirmed together with it. So skipped runs are explained like failures, by interactions that
// no other run has. Such a one is avoided where that can be, and with more evidence it is out of scope.

import (
	"slices"

	"spinal/engine/internal/features/analysis"
)

// These say how many skipped runs must have an interaction.
const (
	skipsToAvoid    = 2
	skipsToLeaveOut = 6
)

// avoidSkips keeps the solver from the skipped products, and from those that are likely to be.
func (c *chooser) avoidSkips() {
	for _, product := range c.skipped {
		c.solver.Add(analysis.Negated(c.literalsOf(product))...)
	}
	decided := slices.Concat(c.passed, c.failed)
	for left := c.skipped; len(left) >= skipsToAvoid; {
		suspect, found := c.widest(c.ctx, left, decided, pair)
		switch skips := countHaving(left, suspect); {
		case !found || skips < skipsToAvoid:
			left = left[1:]
			continue
		case skips < skipsToLeaveOut:
			c.againstSkips = append(c.againstSkips, c.without(suspect)...)
		default:
			c.solver.Add(analysis.Negated(suspect)...)
			c.untestable = append(c.untestable, suspect)
		}
		left = lacking(left, suspect)
	}
}

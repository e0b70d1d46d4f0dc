package engine

import "spinal/engine/internal/behaviour/decide"

// A Shortcut is a set of ways to spare the flat form of a network.
type Shortcut = decide.Shortcut

// The shortcuts, for the tests outside the package.
const (
	ByCriterion   = decide.ByCriterion
	BySlices      = decide.BySlices
	ByNearSearch  = decide.ByNearSearch
	ByFewProducts = decide.ByFewProducts
	BySize        = decide.BySize
)

// Without returns the options with some shortcuts turned off.
func (o CheckOptions) Without(ways Shortcut) CheckOptions {
	o.without = ways
	return o
}

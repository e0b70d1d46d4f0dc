package stuck

import "time"

// A Budget bounds the searches of one model, in the steps of [halt.Pace]. Nearly all are over within a few hundred.
type Budget struct {
	// Each is what every search may take.
	Each int
	// Shared is what they may take beyond that, all together. So one feature can lie very deep, while many that are
	// hopeless cost no more than a few seconds.
	Shared int
	// Until, unless it is zero, is the time after which no search is begun.
	Until time.Time
}

// DefaultBudget lets one search take some tenths of a second.
var DefaultBudget = Budget{Each: 20_000, Shared: 10_000_000}

// sharers is how many searches the shared steps that are left are divided by.
const sharers = 4

// withinBudget runs a search, and reports whether that came to its end. One that does not is stopped where it stands,
// so it must share no automaton with others.
func (m *Model) withinBudget(work func()) (isOver bool) {
	b := &m.budget
	if !b.Until.IsZero() && time.Now().After(b.Until) {
		return false
	}
	search := m.space.Pace.Start(work)
	defer search.Stop()
	search.Advance(b.Each+b.Shared/sharers, 0)
	b.Shared -= min(b.Shared, max(0, search.Steps-b.Each))
	return search.IsOver
}

package decide

import "spinal/engine/internal/behaviour/reduce"

// A Shortcut is a set of ways to spare exploring everything. None of them changes an answer.
type Shortcut uint16

// The shortcuts.
const (
	ByCriterion Shortcut = 1 << iota
	// ByLikeness lets the criterion take components that are written alike without a game.
	ByLikeness
	ByInterface
	BySlices
	BySameTraces
	// BySingleProducts searches in one product at a time, and finds out who shares its witness.
	BySingleProducts
	// ByNearSearch first lets only the components near a difference move, in such a product.
	ByNearSearch
	// ByShortWitnesses tries shortest traces before the exact search, in such a product.
	ByShortWitnesses

	AllShortcuts Shortcut = 1<<iota - 1
)

// A Tuning is all the guesswork of a check: which searches to try, and for how long. It changes no verdict and no set of
// products, only how soon they are known, and by which witness or proof. The tests vary every part of it, down to the
// least values.
//
// Work is counted in steps, of which a core makes 10 to 50 million in a second: see [halt.Pace].
type Tuning struct {
	// Without has the shortcuts that are turned off.
	Without Shortcut

	// Turn is how many steps a search makes before another gets a turn, at first. Overrun is how many more it may make
	// to come out of an operation on an automaton.
	Turn, Overrun int
	// Handicap is how many steps the shortcuts get before the whole of a large network is explored at all.
	Handicap int
	// Patience is how many steps a search in one product gets before the next is begun beside it.
	Patience int
	// SpineEffort is how many steps may go into the spines of one short trace, at first.
	SpineEffort int
	// InputSteps is how many steps the search for missing inputs may at least hold up an answer.
	InputSteps int
	// Moment is how many steps may pass between the verdicts and their sets, before the verdicts are told alone.
	Moment int

	// Small is the size up to which a network is explored at once, since that costs nothing. Past Large, exploring all
	// of it takes seconds, and has ever less hope.
	Small, Large reduce.Size
	// Saving is how much smaller a search must get for it to be worth a fresh start, or a search of its own.
	Saving reduce.Size

	// These are as in [check.Options].
	SmallGraph, Batch int
	// These are as in [reduce.Effort].
	QuickCases, MostCases int
}

// DefaultTuning returns the tuning of every check but those of the tests.
func DefaultTuning() Tuning {
	return Tuning{
		Turn:        20_000,
		Overrun:     500_000,
		Handicap:    200_000,
		Patience:    200_000,
		SpineEffort: 20_000,
		InputSteps:  10_000_000,
		Moment:      2_000_000,
		Small:       11,
		Large:       20,
		Saving:      2,
		SmallGraph:  4_096,
		Batch:       4_096,
		QuickCases:  1_000,
		MostCases:   500_000,
	}
}

func (t Tuning) uses(way Shortcut) bool { return t.Without&way == 0 }

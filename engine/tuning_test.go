package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"spinal/engine"
	"spinal/engine/internal/behaviour/decide"
	"spinal/engine/internal/behaviour/reduce"
)

// A variation is one way to run a check. None may change the answer.
type variation struct {
	name    string
	options engine.CheckOptions
}

// plainly returns the variation that takes no shortcut, and lets each search run to its end in one turn.
func plainly(o engine.CheckOptions) variation {
	tuning := decide.DefaultTuning()
	tuning.Without = decide.AllShortcuts
	tuning.Turn = math.MaxInt32
	return variation{"no shortcut", o.Tuned(tuning)}
}

// shortcutsFirst returns a tuning that takes any network for a large one, and explores all of it only when the given
// shortcuts have done all they can. A wrong bound of theirs then comes before the right one, and shows.
func shortcutsFirst(ways decide.Shortcut) decide.Tuning {
	tuning := decide.DefaultTuning()
	tuning.Without = decide.AllShortcuts &^ ways
	tuning.Small = -100
	tuning.Large = -100
	tuning.Saving = 0
	tuning.Handicap = 100_000
	return tuning
}

// tinyTuning returns one with random shortcuts and tiny budgets. Searches are then paused wherever they can be, graphs
// of a few nodes are explored as large ones are, and effort runs out.
func tinyTuning(r *rand.Rand) decide.Tuning {
	return decide.Tuning{
		Without:     decide.Shortcut(r.Uint32()&r.Uint32()) & decide.AllShortcuts,
		Turn:        pick(r, 1, 10, 100, 1000),
		Overrun:     pick(r, 0, 10, 1000),
		Handicap:    pick(r, 0, 300, 30_000),
		Patience:    pick(r, 10, 300, 10_000),
		SpineEffort: pick(r, 0, 20, 1000),
		InputSteps:  math.MaxInt32,
		Moment:      pick(r, 0, 1000),
		Small:       pick[reduce.Size](r, -100, -100, 2),
		Large:       pick[reduce.Size](r, -100, 3, 100),
		Saving:      pick[reduce.Size](r, 0, 0, 1),
		SmallGraph:  pick(r, 0, 3, 1000),
		Batch:       pick(r, 0, 1, 4),
		QuickCases:  pick(r, 1, 8, 1000),
		MostCases:   pick(r, 4, 1000, 1000),
	}
}

func tiny(r *rand.Rand, o engine.CheckOptions) variation {
	tuning := tinyTuning(r)
	return variation{fmt.Sprintf("%+v", tuning), o.Tuned(tuning)}
}

// variations returns the ways in which a pair of networks is checked.
func variations(r *rand.Rand, o engine.CheckOptions) []variation {
	only := func(name string, ways decide.Shortcut) variation {
		return variation{"only " + name, o.Tuned(shortcutsFirst(ways))}
	}
	const nearAndShort = decide.ByNearSearch | decide.ByShortWitnesses
	return []variation{
		plainly(o),
		{"the defaults", o},
		only("the criterion", decide.ByCriterion|pick(r, 0, decide.ByLikeness)),
		only("slices", decide.BySlices|decide.ByLikeness),
		only("the interface", decide.ByInterface|decide.ByLikeness),
		only("single products", decide.BySingleProducts|pick(r, nearAndShort, decide.ByShortWitnesses, 0)),
		tiny(r, o),
	}
}

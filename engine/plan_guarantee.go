package engine

import (
	"fmt"

	"spinal/engine/internal/behaviour/plan"
)

// A Strength says how much the tests of a product show. A greater one includes the lesser.
type Strength uint8

// The strengths.
const (
	// Covering tests take each transition that the product adds.
	Covering Strength = iota
	// Arriving tests follow each with what tells its target apart from the other states, where anything can.
	// See [Guarantee.InParts].
	Arriving
	// Complete tests catch every faulty deterministic program with up to [Guarantee.MaxStates] stable states.
	Complete
)

// String returns "coverage", "arrival" or "complete".
func (s Strength) String() string {
	return [...]string{Covering: "coverage", Arriving: "arrival", Complete: "complete"}[s]
}

// A Guarantee is what the tests of one step of a plan show.
type Guarantee struct {
	Strength Strength
	// MaxStates is the number of stable states of the minimal model, plus [PlanOptions.ExtraStates].
	// It is zero unless the tests are Complete.
	MaxStates int
	// Partial says that Arriving tests tell some targets from only some of the other states, to bound the cost.
	Partial bool
	// InParts says that they tell a target only from the states of its own part of a model with components.
	// That is so where the product has more than 256 flat states.
	InParts bool
	// Reason says in words why the tests are not Complete.
	Reason string
}

var shortfallReasons = [...]string{
	plan.Incremental:      "the tests are only for what the product adds",
	plan.ManyStates:       fmt.Sprintf("the product has more than %d flat states", plan.MaxFlatStates),
	plan.Nondeterministic: "the product is not deterministic",
	plan.NeverSilent:      "the product does not always fall silent",
	plan.LacksInputs:      "the product does not take every input in every stable state",
	plan.TooLarge:         "stronger tests would be too long",
}

func guaranteeOf(p plan.Promise, extraStates int) Guarantee {
	switch {
	case p.Shortfall == plan.NoShortfall:
		return Guarantee{Strength: Complete, MaxStates: p.States + extraStates}
	case p.Unchecked:
		return Guarantee{Strength: Covering, Reason: shortfallReasons[p.Shortfall]}
	}
	return Guarantee{
		Strength: Arriving,
		Partial:  p.Partly,
		InParts:  p.Shortfall == plan.ManyStates,
		Reason:   shortfallReasons[p.Shortfall],
	}
}

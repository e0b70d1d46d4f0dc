package decide

import (
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// The types here are the plain forms of those of package engine, which says what each field means.

// An Answer is the result of [Check].
type Answer struct {
	// Verdicts has one for each property that was asked for.
	Verdicts map[Property]Verdict
	// Inputs fails where the implementation lacks an input that the specification offers.
	Inputs       Verdict
	Criterion    *Criterion // nil if it was not tried
	RangeInDoubt *models.Position
}

// An Outcome is the answer to one check.
type Outcome uint8

// The outcomes. A check is undecided if a limit was reached first.
const (
	Undecided Outcome = iota
	Holds
	Fails
)

// A Verdict is what is known of one property.
type Verdict struct {
	Outcome    Outcome
	Failing    *sets.Products // nil for a merged check, and until they are all known
	Unfinished *Unfinished    // nil for a merged check, and once they are
	Reasons    []Reason
	Witness    *Witness
	Sufficient bool
}

// Unfinished is what is known of a set of failing products that a limit has cut short.
type Unfinished struct {
	Certain, Possible, Open *sets.Products
	Next                    models.Product
}

// A Proof is a way to show that products pass.
type Proof uint8

// The proofs.
const (
	Exploration Proof = iota
	SameTraces
	CutLoops
	Bisimulation
	SameInterface
	Slices
	NothingNew
)

// A Reason says why some products pass.
type Reason struct {
	Proof      Proof
	Components []string
	Products   *sets.Products // nil if it is the only reason
}

// A Witness is a trace of the implementation that shows a verdict to be right.
type Witness struct {
	Product models.Product // nil for a merged check
	Trace   models.Trace
	Run     []models.Transition
	Steps   [][]models.Transition
	State   []models.Binding
	Allowed []models.Action

	// These are for orthogonality.
	NewAt      int
	Spines     []models.Trace
	SpineRun   []models.Transition
	SpineSteps [][]models.Transition
	SpineState []models.Binding

	// These are for Same. If IsOfSpec, only the specification has the trace. The run is then its own, and Allowed has
	// the observations of the implementation. IsShortest says that the product has no shorter difference.
	IsOfSpec, IsShortest bool

	found check.Witness
}

// A Criterion is the outcome of the syntactic criterion for orthogonality.
type Criterion struct {
	// Differences has the components that break it, and is empty if it applies.
	Differences []Difference
}

// A Difference is a component that the specification and the implementation do not have alike.
type Difference struct {
	Component string
	Position  models.Position
	Variables []string
	Unmatched *models.Transition
	Effects   []string
}

package engine

import "spinal/models"

// An Outcome is the answer to a check.
type Outcome uint8

// The outcomes. A check is undecided if a limit was reached first.
const (
	Undecided Outcome = iota
	Holds
	Fails
)

// String returns "undecided", "holds" or "fails".
func (o Outcome) String() string {
	return [...]string{Undecided: "undecided", Holds: "holds", Fails: "fails"}[o]
}

// A Verdict is what is known of one property.
type Verdict struct {
	Outcome Outcome
	// Failing holds the products that fail. It is nil for a merged check, and if a limit was reached
	// before they were all known.
	Failing *Products
	// Unfinished says what is known of those instead, if a limit was reached. It is nil for a merged check.
	Unfinished *Unfinished
	// Grounds says how the products that pass were shown to. It is nil if none was.
	Grounds *Grounds
	// Witness shows one failure, if there is any.
	Witness *Witness
	// Sufficient says that the implementation is orthogonal for a simple reason: whatever it does after an old trace
	// and a new action, it can also do when the loops are cut out of that trace. It is false if any of the Grounds is
	// neither CutLoops nor SameTraces.
	Sufficient bool
}

// Unfinished is what is known of a set of failing products that a limit has cut short.
type Unfinished struct {
	// The set lies between Certain and Possible. Where the closest bound has no short formula, a wider one is given.
	Certain, Possible Products
	// Open has the products that are possible and not certain.
	Open Products
	// Next is one that is still open, as [Scope.Product] takes it. By itself it is far quicker to check.
	Next models.Product
}

// Grounds are the reasons why products pass a check.
type Grounds struct {
	// Reasons are in the order in which they were found.
	Reasons []PassReason
}

// A Proof is a way to show that products pass a check.
type Proof uint8

// The proofs. The manual's docs/theory.md says why each is right.
const (
	// Exploration has looked at every trace.
	Exploration Proof = iota
	// SameTraces says that the implementation has just the traces of its specification.
	SameTraces
	// CutLoops is the sufficient condition of [Verdict.Sufficient].
	CutLoops
	// Bisimulation is the syntactic criterion: see [Criterion].
	Bisimulation
	// SameInterface says that the components which differ, with all that they depend on, look the same to the others.
	SameInterface
	// Slices says that no slice with a component that differs allows a failure, or for Orthogonal, remembers anything
	// of its old traces.
	Slices
	// NothingNew says that no action is ever new, in any slice.
	NothingNew
)

// String returns "exploration", "same traces", "cut loops", "bisimulation", "same interface", "slices" or "nothing new".
func (p Proof) String() string {
	return [...]string{
		Exploration:   "exploration",
		SameTraces:    "same traces",
		CutLoops:      "cut loops",
		Bisimulation:  "bisimulation",
		SameInterface: "same interface",
		Slices:        "slices",
		NothingNew:    "nothing new",
	}[p]
}

// A PassReason says why some products pass a check.
type PassReason struct {
	Proof Proof
	// Components names those that were explored, for SameInterface and Slices.
	Components []string
	// Products has those that no earlier reason covers. It is nil if this is the only reason, and for a merged check.
	Products *Products
}

// A Witness is a trace of the implementation that shows a verdict to be right.
type Witness struct {
	// Product has every feature of one valid product that fails. It is nil for a merged check.
	Product models.Product
	Trace   models.Trace
	// Run has the transitions by which the implementation follows the trace, as far as it can. For a
	// network they are those that its components start, as they are written.
	Run []models.Transition
	// Steps is Run in pieces: one for each action that the implementation follows, with the silent
	// transitions before it. In a network, the piece for a silence may be empty.
	Steps [][]models.Transition
	// State is nil unless the implementation is a network. It is where that is before the last action,
	// or for orthogonality the new one. It leaves out the variables that no guard or argument depends on.
	State []models.Binding
	// Allowed has the observations that the specification allows in place of the last action.
	Allowed []models.Action

	// For orthogonality, Trace[NewAt] is the new action. Spines has the spines of what comes before
	// it, shortest first and at most 100; after none of them can the implementation do the rest.
	// SpineRun, SpineSteps and SpineState are like Run, Steps and State for the first spine followed by the rest.
	NewAt      int
	Spines     []models.Trace
	SpineRun   []models.Transition
	SpineSteps [][]models.Transition
	SpineState []models.Binding
}

// A Report is the result of [Check].
type Report struct {
	// Products holds the products that were checked.
	Products Products
	// Narrowed lists the rules of the implementation that rule out products in scope.
	Narrowed []models.Position
	// Verdicts has one for each property that was asked for.
	Verdicts map[Property]Verdict
	// Inputs fails where the implementation lacks an input that the specification offers, which ends
	// its witness. That is no failure, but the verdicts say nothing of what follows the input.
	// It is undecided if finding out would take longer than the verdicts and their sets did, and more than a moment.
	Inputs Verdict
	// Criterion is nil unless both models are networks, and neither Complete nor ImplWhere is set.
	Criterion *Criterion
	// RangeInDoubt is nil, unless all that a limit has left open is whether a product reaches a value or an index
	// out of range, or a divisor of zero. It is then the first transition that may. Nothing holds until that is known.
	RangeInDoubt *models.Position
}

// A Criterion is the outcome of the syntactic criterion for orthogonality. It applies if the components
// of two networks pair off, by name or else by their actions, and each pair is strongly bisimilar for all
// values of the variables that they share, with the same effect on those. All four properties hold then.
type Criterion struct {
	// Differences has the components that break it or have too many cases to compare. It is empty if it applies.
	Differences []Difference
}

// A Difference is a component that the specification and the implementation do not have alike.
type Difference struct {
	// Component and Position are those of the implementation, unless only the specification has the component.
	Component string
	Position  models.Position
	// Variables has those that it reads in the implementation, and that the specification lacks.
	// They carry history which the specification does not know of.
	Variables []string
	// Unmatched is a transition of either model that the other has no answer to. It is nil if only one has
	// the component, or if the two could not be compared.
	Unmatched *models.Transition
	// Effects has the shared variables to which the same action gives other values in the other model.
	Effects []string
}

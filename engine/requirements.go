package engine

import (
	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A RequirementVerdict says whether the products in scope meet a requirement.
type RequirementVerdict struct {
	Requirement models.Requirement
	// Outcome is Undecided if a limit came before any violation was found.
	Outcome Outcome
	// Violation is nil unless the outcome is Fails.
	Violation *Violation
	// Vacuity is empty unless the requirement holds without ever coming into play. Then it says why, in words such as
	// "no product reaches a state in which its guard is true".
	Vacuity string
}

// A Violation says which products violate a requirement, and how one of them does.
type Violation struct {
	Products Products
	// AtMost is nil unless a limit has left the set unfinished. It then lies between Products and this.
	AtMost *Products

	// Product has Trace. For "never" that ends in the forbidden action.
	Product models.Product
	Trace   models.Trace
	// Shortest says that no product has a shorter one. It is false after a limit, and if finding that out would take
	// some millions of states more than finding the products did.
	Shortest bool
	// Run has the written transitions by which the product follows the trace, and State, for a network, where the
	// requirement is violated. Both leave out the components and variables that have no part in that.
	Run   []models.Transition
	State []models.Binding
}

var vacuities = [...]string{
	reach.NeverArmed:       `no product takes an action of its "after"`,
	reach.NeverPossible:    "no product takes an action that it forbids, even where that is allowed",
	reach.GuardNeverTrue:   "no product reaches a state in which its guard is true",
	reach.PremiseNeverTrue: `no product reaches a state in which the left side of its "=>" is true`,
}

// requirementVerdict describes the verdict on the requirement of b with the given index.
func requirementVerdict(
	l *load.Line, s *sets.Space, b *models.Behaviour, index int, v reach.Verdict,
) RequirementVerdict {
	verdict := RequirementVerdict{Requirement: b.Requirements[index], Vacuity: vacuities[v.Vacuity]}
	if v.Witness == nil {
		if v.IsFinished {
			verdict.Outcome = Holds
		}
		return verdict
	}
	confirmed := lint.Confirmed(s, l.Alphabet, b, index, v.Witness)
	verdict.Outcome = Fails
	verdict.Violation = &Violation{
		Products: Products{set: s.Describe(v.Certain)},
		Product:  append(models.Product{}, v.Witness.Product.Selected...),
		Trace:    confirmed.Trace,
		Shortest: v.Witness.IsShortest,
		Run:      confirmed.Run,
		State:    confirmed.State,
	}
	if !v.IsFinished {
		verdict.Violation.AtMost = &Products{set: s.Describe(v.Possible)}
	}
	return verdict
}

// spaceForRequirements returns the space of the products in scope, whose sets can also speak of the features that only
// requirements mention. A Product leaves those free, as it does for every other question.
func (o Scope) spaceForRequirements(l *load.Line, b *models.Behaviour) *sets.Space {
	var mentioned []models.FeatureName
	for _, r := range b.Requirements {
		halt.Check(l.Model.Check(models.Constraint{Formula: r.Guard, Position: r.Position}))
		for leaf := range r.Guard.Leaves() {
			mentioned = append(mentioned, leaf.Feature)
		}
	}
	s, _ := l.SpaceWith(l.Model.With(o.constraints(l)...), mentioned)
	return s
}

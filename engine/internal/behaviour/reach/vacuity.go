package reach

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// A Vacuity is a reason why a requirement holds without ever coming into play.
type Vacuity uint8

// The vacuities. A "never" with neither a guard nor "after" has none: that its actions do not occur is all it says.
const (
	NotVacuous Vacuity = iota
	// NeverArmed says that no product takes one of the actions of "after".
	NeverArmed
	// NeverPossible says that no product takes a forbidden action, even where it would be allowed.
	NeverPossible
	// GuardNeverTrue says that no product reaches a state in which the guard of "never" is true.
	GuardNeverTrue
	// PremiseNeverTrue says the same of the left side of "always A => B".
	PremiseNeverTrue
)

// A vacuityTest is a simpler requirement, which holds just if the written one has the vacuity.
type vacuityTest struct {
	vacuity    Vacuity
	never      models.ActionSet
	guard      *network.Expression
	isRuledOut bool
}

// vacuityTests returns those that apply to a requirement.
func vacuityTests(q *openRequirement) []vacuityTest {
	everywhere := ofFeatures(models.Constant(true))
	var tests []vacuityTest
	if q.IsInvariant() {
		if p := premise(negation(q.guard)); p != nil {
			tests = append(tests, vacuityTest{vacuity: PremiseNeverTrue, guard: p})
		}
		return tests
	}
	if len(q.After) > 0 {
		tests = append(tests, vacuityTest{vacuity: NeverArmed, never: q.After, guard: everywhere})
	}
	hasGuard := !isTrue(q.guard)
	// Whether the whole is ever quiescent can be far harder to tell than the requirement was.
	if (hasGuard || len(q.After) > 0) && !q.Never.Has(models.Delta()) {
		tests = append(tests, vacuityTest{vacuity: NeverPossible, never: q.Never, guard: everywhere})
	}
	if hasGuard {
		tests = append(tests, vacuityTest{vacuity: GuardNeverTrue, guard: q.guard})
	}
	return tests
}

// about returns the open requirement for the first of the tests, or nil if there is none.
func (q *openRequirement) about(tests []vacuityTest) *openRequirement {
	if len(tests) == 0 {
		return nil
	}
	simpler := models.Requirement{Never: tests[0].never, Guard: models.Constant(true)}
	return &openRequirement{Requirement: simpler, guard: tests[0].guard, verdict: q.verdict, vacuities: tests}
}

func isTrue(e *network.Expression) bool {
	return e.Op == network.OpConstant && e.Value == network.True ||
		e.Op == network.OpFeatures && e.Features.Op == models.OpTrue
}

// premise returns A of "A => B", and "A | C" of "(A => B) & (C => D)". For anything else it returns nil.
func premise(e *network.Expression) *network.Expression {
	switch {
	case e.Op == network.OpImplies && len(e.Operands) == 2:
		return e.Operands[0]
	case e.Op == network.OpFeatures && e.Features.Op == models.OpImplies && len(e.Features.Operands) == 2:
		return ofFeatures(e.Features.Operands[0])
	case e.Op != network.OpAnd:
		return nil
	}
	premises := make([]*network.Expression, len(e.Operands))
	for i, operand := range e.Operands {
		premises[i] = premise(operand)
	}
	if slices.Contains(premises, nil) {
		return nil
	}
	return connect(network.OpOr, premises...)
}

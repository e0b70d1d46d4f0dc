package engine

import (
	"slices"

	"spinal/engine/internal/halt"
)

// ErrInternal is wrapped by the error of an analysis that has caught itself in a mistake, such as a
// witness that does not replay. Nothing that it found is returned.
var ErrInternal = halt.ErrInternal

// A Conclusion is what the verdicts of a [Report] together say about the spinal suite.
type Conclusion uint8

// The conclusions. Where several apply, the report has the first, Inconclusive aside.
const (
	// Inconclusive says that nothing fails, but that Old, Spinal or Orthogonal is not decided.
	Inconclusive Conclusion = iota
	// OldFails says that there is a failure in the behaviour which the suite takes to be tested already.
	OldFails
	// SpinalFails says that the suite finds a failure.
	SpinalFails
	// ConformsButNotOrthogonal says that there is no failure, which the suite alone could not show.
	ConformsButNotOrthogonal
	// PassesButNotOrthogonal says that the suite passes, and that this cannot be trusted.
	PassesButNotOrthogonal
	// NotOrthogonal says that the suite cannot be trusted, and that it is undecided whether it passes.
	NotOrthogonal
	// FullFails says that there is a failure, and that it is undecided which other check shows it.
	FullFails
	// Trusted says that Old, Spinal and Orthogonal all hold, so that the implementation conforms.
	Trusted
)

// Conclusion says whether the spinal suite can be trusted. A property that was not checked counts as
// undecided. The conclusion reaches as far as the implementation takes the inputs: see [Report.Inputs].
func (r *Report) Conclusion() Conclusion {
	old := r.Verdicts[Old].Outcome
	spinal := r.Verdicts[Spinal].Outcome
	orthogonal := r.Verdicts[Orthogonal].Outcome
	full := r.Verdicts[Full].Outcome
	switch {
	case old == Fails:
		return OldFails
	case spinal == Fails:
		return SpinalFails
	case orthogonal == Fails && full == Holds:
		return ConformsButNotOrthogonal
	case orthogonal == Fails && spinal == Holds:
		return PassesButNotOrthogonal
	case orthogonal == Fails:
		return NotOrthogonal
	case full == Fails:
		return FullFails
	case old == Holds && spinal == Holds && orthogonal == Holds:
		return Trusted
	}
	return Inconclusive
}

// Outcome sums up the verdicts that were asked for: it fails if one does, and holds if all do.
func (r *Report) Outcome() Outcome {
	var outcomes []Outcome
	for _, verdict := range r.Verdicts {
		outcomes = append(outcomes, verdict.Outcome)
	}
	return worst(outcomes)
}

// worst sums up some outcomes. Without any, nothing has been decided.
func worst(outcomes []Outcome) Outcome {
	switch {
	case slices.Contains(outcomes, Fails):
		return Fails
	case len(outcomes) == 0 || slices.Contains(outcomes, Undecided):
		return Undecided
	}
	return Holds
}

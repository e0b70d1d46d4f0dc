package engine

import (
	"slices"

	"spinal/engine/internal/behaviour/decide"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// The public types of a check are filled from those of package decide, which are free to change.

var (
	decidedAs = [...]decide.Property{
		Old:        decide.Old,
		Spinal:     decide.Spinal,
		Orthogonal: decide.Orthogonal,
		Full:       decide.Full,
	}
	outcomeOf = [...]Outcome{decide.Undecided: Undecided, decide.Holds: Holds, decide.Fails: Fails}
	proofOf   = [...]Proof{
		decide.Exploration:   Exploration,
		decide.SameTraces:    SameTraces,
		decide.CutLoops:      CutLoops,
		decide.Bisimulation:  Bisimulation,
		decide.SameInterface: SameInterface,
		decide.Slices:        Slices,
		decide.NothingNew:    NothingNew,
	}
)

// newReport returns a report without verdicts on the products that some rules of the implementation leave.
func newReport(products *sets.Products, narrowedBy []models.Constraint) *Report {
	r := &Report{
		Products: Products{set: products, within: newNarrowing(narrowedBy)},
		Verdicts: map[Property]Verdict{},
	}
	for _, rule := range narrowedBy {
		r.Narrowed = append(r.Narrowed, rule.Position)
	}
	r.Narrowed = slices.Compact(r.Narrowed)
	return r
}

func (r *Report) fill(answer *decide.Answer) {
	for p, decided := range decidedAs {
		if verdict, isAsked := answer.Verdicts[decided]; isAsked {
			r.Verdicts[Property(p)] = r.verdictOf(verdict)
		}
	}
	r.Inputs = r.verdictOf(answer.Inputs)
	r.Criterion = criterionOf(answer.Criterion)
	r.RangeInDoubt = answer.RangeInDoubt
}

func (r *Report) verdictOf(v decide.Verdict) Verdict {
	verdict := Verdict{Outcome: outcomeOf[v.Outcome], Witness: witnessOf(v.Witness), Sufficient: v.Sufficient}
	verdict.Failing = r.productsOf(v.Failing)
	if u := v.Unfinished; u != nil {
		verdict.Unfinished = &Unfinished{
			Certain:  *r.productsOf(u.Certain),
			Possible: *r.productsOf(u.Possible),
			Open:     *r.productsOf(u.Open),
			Next:     u.Next,
		}
	}
	if len(v.Reasons) > 0 {
		verdict.Grounds = &Grounds{}
	}
	for _, why := range v.Reasons {
		reason := PassReason{Proof: proofOf[why.Proof], Components: why.Components, Products: r.productsOf(why.Products)}
		verdict.Grounds.Reasons = append(verdict.Grounds.Reasons, reason)
	}
	return verdict
}

// productsOf returns nil for nil.
func (r *Report) productsOf(set *sets.Products) *Products {
	if set == nil {
		return nil
	}
	return &Products{set: set, within: r.Products.within}
}

func witnessOf(w *decide.Witness) *Witness {
	if w == nil {
		return nil
	}
	return &Witness{
		Product:    w.Product,
		Trace:      w.Trace,
		Run:        w.Run,
		Steps:      w.Steps,
		State:      w.State,
		Allowed:    w.Allowed,
		NewAt:      w.NewAt,
		Spines:     w.Spines,
		SpineRun:   w.SpineRun,
		SpineSteps: w.SpineSteps,
		SpineState: w.SpineState,
	}
}

func criterionOf(c *decide.Criterion) *Criterion {
	if c == nil {
		return nil
	}
	criterion := &Criterion{}
	for _, d := range c.Differences {
		criterion.Differences = append(criterion.Differences, Difference{
			Component: d.Component,
			Position:  d.Position,
			Variables: d.Variables,
			Unmatched: d.Unmatched,
			Effects:   d.Effects,
		})
	}
	return criterion
}

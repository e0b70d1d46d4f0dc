package decide

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// settle returns the verdict of an inquiry whose bounds have met, but for its witness. The ranges must have been checked.
func (c *checker) settle(q *inquiry) *Verdict {
	holds := !c.Space.Possible(q.atLeast)
	switch {
	case holds && q.witness != nil:
		failInternally("%s holds, yet has the witness %s", q.property, q.witness.Trace)
	case !holds && q.witness == nil:
		failInternally("%s fails without a witness", q.property)
	}
	v := &Verdict{Outcome: Fails, Reasons: c.reasonsOf(q)}
	if holds {
		isOther := func(r reason) bool { return r.proof != CutLoops && r.proof != SameTraces }
		v.Outcome = Holds
		v.Sufficient = q.property == Orthogonal && !slices.ContainsFunc(q.reasons, isOther)
	}
	if !c.Merged {
		v.Failing = c.Space.Describe(q.atLeast)
	}
	return v
}

func (c *checker) reasonsOf(q *inquiry) []Reason {
	var reasons []Reason
	for _, r := range q.reasons {
		told := Reason{Proof: r.proof, Components: r.components}
		if len(q.reasons) > 1 {
			told.Products = c.Space.Describe(r.products)
		}
		reasons = append(reasons, told)
	}
	return reasons
}

// verdict returns what is known of an inquiry, without any work on sets.
func (q *inquiry) verdict() Verdict {
	var v Verdict
	if q.settled != nil {
		v = *q.settled
	}
	if q.witness != nil {
		v.Outcome = Fails
		v.Witness = q.witness
	}
	return v
}

// checkedAnswer returns what is known. It abandons the work if that contradicts itself or the second opinion.
func (c *checker) checkedAnswer() *Answer {
	answer := &Answer{Verdicts: map[Property]Verdict{}, Inputs: c.inputs.verdict(), Criterion: c.criterion}
	for _, q := range c.inquiries {
		answer.Verdicts[q.property] = q.verdict()
	}
	halt.Check(answer.contradiction())
	if c.ranges.isDone { // until then a bound may be wrong, and is not given
		for _, q := range c.all() {
			halt.Check(c.opinion.objection(q.property, q.verdict().Outcome, q.atMost))
		}
	}
	return answer
}

// contradiction returns an internal error if the verdicts cannot all be right.
func (a *Answer) contradiction() error {
	is := func(p Property, outcome Outcome) bool { return a.Verdicts[p].Outcome == outcome }
	if is(Full, Fails) && is(Old, Holds) && is(Spinal, Holds) && is(Orthogonal, Holds) {
		return fmt.Errorf("%w: old, spinal and orthogonal hold, yet full fails", halt.ErrInternal)
	}
	if is(Full, Holds) && (is(Old, Fails) || is(Spinal, Fails)) {
		return fmt.Errorf("%w: full holds, yet another check has found a failure", halt.ErrInternal)
	}
	return nil
}

// graceTime is how long the sets that a limit has left unfinished may take to be put into words.
const graceTime = 250 * time.Millisecond

// addUnfinished gives each verdict that lacks its set the bounds on that.
func (c *checker) addUnfinished(answer *Answer) {
	if c.Merged {
		return
	}
	before := c.Space.Context
	grace, cancel := context.WithTimeout(context.WithoutCancel(before), graceTime)
	defer cancel()
	c.Space.SetContext(grace)
	defer c.Space.SetContext(before)
	for _, q := range c.inquiries {
		if v := answer.Verdicts[q.property]; q.settled == nil {
			v.Unfinished, v.Reasons = c.unfinished(q)
			answer.Verdicts[q.property] = v
		}
	}
	if c.inputs.settled == nil {
		answer.Inputs.Unfinished, answer.Inputs.Reasons = c.unfinished(c.inputs)
	}
}

// unfinished returns the closest bounds that have short formulas, as far as there is time to find them.
func (c *checker) unfinished(q *inquiry) (u *Unfinished, reasons []Reason) {
	s := c.Space
	all := s.Describe(bdd.All)
	u = &Unfinished{Certain: s.Describe(bdd.Empty), Possible: all, Open: all}
	_ = halt.Try(func() { // at the end of the time, what has been done stands
		upper := []bdd.Set{q.atMost, q.roughlyAtMost, bdd.All}
		if !c.ranges.isDone {
			upper = upper[len(upper)-1:]
		}
		next := s.Pick(cmp.Or(q.open, s.Pruned(s.Not(q.atLeast)), bdd.All))
		u.Next = append(models.Product{}, s.Selected(next.Valuation)...)
		certain := c.firstWithFormula(q.atLeast, q.firstFailing, bdd.Empty)
		u.Certain = s.Describe(certain)
		possible := c.firstWithFormula(upper...)
		u.Possible = s.Describe(possible)
		u.Open = s.Describe(s.Without(possible, certain))
		if possible == q.atMost {
			reasons = c.reasonsOf(q)
		}
	})
	return u, reasons
}

// firstWithFormula returns the first of some sets that has a short formula. The last must have one.
func (c *checker) firstWithFormula(candidates ...bdd.Set) bdd.Set {
	return candidates[slices.IndexFunc(candidates, func(set bdd.Set) bool { return c.Space.Describe(set).Formula != nil })]
}

package eliminate

import (
	"slices"

	"spinal/sat"
)

// Fixed hidden values serve few selections where kept variables have hidden ones that follow them. If each of 30
// features has a hidden twin, no values serve two selections, and the solver would list all 2^30.
//
// Such followers show themselves, since they change from one solution to the next. So now and then only the other
// hidden variables are fixed. That leaves a small formula, from which resolution removes the followers. In the example
// no clause is left, so one solution accounts for every selection.

const (
	// A try reads the whole component. So it comes after wideningSpacing solutions, or after 1/wideningSpacing of all
	// so far if that is more.
	wideningSpacing = 8
	// mostFollowers is the largest change that is taken to show followers. A larger one is that of a hub, such as
	// the choice of a processor.
	mostFollowers = 2048
	// followerGrowth is how many clauses the removal of one follower may add.
	followerGrowth = 16
)

// preferLarge has the next proposal select all that it can. What its features need then serves smaller selections too.
func (e *enumerator) preferLarge() {
	for _, v := range e.border {
		e.proposer.Prefer(v.Is(true))
	}
}

// isTimeToWiden must be called once with each solution of the extender.
func (e *enumerator) isTimeToWiden() bool {
	e.solutions++
	if e.solutions-e.widenedAt < max(wideningSpacing, e.solutions/wideningSpacing) {
		return false
	}
	e.widenedAt = e.solutions
	return true
}

// noteFollowers must be called with each solution of the extender.
func (e *enumerator) noteFollowers() {
	flipped := e.extender.Flipped()
	if len(flipped) > mostFollowers {
		return
	}
	for _, l := range flipped {
		e.follows[l.Var()] = true
	}
}

// withoutFollowers returns clauses that the extender's solution satisfies, and all of whose solutions extend to the
// component. They have only kept variables, and the followers that are too costly to remove.
func (e *enumerator) withoutFollowers() *sat.CNF {
	isFixed := func(l sat.Lit) bool { return !e.kept[l.Var()] && !e.follows[l.Var()] }
	satisfies := func(l sat.Lit) bool { return isFixed(l) && e.extender.Value(l) }
	left := &sat.CNF{Vars: e.part.Vars}
	var rest []sat.Lit
	for clause := range e.part.Clauses() {
		if !slices.ContainsFunc(clause, satisfies) {
			rest = slices.DeleteFunc(append(rest[:0], clause...), isFixed)
			left.Add(rest...)
		}
	}
	r := newResolver(e.ctx, left, e.kept)
	r.eliminateCheap(followerGrowth)
	return r.formula()
}

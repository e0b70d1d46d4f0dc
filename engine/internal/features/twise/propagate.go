package twise

import (
	"slices"

	"spinal/sat"
)

// A propagator holds a partial assignment that is closed under unit propagation. Unlike a solver it lets
// its user look at the assignment, extend it and take part of it back, which is what packing, repair and
// the exclusion of interactions all do. It proves that literals conflict, but never that they do not.
type propagator struct {
	value   []truth     // by literal
	trail   []sat.Lit   // the true literals, in the order of their assignment
	implied [][]sat.Lit // by literal: what the binary clauses make of it
	watches [][]watch   // by literal: the longer clauses to visit when it becomes false
	clauses []sat.Lit   // the longer clauses, each ended by none; the first two literals are watched
	effort  int         // the work done so far, in steps of a few nanoseconds

	// These are nil without budgets.
	accounts []*account
	charges  [][]charge // by literal
}

type truth int8

const (
	isFalse truth = iota - 1
	unassigned
	isTrue
)

// A watch is a clause, by where it starts, with a literal whose truth saves looking at it.
type watch struct {
	start   int32
	blocker sat.Lit
}

// newPropagator requires that each clause has two literals or more, of different variables.
func newPropagator(f *sat.CNF) *propagator {
	p := &propagator{
		value:   make([]truth, 2*f.Vars),
		implied: make([][]sat.Lit, 2*f.Vars),
		watches: make([][]watch, 2*f.Vars),
	}
	for clause := range f.Clauses() {
		p.add(clause)
	}
	return p
}

// add requires an empty trail.
func (p *propagator) add(clause []sat.Lit) {
	a, b := clause[0], clause[1]
	if len(clause) == 2 {
		p.implied[a.Not()] = append(p.implied[a.Not()], b)
		p.implied[b.Not()] = append(p.implied[b.Not()], a)
		return
	}
	start := int32(len(p.clauses))
	p.clauses = append(append(p.clauses, clause...), none)
	p.watches[a] = append(p.watches[a], watch{start, b})
	p.watches[b] = append(p.watches[b], watch{start, a})
}

// assume adds the literals and what they imply. At a conflict it changes nothing and reports false.
func (p *propagator) assume(literals ...sat.Lit) bool {
	if slices.ContainsFunc(literals, p.refutes) {
		return false
	}
	mark := len(p.trail)
	for _, l := range literals {
		if p.value[l] == unassigned {
			p.assign(l)
		}
	}
	for head := mark; head < len(p.trail); head++ {
		l := p.trail[head]
		isAffordable := p.charges == nil || p.spend(l)
		if !isAffordable || !p.followBinaries(l) || !p.visitWatches(l.Not()) {
			p.unassign(head + 1) // nothing is spent on these
			p.undo(mark)
			return false
		}
	}
	return true
}

func (p *propagator) refutes(l sat.Lit) bool { return p.value[l] == isFalse }

func (p *propagator) assign(l sat.Lit) {
	p.value[l] = isTrue
	p.value[l.Not()] = isFalse
	p.trail = append(p.trail, l)
}

// undo shortens the trail to a length that it had between calls.
func (p *propagator) undo(mark int) {
	if p.charges != nil {
		p.refund(p.trail[mark:])
	}
	p.unassign(mark)
}

func (p *propagator) unassign(mark int) {
	const effortPerLiteral = 4
	p.effort += effortPerLiteral * (len(p.trail) - mark)
	for _, l := range p.trail[mark:] {
		p.value[l] = unassigned
		p.value[l.Not()] = unassigned
	}
	p.trail = p.trail[:mark]
}

func (p *propagator) followBinaries(l sat.Lit) (consistent bool) {
	p.effort += len(p.implied[l]) / 2
	for _, implied := range p.implied[l] {
		switch p.value[implied] {
		case unassigned:
			p.assign(implied)
		case isFalse:
			return false
		case isTrue:
		}
	}
	return true
}

// visitWatches finds each clause that watches the false literal another to watch, or else makes its other
// watched literal true.
func (p *propagator) visitWatches(falsified sat.Lit) (consistent bool) {
	watches := p.watches[falsified]
	if len(watches) == 0 {
		return true
	}
	p.effort += 2 * len(watches)
	consistent = true
	kept := 0
	for _, w := range watches {
		if consistent && p.value[w.blocker] != isTrue {
			clause := p.clauses[w.start:]
			w.blocker = clause[0] ^ clause[1] ^ falsified // one of the two is falsified, and cancels out
			if p.value[w.blocker] != isTrue && p.moveWatch(w, falsified) {
				continue
			}
			if p.value[w.blocker] == unassigned {
				p.assign(w.blocker)
			}
			consistent = p.value[w.blocker] == isTrue
		}
		watches[kept] = w
		kept++
	}
	p.watches[falsified] = watches[:kept]
	return consistent
}

// moveWatch requires that the blocker is the other watched literal.
func (p *propagator) moveWatch(w watch, falsified sat.Lit) (moved bool) {
	clause := p.clauses[w.start:]
	for i := 2; clause[i] != none; i++ {
		if l := clause[i]; p.value[l] != isFalse {
			clause[0] = w.blocker
			clause[1] = l
			clause[i] = falsified
			p.watches[l] = append(p.watches[l], w)
			return true
		}
	}
	return false
}

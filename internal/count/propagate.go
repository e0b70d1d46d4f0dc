package count

import (
	"slices"

	"spinal/sat"
)

// Unit propagation follows binary clauses through the implication graph, and long clauses through two
// watched literals (Moskewicz et al., DAC 2001). A true member of a group makes the others false. No
// clauses are learnt: feature models have so many solutions that a search for all of them meets few
// conflicts.

// A truth is the value of a literal under a partial assignment. The splitter relies on the numbers.
type truth int8

const (
	isFalse truth = iota - 1
	unassigned
	isTrue
)

// A propagator keeps a partial assignment, with all that follows from it by unit propagation.
type propagator struct {
	value    []truth        // by literal
	trail    []sat.Lit      // the true literals, in the order of their assignment
	implied  lists[sat.Lit] // by literal, through binary clauses
	groupsOf lists[int32]   // by literal
	groups   *sat.CNF
	clauses  *sat.CNF  // a private copy; the first two literals of a long clause are watched
	watches  [][]watch // by literal
	steps    int       // a measure of the work done
}

type watch struct {
	clause  int32
	blocker sat.Lit // another literal of the clause; while it is true, the clause need not be read
}

// newPropagator returns a propagator with the unit clauses of f assigned, or false if they conflict.
func newPropagator(f formula) (*propagator, bool) {
	p := &propagator{
		value:    make([]truth, 2*f.vars),
		trail:    make([]sat.Lit, 0, f.vars),
		implied:  implications(f.clauses),
		groupsOf: occurrences(f.vars, f.groups),
		groups:   f.groups,
		clauses:  &sat.CNF{},
		watches:  make([][]watch, 2*f.vars),
	}
	p.clauses.Grow(f.clauses.Len(), f.clauses.Size())
	for clause := range f.clauses.Clauses() {
		p.clauses.Add(clause...)
		if len(clause) > 2 {
			p.attach(p.clauses.Len() - 1)
		}
	}
	for clause := range f.clauses.Clauses() {
		if len(clause) == 0 {
			return nil, false
		}
		if len(clause) == 1 && !p.assume(clause[0]) {
			return nil, false
		}
	}
	return p, true
}

// attach has a long clause take part in propagation. Its first two literals must not be false.
func (p *propagator) attach(i int) {
	clause := p.clauses.Clause(i)
	p.watches[clause[0]] = append(p.watches[clause[0]], watch{int32(i), clause[1]})
	p.watches[clause[1]] = append(p.watches[clause[1]], watch{int32(i), clause[0]})
}

// detach undoes attach.
func (p *propagator) detach(i int) {
	for _, l := range p.clauses.Clause(i)[:2] {
		watches := p.watches[l]
		place := slices.IndexFunc(watches, func(w watch) bool { return int(w.clause) == i })
		watches[place] = watches[len(watches)-1]
		p.watches[l] = watches[:len(watches)-1]
		p.steps += place
	}
}

// set makes l true, and reports false if it is false already.
func (p *propagator) set(l sat.Lit) bool {
	if p.value[l] == unassigned {
		p.value[l] = isTrue
		p.value[l.Not()] = isFalse
		p.trail = append(p.trail, l)
	}
	return p.value[l] == isTrue
}

// assume makes a literal true with all that follows. It reports false at a conflict, after which the
// caller must undo the assignment to where it was.
func (p *propagator) assume(assumption sat.Lit) bool {
	first := len(p.trail)
	if !p.set(assumption) {
		return false
	}
	for head := first; head < len(p.trail); head++ {
		l := p.trail[head]
		implied := p.implied.of(l)
		p.steps += 1 + len(implied) + len(p.watches[l.Not()])
		for _, next := range implied {
			if !p.set(next) {
				return false
			}
		}
		for _, group := range p.groupsOf.of(l) {
			for _, other := range p.groups.Clause(int(group)) {
				if other != l && !p.set(other.Not()) {
					return false
				}
			}
		}
		if !p.visitWatches(l.Not()) {
			return false
		}
	}
	return true
}

// visitWatches moves each watch of a literal that has become false to another literal of its clause.
// Where there is none, it sets the other watched literal. It reports false at a conflict, and keeps the
// remaining watches as they are.
func (p *propagator) visitWatches(falsified sat.Lit) bool {
	watches := p.watches[falsified]
	value := p.value
	kept := 0
	consistent := true
	for _, w := range watches {
		if consistent && value[w.blocker] != isTrue {
			clause := p.clauses.Clause(int(w.clause))
			other := clause[0] ^ clause[1] ^ falsified // the watched literal that is not falsified
			w.blocker = other
			if value[other] != isTrue {
				if i, ok := replacement(clause, value); ok {
					clause[0] = other
					clause[1] = clause[i]
					clause[i] = falsified
					p.watches[clause[1]] = append(p.watches[clause[1]], w)
					continue
				}
				consistent = p.set(other)
			}
		}
		watches[kept] = w
		kept++
	}
	if kept < len(watches) {
		p.watches[falsified] = watches[:kept]
	}
	return consistent
}

// replacement returns the index of a literal of the clause that is neither watched nor false.
func replacement(clause []sat.Lit, value []truth) (int, bool) {
	for i := 2; i < len(clause); i++ {
		if value[clause[i]] != isFalse {
			return i, true
		}
	}
	return 0, false
}

// undo shortens the trail to the given length.
func (p *propagator) undo(length int) {
	for _, l := range p.trail[length:] {
		p.value[l] = unassigned
		p.value[l.Not()] = unassigned
	}
	p.trail = p.trail[:length]
}

package count

import (
	"context"
	"slices"

	"spinal/sat"
)

// Vivification (Piette, Hamadi and Saïs, ECAI 2008) assumes the literals of a clause false one by
// one, with the clause itself detached. If the rest of the formula then makes one of them true,
// the clause is redundant; if it makes one false, that literal is. Fewer and shorter clauses give a
// narrower tree decomposition.

// vivifyEffort bounds one pass, in steps of the propagator.
const vivifyEffort = 30_000_000

// vivify returns an equivalent formula with fewer and shorter clauses. If ctx ends, it does less.
//
// It is meant for a simplified formula, and leaves one with unit clauses as it is: what a clause had
// implied before it was detached would make it look redundant.
func vivify(ctx context.Context, f formula) formula {
	p, ok := newPropagator(f)
	if !ok || len(p.trail) > 0 {
		return f
	}
	out := &sat.CNF{Vars: f.vars}
	for clause := range f.clauses.Clauses() {
		if len(clause) <= 2 {
			out.Add(clause...)
		}
	}
	long, frequency := longClauses(f.clauses)
	var literals []sat.Lit
	for _, i := range long {
		clause := f.clauses.Clause(i)
		if p.steps > vivifyEffort || ctx.Err() != nil {
			out.Add(clause...)
			continue
		}
		// The most frequent literals go first, since they propagate most.
		literals = append(literals[:0], clause...)
		slices.SortFunc(literals, func(a, b sat.Lit) int { return int(frequency[b] - frequency[a]) })
		p.detach(i)
		kept, needed := p.probe(literals)
		if needed { // else it stays detached, so that two clauses are not both dropped for each other
			p.attach(i)
			out.Add(kept...)
		}
	}
	f.clauses = out
	return f
}

// longClauses returns the indices of the clauses of more than two literals, longest first, and for each
// literal how many of them have it.
func longClauses(clauses *sat.CNF) (long []int, frequency []int32) {
	frequency = make([]int32, 2*clauses.Vars)
	for i := range clauses.Len() {
		clause := clauses.Clause(i)
		if len(clause) <= 2 {
			continue
		}
		long = append(long, i)
		for _, l := range clause {
			frequency[l]++
		}
	}
	slices.SortStableFunc(long, func(a, b int) int { return len(clauses.Clause(b)) - len(clauses.Clause(a)) })
	return long, frequency
}

// probe returns the literals that a clause needs, or false if the other clauses imply it. It overwrites
// literals, and leaves the assignment as it was.
func (p *propagator) probe(literals []sat.Lit) (kept []sat.Lit, needed bool) {
	defer p.undo(len(p.trail))
	kept = literals[:0]
	for _, l := range literals {
		if p.value[l] == isFalse {
			continue
		}
		if !p.assume(l.Not()) {
			return nil, false
		}
		kept = append(kept, l)
	}
	return kept, true
}

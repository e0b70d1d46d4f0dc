package count

import (
	"context"
	"slices"

	"spinal/sat"
)

// Vivification (Piette, Hamadi and Saïs, ECAI 2008) assumes the literals of a clause false one by
// one, with the clause itself switched off. If the rest of the formula then makes one of them true,
// the clause is redundant; if it makes one false, that literal is. Fewer and shorter clauses give a
// narrower tree decomposition.

// vivifyEffort bounds one pass, in steps of the propagator.
const vivifyEffort = 30_000_000

func vivify(ctx context.Context, f formula) formula {
	p, ok := newPropagator(f)
	if !ok {
		return f
	}
	frequency := make([]int32, 2*f.vars)
	var long []int
	out := &sat.CNF{Vars: f.vars}
	for i := range f.clauses.Len() {
		clause := f.clauses.Clause(i)
		if len(clause) <= 2 {
			out.Add(clause...)
			continue
		}
		long = append(long, i)
		for _, l := range clause {
			frequency[l]++
		}
	}
	slices.SortStableFunc(long, func(a, b int) int { return len(f.clauses.Clause(b)) - len(f.clauses.Clause(a)) })
	var literals []sat.Lit
	for _, i := range long {
		if literals = append(literals[:0], f.clauses.Clause(i)...); p.steps > vivifyEffort || ctx.Err() != nil {
			out.Add(literals...)
			continue
		}
		slices.SortFunc(literals, func(a, b sat.Lit) int { return int(frequency[b] - frequency[a]) })
		p.off[i] = true
		if kept, needed := p.probe(literals); needed {
			p.off[i] = false
			out.Add(kept...)
		}
	}
	f.clauses = out
	return f
}

// probe returns the literals that a clause needs, or false if the other clauses imply it.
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

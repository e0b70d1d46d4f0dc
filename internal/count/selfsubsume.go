package count

import (
	"context"
	"slices"

	"spinal/sat"
)

// A translation that multiplies out its conditions leaves many clauses that include another, or would but for the sign
// of one literal. The first kind can go, and the second can lose that literal: with (a b), the clause (¬a b c) says no
// more than (b c). That is self-subsuming resolution (Eén and Biere, SAT 2005). It needs no propagation, so it is quick
// on formulas whose hubs make vivification slow.

// selfSubsumeEffort bounds one pass, in clauses looked at.
const selfSubsumeEffort = 300_000_000

type subsumer struct {
	clauses    [][]sat.Lit  // nil once removed; they may be those of the formula
	signatures []uint64     // by clause: a bit for each variable, which many share
	occurs     [][]clauseID // by variable; may name clauses that no longer have it
	marked     []bool       // by literal; all false between calls
	queue      []clauseID   // those that may shorten or remove others
	effort     int
}

// selfSubsume returns an equivalent formula with fewer and shorter clauses. If ctx ends, it does less.
func selfSubsume(ctx context.Context, f formula) formula {
	if f.hasClauseUpTo(0) {
		return f
	}
	s := &subsumer{occurs: make([][]clauseID, f.vars), marked: make([]bool, 2*f.vars), effort: selfSubsumeEffort}
	for clause := range f.clauses.Clauses() {
		id := clauseID(len(s.clauses))
		s.clauses = append(s.clauses, clause)
		s.signatures = append(s.signatures, signatureOf(clause))
		s.queue = append(s.queue, id)
		for _, l := range clause {
			s.occurs[l.Var()] = append(s.occurs[l.Var()], id)
		}
	}
	slices.SortStableFunc(s.queue, func(a, b clauseID) int { return len(s.clauses[a]) - len(s.clauses[b]) })
	for i := 0; i < len(s.queue) && s.effort > 0 && ctx.Err() == nil; i++ {
		s.apply(s.queue[i])
	}
	f.clauses = &sat.CNF{Vars: f.vars}
	for _, clause := range s.clauses {
		if clause != nil {
			f.clauses.Add(clause...)
		}
	}
	return f
}

func signatureOf(clause []sat.Lit) (signature uint64) {
	for _, l := range clause {
		signature |= 1 << (l.Var() % 64)
	}
	return signature
}

// apply removes or shortens the clauses that have all the variables of the given one.
func (s *subsumer) apply(id clauseID) {
	clause := s.clauses[id]
	if len(clause) == 0 {
		return
	}
	for _, l := range clause {
		s.marked[l] = true
	}
	rarest := slices.MinFunc(clause, func(a, b sat.Lit) int { return len(s.occurs[a.Var()]) - len(s.occurs[b.Var()]) })
	s.effort -= len(s.occurs[rarest.Var()])
	for _, other := range s.occurs[rarest.Var()] {
		if other != id && s.signatures[id]&^s.signatures[other] == 0 {
			s.compare(other, len(clause))
		}
	}
	for _, l := range clause {
		s.marked[l] = false
	}
}

// compare removes or shortens a clause, if the marked one allows that. The marked one has the given length.
func (s *subsumer) compare(id clauseID, length int) {
	clause := s.clauses[id]
	s.effort -= len(clause)
	same := 0
	opposite := -1 // the place of a literal whose negation is marked
	for i, l := range clause {
		if s.marked[l] {
			same++
		} else if s.marked[l.Not()] {
			opposite = i
		}
	}
	switch {
	case same == length:
		s.clauses[id] = nil
	case same == length-1 && opposite >= 0:
		s.clauses[id] = append(slices.Clone(clause[:opposite]), clause[opposite+1:]...) // not nil, even if empty
		s.queue = append(s.queue, id)
	}
	s.signatures[id] = signatureOf(s.clauses[id])
}

package entail

import (
	"context"
	"encoding/binary"
	"sync"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// searchSteps bounds the search for one question, at about the cost of a hard one to the solver.
const searchSteps = 1 << 12

// A Counterexample is a solution of one formula that makes a clause of another false.
type Counterexample struct {
	// Clause is the index of the first clause that does not follow.
	Clause int
	// Value tells whether a literal is true in the solution.
	Value func(sat.Lit) bool
}

// Refute returns a solution of the premises that is none of the claims, or nil if they follow.
// The claims must have no further variables.
func Refute(ctx context.Context, premises, claims *sat.CNF) *Counterexample {
	return refute(ctx, premises, claims, searchSteps)
}

func refute(ctx context.Context, premises, claims *sat.CNF, steps int) *Counterexample {
	solver := sat.NewSolver(premises)
	if !halt.Must(solver.Solve(ctx)) {
		return nil
	}
	s := newSearch(premises, solver.Value)
	s.fixUnits()
	// Two versions of a model have most clauses in common, but the search finds nearly all of those too.
	stated := sync.OnceValue(func() map[string]bool { return clauseSet(premises) })
	for i := range claims.Len() {
		halt.Poll(ctx)
		clause := claims.Clause(i)
		if s.ask(clause, steps) == follows || stated()[keyOf(clause)] {
			continue
		}
		if halt.Must(solver.Solve(ctx, appendNegated(nil, clause)...)) {
			return &Counterexample{Clause: i, Value: solver.Value}
		}
	}
	return nil
}

func clauseSet(f *sat.CNF) map[string]bool {
	set := make(map[string]bool, f.Len())
	for clause := range f.Clauses() {
		set[keyOf(clause)] = true
	}
	return set
}

// keyOf is the same for two clauses just if they have the same literals in the same order.
func keyOf(clause []sat.Lit) string {
	const usualBytes = 64 // enough for most clauses to need no allocation
	key := make([]byte, 0, usualBytes)
	for _, l := range clause {
		key = binary.AppendUvarint(key, uint64(l))
	}
	return string(key)
}

func appendNegated(literals, clause []sat.Lit) []sat.Lit {
	for _, l := range clause {
		literals = append(literals, l.Not())
	}
	return literals
}

package entail

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Shortened returns the clauses of f from the given index on, each without the literals that it is
// easily seen not to need. With the earlier clauses, they have the solutions of f.
func Shortened(ctx context.Context, f *sat.CNF, from int) *sat.CNF {
	shortened := &sat.CNF{Vars: f.Vars}
	solver := sat.NewSolver(f)
	if !halt.Must(solver.Solve(ctx)) {
		shortened.Add()
		return shortened
	}
	s := newSearch(f, solver.Value)
	s.fixUnits()
	for i := from; i < f.Len(); i++ {
		halt.Poll(ctx)
		clause := f.Clause(i)
		for at := len(clause) - 1; at >= 0; at-- {
			shorter := slices.Concat(clause[:at], clause[at+1:])
			if s.ask(shorter, searchSteps) == follows {
				clause = shorter
			}
		}
		shortened.Add(clause...)
	}
	return shortened
}

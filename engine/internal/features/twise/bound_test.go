package twise

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

func TestNoSolutionHasTwoMembersOfACliqueWhereverItStarted(t *testing.T) {
	for strength := 1; strength <= MaxStrength; strength++ {
		_, _, p := packed(t, strength)
		solver := sat.NewSolver(p.formula)
		required := p.feasible(t.Context())
		b := &bounder{propagator: p.propagator, required: required, random: rand.New(rand.NewPCG(1, 2))}
		largest := 0
		parts := 0
		for b.restarts < origins+fromBest {
			restarts := b.restarts
			b.improve(t.Context(), p.rows, 1<<16)
			if b.restarts > restarts && len(b.clique) > 0 && len(b.clique) < len(b.best) {
				parts++
			}
			require.GreaterOrEqual(t, len(b.best), max(largest, len(b.clique)))
			largest = len(b.best)
			for _, clique := range [][]interaction{b.clique, b.best} {
				requireClique(t, solver, required, clique)
			}
		}
		require.Positive(t, parts)
	}
}

func requireClique(t *testing.T, solver sat.Solver, required *table, clique []interaction) {
	t.Helper()
	for n, member := range clique {
		require.True(t, required.has(member))
		for _, other := range clique[:n] {
			both := slices.Concat(member[:required.strength], other[:required.strength])
			require.False(t, halt.Must(solver.Solve(t.Context(), both...)))
		}
	}
}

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

func TestTheCheckOfACliqueFindsWhatIsWrong(t *testing.T) {
	f := &sat.CNF{Vars: 5}
	a, b, c, d, e := sat.Lit(0), sat.Lit(2), sat.Lit(4), sat.Lit(6), sat.Lit(8)
	f.Add(a.Not(), b.Not(), c.Not(), d.Not())
	required := newTable(2, f.Vars)
	required.fill(t.Context(), nil)
	checker := &bounder{propagator: newPropagator(f), required: required}
	clique := []interaction{{b, a, none}, {d, c, none}, {c.Not(), a.Not(), none}}
	require.NoError(t, checker.checkClique(clique))
	require.ErrorIs(t, checker.checkClique(append(clique, interaction{e, c, none})), ErrWrong)
	require.ErrorIs(t, checker.checkClique(append(clique, clique[0])), ErrWrong)
	required.line(stem{a, none}).remove(b)
	require.ErrorIs(t, checker.checkClique(clique), ErrWrong)
}

func TestInteractionsWithFewRivalsComeFirst(t *testing.T) {
	_, _, p := packed(t, 2)
	b := &bounder{propagator: p.propagator, required: p.feasible(t.Context()), random: p.random}
	pool, rivals := b.pool(t.Context(), p.rows)
	alone := make([]int, len(p.rows))
	newMatrix(p.rows, p.shown).scarce(b.required, func() {}, func(_ interaction, owner int) { alone[owner]++ })
	var counts []int
	for _, v := range b.newGraph(t.Context(), pool).likeliestFirst(rivals) {
		counts = append(counts, alone[ownersOf(p.rows, pool[v])[0]])
	}
	require.True(t, slices.IsSorted(counts))
	require.Less(t, counts[0], counts[len(counts)-1])
}

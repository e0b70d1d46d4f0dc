package count

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// withGates adds variables that are defined by earlier ones, near or far, and constrain nothing.
func withGates(cnf *sat.CNF, gates int, seed uint64) *sat.CNF {
	cnf = cnf.Clone()
	for i := range uint64(gates) {
		g := newGenerator(seed+i, cnf.Vars, cnf.Vars)
		width := cnf.Vars
		if g.oneIn(2) {
			width = window
		}
		inputs := g.literals(2+g.IntN(3), width)
		addOrGate(cnf, cnf.NewVar().Is(g.oneIn(2)), inputs)
	}
	return cnf
}

func TestEliminatedVariablesAgainstBruteForce(t *testing.T) {
	reached := map[gateKind]int{}
	seeded.Check(t, func(t *rapid.T) {
		const gates = 12
		// A formula with few clauses has free variables, and constraints that stand alone.
		seed := rapid.Uint64().Draw(t, "seed")
		g := newGenerator(seed, 10, 14)
		cnf := &sat.CNF{Vars: g.vars}
		addAtMostOne(cnf, g.literals(minGroup+1, window))
		for range g.IntN(g.vars) {
			cnf.Add(g.literals(2+g.IntN(3), window)...)
		}
		cnf = withGates(cnf, gates, seed)
		want := make([]int, cnf.Vars)
		for solution := range selections(cnf, nil) {
			for v := range want {
				want[v] += int(solution >> v & 1)
			}
		}
		r := newRecipes(t.Context(), cnf, Options{}, forCounts)
		for name, found := range everyRecipe(t, r) {
			require.Equal(t, fmt.Sprint(want), fmt.Sprint(found.perVariable), name)
			if found.history.hasDefinitions() {
				for _, gate := range found.circuit.gates {
					reached[gate.kind]++
				}
			}
		}
	})
	require.Len(t, reached, 4, "every kind of gate is tallied")
}

// gatesOverChain has eliminated variables whose arguments lie far apart in the circuit.
func gatesOverChain() *sat.CNF {
	cnf, _ := chain(60)
	return withGates(cnf, 20, 1)
}

func TestHardDefinitionsAreNotEliminated(t *testing.T) {
	r := newRecipes(t.Context(), gatesOverChain(), Options{}, forCounts)
	want, err := r.guided()
	require.NoError(t, err)
	require.True(t, want.history.hasDefinitions())

	fellBack := 0
	for bytes := 1; bytes < 1<<22; bytes *= 2 {
		r.definitionBytes = bytes
		got, err := r.guided()
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(want.perVariable), fmt.Sprint(got.perVariable), bytes)
		if !got.history.hasDefinitions() {
			fellBack++
		}
	}
	require.Positive(t, fellBack)
}

func TestInterruptedPerVariableCountsAreNotWrong(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := withGates(formulas(window, 2*window).Draw(t, "formula"), window, 1)
		options := Options{Hidden: someHidden(t, cnf.Vars/2)}
		shown := func(found *result) []*big.Int {
			for _, v := range options.Hidden {
				found.perVariable[v] = nil
			}
			return found.perVariable
		}
		want, err := newRecipes(t.Context(), cnf, options, forCounts).quick()
		require.NoError(t, err)
		interrupt(t, func(ctx context.Context) {
			got, err := newRecipes(ctx, cnf, options, forCounts).thoroughWorker()
			if err != nil {
				require.ErrorIs(t, err, context.Canceled)
				return
			}
			require.Equal(t, fmt.Sprint(shown(want)), fmt.Sprint(shown(got)))
		})
	})
}

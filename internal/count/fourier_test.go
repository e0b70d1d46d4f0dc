package count

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// sorterOf returns nil if cnf has no solution.
func sorterOf(ctx context.Context, t require.TestingT, cnf *sat.CNF, bound Cardinality) *sorter[*big.Int] {
	found, err := newRecipes(ctx, cnf, Options{}, forDraws).withoutDefinitions()
	require.NoError(t, err)
	if found.count.Sign() == 0 {
		return nil
	}
	c := found.circuit
	sum := found.sumsOf([]Cardinality{bound}, &gateAlgebra{circuit: c})[0]
	return newSorter(ctx, c, sum, newNumberAlgebra(c), defaultMemory)
}

func requireAsSorter(ctx context.Context, t require.TestingT, transform *fourier, s *sorter[*big.Int]) {
	got, err := transform.count(ctx)
	require.NoError(t, err)
	want, err := s.solutions()
	require.NoError(t, err)
	if want == nil {
		want = new(big.Int)
	}
	require.Equal(t, want.String(), got.String())
}

func TestTheTransformCountsAsTheSorterDoes(t *testing.T) {
	const formulasPerCase = 10
	compared := 0
	seeded.Check(t, func(t *rapid.T) {
		for range formulasPerCase {
			cnf := smallFormulas().Draw(t, "formula")
			s := sorterOf(t.Context(), t, cnf, someCardinalities(t, cnf.Vars, nil)[0])
			if s != nil && s.allowed.width() >= 0 {
				compared++
				requireAsSorter(t.Context(), t, newFourier(s.circuit, s.weights, s.outlines, s.allowed), s)
			}
		}
	})
	require.Greater(t, compared, 200)
}

// pricedTree has cross-tree constraints, and a budget of half its prices.
func pricedTree(vars, dearest int) (*sat.CNF, Cardinality) {
	rng := rand.New(rand.NewPCG(1, 1))
	cnf := &sat.CNF{Vars: vars}
	var budget Cardinality
	for v := range sat.Var(vars) {
		if v > 0 {
			cnf.Add(v.Is(false), sat.Var(rng.IntN(int(v))).Is(true))
		}
		if v%10 == 9 {
			cnf.Add(v.Is(false), sat.Var(rng.IntN(int(v))).Is(rng.IntN(2) == 0))
		}
		budget.Literals = append(budget.Literals, v.Is(true))
		budget.Weights = append(budget.Weights, 1+rng.IntN(dearest))
		budget.Most += budget.Weights[v] / 2
	}
	return cnf, budget
}

func TestTheTransformTakesOverForATreeUnderABudget(t *testing.T) {
	cnf, budget := pricedTree(200, 20)
	s := sorterOf(t.Context(), t, cnf, budget)
	transform := transformInPlaceOf(s)
	require.NotNil(t, transform)
	require.Greater(t, transform.primes(), 1)
	requireAsSorter(t.Context(), t, transform, s)

	want, err := transform.count(t.Context())
	require.NoError(t, err)
	found, ok := withCardinalities(t.Context(), cnf, Options{Cardinalities: []Cardinality{budget}}, forTotal)
	require.True(t, ok)
	require.Equal(t, want.String(), found.count.String())

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = transform.count(ended)
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkABudgetInCents(b *testing.B) {
	cnf, budget := pricedTree(200, 9999)
	for b.Loop() {
		_, err := Solutions(b.Context(), cnf, Options{Cardinalities: []Cardinality{budget}})
		require.NoError(b, err)
	}
}

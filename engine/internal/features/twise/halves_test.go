package twise

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

func TestHalvesAddUpToNoMoreThanTheOptimum(t *testing.T) {
	refuted, met := 0, 0
	seeded.Check(t, func(t *rapid.T) {
		s, optimum := roughShrinking(t)
		if s == nil {
			return
		}
		splitter := newSplitter(s.bounder, s.clauses.whole, s.kept)
		splitter.splits = splitter.choose(context.Background(), s.best, 0)
		for l := range splitter.enough {
			splitter.enough[l] = optimum + 1 // so the solver is not kept from proving too much
		}
		splitter.allowance = 1 << 30
		bound := splitter.run(context.Background(), s.best, 0, 1<<40)
		require.LessOrEqual(t, bound, optimum)
		for l, proven := range splitter.proven {
			having := newMatrix(s.best, len(splitter.proven)/2).columns[l]
			require.LessOrEqual(t, proven, population(having))
			refuted += min(proven, 1)
		}
		if bound == optimum {
			met++
		}
	})
	require.Greater(t, refuted, 20)
	require.Greater(t, met, 20)
}

func TestTheAntichainsOfTwoHalvesAddUp(t *testing.T) {
	const children = 16 // need seven rows
	f := &sat.CNF{Vars: 1}
	for n := range 2 * children {
		f.Add(f.NewVar().Is(false), sat.Var(0).Is(n < children))
	}
	s, err := Cover(t.Context(), everyVariable(f, 2))
	require.NoError(t, err)
	require.Equal(t, 7+7, s.LowerBound)
}

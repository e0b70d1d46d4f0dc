package eliminate

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

func TestWideningAtEverySolutionKeepsJustTheSelections(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		g := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		f := randomFormula(g)
		mask := g.IntN(1 << vars)
		slice := &sat.CNF{Vars: vars}
		e := newEnumerator(context.Background(), slice, f, keptBy(mask))
		for v := range e.follows {
			e.follows[v] = g.IntN(2) == 0
		}
		for done := false; !done; done = e.run(1, widening) {
			e.solutions += wideningSpacing
			e.widenedAt = 0
		}
		require.Zero(t, countHidden(slice, keptBy(mask)))
		require.Equal(t, selectionsOf(f, mask), selectionsOf(slice, mask))
	})
}

func TestFollowersDoNotMultiplyTheQueries(t *testing.T) {
	f, kept := twins(30)
	var hidden, want []sat.Lit
	for v := sat.Var(0); int(v) < f.Vars; v += 2 {
		want = append(want, v.Is(true))
		hidden = append(hidden, (v + 1).Is(true))
	}
	f.Add(hidden...)
	require.False(t, newEnumerator(t.Context(), &sat.CNF{Vars: f.Vars}, f, kept).run(wholeQueries, plain))

	slice := &sat.CNF{Vars: f.Vars}
	require.True(t, newEnumerator(t.Context(), slice, f, kept).run(wholeQueries, widening))
	require.ElementsMatch(t, want, slice.Literals())
}

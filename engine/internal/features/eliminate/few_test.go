package eliminate

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

func keptBy(mask int) []bool {
	kept := make([]bool, vars)
	for v := range kept {
		kept[v] = mask>>v&1 == 1
	}
	return kept
}

func TestTheShortWaysKeepJustTheSelections(t *testing.T) {
	smaller, void := 0, 0
	seeded.Check(t, func(t *rapid.T) {
		g := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		f := randomFormula(g)
		for range g.IntN(5) {
			f.Add(sat.Lit(g.IntN(2 * vars)))
		}
		for _, mask := range []int{0, 1 << g.IntN(vars), g.IntN(1 << vars), 1<<vars - 1} {
			want := selectionsOf(f, mask)
			cone := coneOf(context.Background(), f, keptBy(mask))
			require.Equal(t, want, selectionsOf(cone, mask))

			slice, done := Quickly(context.Background(), f, keptBy(mask))
			require.True(t, done)
			require.Zero(t, countHidden(slice, keptBy(mask)))
			require.Equal(t, want, selectionsOf(slice, mask))
			if len(want) == 0 {
				void++
			} else if 0 < cone.Len() && cone.Len() < f.Len() {
				smaller++
			}
		}
	})
	require.Positive(t, smaller)
	require.Positive(t, void)
}

// twins returns pairs of equal variables, and keeps the first of each. No hidden values serve two selections.
func twins(pairs int) (*sat.CNF, []bool) {
	f := &sat.CNF{Vars: 2 * pairs}
	kept := make([]bool, f.Vars)
	for v := sat.Var(0); int(v) < f.Vars; v += 2 {
		kept[v] = true
		f.Add(v.Is(false), (v + 1).Is(true))
		f.Add(v.Is(true), (v + 1).Is(false))
	}
	return f, kept
}

func TestTheConeLetsIndependentVariablesComeApart(t *testing.T) {
	f, kept := twins(40)
	hub := f.NewVar()
	kept = append(kept, false)
	for v := range hub {
		f.Add(v.Is(false), hub.Is(true))
	}
	f.Add(hub.Is(true))
	slice, done := Quickly(t.Context(), f, kept)
	require.True(t, done)
	require.Zero(t, slice.Len())
}

func TestResolutionGoesOnWhereTheQueriesRunOut(t *testing.T) {
	// One group needs the hub and the other its lack, so the slice has a clause for each pair.
	const group = 60
	f := &sat.CNF{Vars: 2*group + 1}
	hub := sat.Var(2 * group)
	for v := range hub {
		f.Add(v.Is(false), hub.Is(v < group))
	}
	kept := append(slices.Repeat([]bool{true}, 2*group), false)
	_, done := Quickly(t.Context(), f, kept)
	require.False(t, done)
	require.Equal(t, group*group, Project(t.Context(), f, kept).Len())
}

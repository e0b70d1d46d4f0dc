package eliminate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/halt"
	"spinal/internal/seeded"
	"spinal/sat"
)

const vars = 11

func randomFormula(g *rand.Rand) *sat.CNF {
	f := &sat.CNF{Vars: vars}
	for range 5 + g.IntN(30) {
		clause := make([]sat.Lit, 2+g.IntN(3))
		for i := range clause {
			clause[i] = sat.Lit(g.IntN(2 * vars))
		}
		f.Add(clause...)
	}
	return f
}

// selectionsOf returns the solutions of f, each cut down to the variables of the mask.
func selectionsOf(f *sat.CNF, mask int) map[int]bool {
	selections := map[int]bool{}
	clauses := slices.Collect(f.Clauses())
	for a := range 1 << vars {
		isTrue := func(l sat.Lit) bool { return (a>>l.Var()&1 == 1) == l.Positive() }
		if !slices.ContainsFunc(clauses, func(c []sat.Lit) bool { return !slices.ContainsFunc(c, isTrue) }) {
			selections[a&mask] = true
		}
	}
	return selections
}

func TestEachWayKeepsJustTheSelections(t *testing.T) {
	for name, share := range map[string]schedule{
		"resolution":  func(budget int) (int, int) { return budget, 0 },
		"enumeration": func(budget int) (int, int) { return math.MinInt32, budget },
		"both":        func(budget int) (int, int) { return budget - 4, budget },
	} {
		t.Run(name, func(t *testing.T) {
			seeded.Check(t, func(t *rapid.T) {
				seeds := rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, "seeds")
				g := rand.New(rand.NewPCG(seeds[0], seeds[1]))
				f := randomFormula(g)
				mask := g.IntN(1 << vars)
				kept := make([]bool, vars)
				for v := range kept {
					kept[v] = mask>>v&1 == 1
				}
				projected := project(context.Background(), f, kept, share)
				require.Zero(t, countHidden(projected, kept))
				require.Equal(t, selectionsOf(f, mask), selectionsOf(projected, mask))
			})
		})
	}
}

func TestALimitLeavesNoResult(t *testing.T) {
	// The parity of many variables takes exponentially many clauses without the hidden partial sums.
	const bits = 40
	f := &sat.CNF{Vars: 2 * bits}
	kept := slices.Concat(slices.Repeat([]bool{true}, bits), make([]bool, bits))
	f.Add(sat.Var(bits).Is(false))
	f.Add(sat.Var(2*bits - 1).Is(true))
	for v := range sat.Var(bits - 1) {
		for _, a := range []bool{false, true} {
			for _, b := range []bool{false, true} {
				f.Add(v.Is(!a), (bits + v).Is(!b), (bits + v + 1).Is(a != b))
			}
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	rounds := 0
	ctx = halt.WithProgress(ctx, func(string, float64) {
		rounds++
		if rounds == 3 {
			cancel()
		}
	})
	require.ErrorIs(t, halt.Try(func() { Project(ctx, f, kept) }), context.Canceled)
}

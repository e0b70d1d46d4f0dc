package bounds

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

const plenty = 1 << 30 // bytes

func randomLiterals(rng *rand.Rand, n, vars int) []sat.Lit {
	literals := make([]sat.Lit, min(n, vars))
	for i, v := range rng.Perm(vars)[:len(literals)] {
		literals[i] = sat.Var(v).Is(rng.IntN(2) == 0)
	}
	return literals
}

// randomFormula is dense, so that narrow tables must cut it. Every other one has hidden variables.
func randomFormula(rng *rand.Rand) Formula {
	vars := 6 + rng.IntN(9)
	f := Formula{Clauses: &sat.CNF{Vars: vars}, Groups: &sat.CNF{}}
	lengths := []int{2, 2, 3, 3, 3, 3, 4, 5, maxTabled + 1, maxTabled + 3}
	for range vars + rng.IntN(2*vars) {
		f.Clauses.Add(randomLiterals(rng, lengths[rng.IntN(len(lengths))], vars)...)
	}
	if rng.IntN(4) == 0 {
		f.Clauses.Add(randomLiterals(rng, 1, vars)...)
	}
	if rng.IntN(3) == 0 {
		f.Groups.Add(randomLiterals(rng, rng.IntN(6), vars)...)
	}
	if rng.IntN(2) == 0 {
		for range vars {
			f.Hidden = append(f.Hidden, rng.IntN(3) == 0)
		}
	}
	return f
}

func bruteForce(f Formula) int64 {
	hidden := 0
	for v, is := range f.Hidden {
		if is {
			hidden |= 1 << v
		}
	}
	selections := map[int]bool{}
	for values := range 1 << f.Clauses.Vars {
		fails := func(l sat.Lit) bool { return values>>l.Var()&1 == 1 != l.Positive() }
		holding := func(literals []sat.Lit) int { return len(slices.DeleteFunc(slices.Clone(literals), fails)) }
		satisfied := true
		for clause := range f.Clauses.Clauses() {
			satisfied = satisfied && holding(clause) > 0
		}
		for group := range f.Groups.Clauses() {
			satisfied = satisfied && holding(group) <= 1
		}
		if satisfied {
			selections[values&^hidden] = true
		}
	}
	return int64(len(selections))
}

func random(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
}

const formulasPerCase = 5

// The tables are so small that nearly every variable is split or fixed, and the cubes have to do the rest.
func TestEveryReportHoldsTheCount(t *testing.T) {
	inexact := 0
	seeded.Check(t, func(t *rapid.T) {
		rng := random(t)
		for range formulasPerCase {
			f := randomFormula(rng)
			want := bruteForce(f)
			tiny := settings{bytes: plenty, firstWidth: 1, widthStep: 1, lowerExtra: rng.IntN(2)}
			tiny.keptWidth = rng.IntN(3)
			tiny.maxWidth = 1 + rng.IntN(4)
			starved := rng.IntN(4) == 0
			if starved {
				tiny.bytes = rng.IntN(100_000)
			}
			tiny.firstBatch = 1 + rng.IntN(2)
			tiny.looseBits = 2 * rng.Float64()
			tiny.hubDegree = 1 + rng.IntN(12)
			spareCore := make(chan struct{})
			if rng.IntN(2) == 0 {
				close(spareCore)
			}
			var reports []Interval
			tighten(t.Context(), f, tiny, spareCore, func(got Interval) { reports = append(reports, got) })
			last := Trivial(f)
			for _, got := range reports {
				if got.AtLeast.Int64() > want || got.AtMost.Int64() < want || got != got.Intersect(last) {
					t.Fatalf("%v after %v, for %d solutions", got, last, want)
				}
				last = got
				inexact += got.gap().Sign()
			}
			if f.Hidden == nil && !starved {
				require.Zero(t, last.gap().Sign(), "%v", last)
			}
		}
	})
	require.Greater(t, inexact, 10_000)
}

// A report is the best so far, which could hide a wrong bound on a small cube.
func TestEachSweepAndEachCutsetGivesABound(t *testing.T) {
	above, below := 0, 0
	seeded.Check(t, func(t *rapid.T) {
		rng := random(t)
		for range formulasPerCase {
			f := randomFormula(rng)
			want := big.NewInt(bruteForce(f))
			n, clauses := newNetwork(f)
			n, err := newElimination(n).reduce(t.Context(), rng.IntN(4))
			require.NoError(t, err)
			width := 1 + rng.IntN(6)
			r, _, err := relaxPart(t.Context(), n, width, []int{plenty, rng.IntN(10_000)}[rng.IntN(2)], true)
			require.NoError(t, err)
			for range 3 * sweepsInRound {
				high, err := r.sweep(t.Context())
				require.NoError(t, err)
				require.GreaterOrEqual(t, n.grid.atMost(high).Cmp(want), 0)
				above += n.grid.atMost(high).Cmp(want)
			}

			g := guide{r.logOdds, sat.NewSolver(clauses)}
			require.NoError(t, g.solve(t.Context(), n.vars, nil))
			e := newElimination(n)
			exact, err := e.restrict(t.Context(), g, width)
			require.NoError(t, err)
			low := n.grid.atLeast(e.constant, len(n.hidden))
			require.Equal(t, want.Sign(), low.Sign())
			require.LessOrEqual(t, low.Cmp(want), 0)
			require.True(t, !exact || low.Cmp(want) == 0)
			below += want.Cmp(low)
		}
	})
	require.Greater(t, above, 100)
	require.Greater(t, below, 100)
}

// The first elimination leaves tables with entries above 1, which thinning must not lose.
func TestAThinnedNetworkStandsForNoLess(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := random(t)
		for range formulasPerCase {
			f := randomFormula(rng)
			n, _ := newNetwork(f)
			n, err := newElimination(n).reduce(t.Context(), 1+rng.IntN(4))
			require.NoError(t, err)
			n, err = newElimination(n.thinned(rng.IntN(len(n.tables)+1))).reduce(t.Context(), f.Clauses.Vars)
			require.NoError(t, err)
			if len(n.vars) == 0 {
				require.GreaterOrEqual(t, n.grid.atMost(n.constant).Int64(), bruteForce(f))
			}
		}
	})
}

func TestNoSolution(t *testing.T) {
	f := Formula{Clauses: &sat.CNF{Vars: 3}, Groups: &sat.CNF{}}
	f.Clauses.Add()
	require.Zero(t, lastReport(t.Context(), f).AtMost.Sign())
}

func lastReport(ctx context.Context, f Formula) Interval {
	last := Trivial(f)
	Tighten(ctx, f, 1<<22, nil, func(got Interval) { last = got })
	return last
}

// bipartite lets no variable of one side be true with one of the other. It is as wide as a side is long.
func bipartite(side int) (Formula, *big.Int) {
	f := Formula{Clauses: &sat.CNF{Vars: 2 * side}, Groups: &sat.CNF{}}
	for a := range sat.Var(side) {
		for b := range sat.Var(side) {
			f.Clauses.Add(a.Is(false), (sat.Var(side) + b).Is(false))
		}
	}
	count := new(big.Int).Lsh(big.NewInt(1), uint(side+1))
	return f, count.Sub(count, big.NewInt(1))
}

// chain lets no two neighbours be true, which has a Fibonacci number of solutions.
func chain(vars int) (Formula, *big.Int) {
	f := Formula{Clauses: &sat.CNF{Vars: vars}, Groups: &sat.CNF{}}
	previous, count := big.NewInt(1), big.NewInt(2)
	for v := range sat.Var(vars - 1) {
		f.Clauses.Add(v.Is(false), (v + 1).Is(false))
		previous, count = count, previous.Add(previous, count)
	}
	return f, count
}

func TestLongCountsAreEnclosedClosely(t *testing.T) {
	for name, example := range map[string]func() (Formula, *big.Int){
		"wide":           func() (Formula, *big.Int) { return bipartite(30) },
		"many roundings": func() (Formula, *big.Int) { return chain(5000) },
	} {
		f, want := example()
		got := lastReport(t.Context(), f)
		require.Equal(t, Interval{want, want}, Interval{want, want}.Intersect(got), name)
		require.InDelta(t, log(got.AtLeast), log(got.AtMost), 1e-5, name)
	}
}

func TestPowerSumsErrUpwardsByLessThanTwoSteps(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		g := newGrid(rapid.IntRange(1, 1<<20).Draw(t, "variables"))
		rng := random(t)
		for range 100 {
			// These logarithms are on the grid, and their powers are whole numbers that add up exactly.
			a, b := rng.IntN(100), rng.IntN(100)
			sum := new(big.Int).Lsh(big.NewInt(1), uint(a))
			sum.Add(sum, new(big.Int).Lsh(big.NewInt(1), uint(b)))
			sums := make([]logCount, 1)
			g.powerSums(sums, []logCount{logCount(a), logCount(b)}, 0, 1)
			got := sums[0]
			require.Equal(t, got, g.nearest(float64(got)))
			require.Greater(t, got, logCount(max(a, b)), "even the least term counts")
			require.GreaterOrEqual(t, g.atMost(got).Cmp(sum), 0)
			require.LessOrEqual(t, g.atLeast(got, 1).Cmp(sum), 0)
		}
	})
}

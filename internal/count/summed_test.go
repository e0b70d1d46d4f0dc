package count

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/count/internal/buckets"
	"spinal/internal/seeded"
	"spinal/sat"
)

// tinyTables leave most of a structured formula to cases.
func tinyTables(s *settings) {
	s.tableBytes = 1 << 20
	s.tuning = buckets.Tuning{OuterWidth: 2, Largest: 1 << 16}
}

// anyTables draws settings from those that leave all of a formula to cases to those that leave nothing.
func anyTables(t *rapid.T, cnf *sat.CNF) settings {
	const tiny = 12 // variables; a larger formula would have too many cases if it were divided where that gains nothing
	s := settingsFor(defaultMemory)
	s.tuning = buckets.Tuning{
		OuterWidth: rapid.IntRange(-1, 5).Draw(t, "outer width"),
		SmallCase:  float64(rapid.IntRange(0, 3000).Draw(t, "small case")),
		Largest:    s.tuning.Largest,
	}
	if cnf.Vars <= tiny {
		s.tuning.Largest = float64(int(1) << rapid.IntRange(1, 7).Draw(t, "largest"))
	}
	return s
}

// unshrunk returns cnf with its groups and a history, and with all that preprocessing would take from bucket
// elimination.
func unshrunk(cnf *sat.CNF) formula {
	f := ungrouped(cnf)
	f.history = newHistory(f.vars)
	return withGroups(rewrite(f, identity(f.vars)), minGroup)
}

func TestBucketsAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := smallFormulas().Draw(t, "formula")
		cores := rapid.IntRange(1, 3).Draw(t, "cores")
		got, err := sumBuckets(t.Context(), unshrunk(cnf), forTotal, cores, anyTables(t, cnf), nil)
		require.NoError(t, err)
		require.Equal(t, bruteForce(cnf).String(), got.count.String())
	})
}

func TestSharesFromBucketsAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := smallFormulas().Draw(t, "formula")
		cores := rapid.IntRange(1, 3).Draw(t, "cores")
		got, err := sumBuckets(t.Context(), unshrunk(cnf), forCounts, cores, anyTables(t, cnf), nil)
		require.NoError(t, err)
		require.Equal(t, bruteForce(cnf).String(), got.count.String())
		for v := range sat.Var(cnf.Vars) {
			require.Equal(t, bruteForce(having(cnf, v)).String(), got.perVariable[v].String(), v)
		}
	})
}

// With so few bytes and so few zeros, a case is often tried whole and then divided after all. One core does the same as
// two.
func TestBucketsInLittleMemoryAgainstBruteForce(t *testing.T) {
	counted := 0
	seeded.Check(t, func(t *rapid.T) {
		vars := rapid.IntRange(8, 14).Draw(t, "variables")
		cnf := &sat.CNF{Vars: vars}
		for range rapid.IntRange(vars, 2*vars).Draw(t, "clauses") {
			var clause []sat.Lit
			for _, v := range rapid.SliceOfNDistinct(rapid.IntRange(0, vars-1), 3, 3, rapid.ID).Draw(t, "clause") {
				clause = append(clause, sat.Var(v).Is(true))
			}
			cnf.Add(clause...)
		}
		s := settingsFor(defaultMemory)
		s.tuning.OuterWidth = -1
		s.tableBytes = rapid.IntRange(1, 40).Draw(t, "bytes") * 200
		purpose := rapid.SampledFrom([]purpose{forTotal, forCounts}).Draw(t, "purpose")
		got, err := sumBuckets(t.Context(), unshrunk(cnf), purpose, 2, s, nil)
		_, alone := sumBuckets(t.Context(), unshrunk(cnf), purpose, 1, s, nil)
		require.Equal(t, err, alone)
		if err != nil {
			require.ErrorIs(t, err, ErrMemory)
			return
		}
		counted++
		require.Equal(t, bruteForce(cnf).String(), got.count.String())
		for v := range got.perVariable {
			require.Equal(t, bruteForce(having(cnf, sat.Var(v))).String(), got.perVariable[v].String(), v)
		}
	})
	require.Greater(t, counted, 20)
}

// Dividing a long strip on one variable leaves it as wide elsewhere. Its tables fit only because most entries are zero.
func TestAStripOfSparseTablesIsNotDivided(t *testing.T) {
	const length, width = 400, 10
	strip := &sat.CNF{Vars: length * width}
	for v := range sat.Var(strip.Vars) {
		if v%width > 0 {
			strip.Add(v.Is(false), (v - 1).Is(false))
		}
		if v >= width {
			strip.Add(v.Is(false), (v - width).Is(false))
		}
	}
	s := settingsFor(defaultMemory)
	want, err := sumBuckets(t.Context(), unshrunk(strip), forTotal, 2, s, nil)
	require.NoError(t, err)

	s.tableBytes = 48 << 20
	s.toBeat = newLeastCost()
	s.toBeat.lowerTo(10 * want.cost)
	got, err := sumBuckets(t.Context(), unshrunk(strip), forTotal, 2, s, nil)
	require.NoError(t, err)
	require.Equal(t, want.count, got.count)
}

func having(cnf *sat.CNF, v sat.Var) *sat.CNF {
	narrowed := cnf.Clone()
	narrowed.Add(v.Is(true))
	return narrowed
}

func TestBucketsAgainstOracle(t *testing.T) {
	formulas := 0
	divided := 0
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		want := oracle(cnf).String()
		formulas++
		for _, s := range []settings{settingsFor(defaultMemory), anyTables(t, cnf)} {
			for _, purpose := range []purpose{forTotal, forCounts} {
				var shares []float64
				progress := func(done float64) { shares = append(shares, done) }
				got, err := sumBuckets(t.Context(), unshrunk(cnf), purpose, rapid.IntRange(1, 3).Draw(t, "cores"), s, progress)
				require.NoError(t, err)
				require.Equal(t, want, got.count.String())
				require.IsNonDecreasing(t, shares)
				require.InDelta(t, 1, shares[len(shares)-1], 1e-9)
				if purpose == forTotal {
					continue
				}
				v := sat.Var(rapid.IntRange(0, cnf.Vars-1).Draw(t, "variable"))
				require.Equal(t, oracle(having(cnf, v)).String(), got.perVariable[v].String())
				if len(shares) > 4 {
					divided++
				}
			}
		}
	})
	require.Greater(t, divided, formulas/5)
}

func TestInterruptedBucketsGiveNoWrongCount(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		s := anyTables(t, cnf)
		want, err := sumBuckets(t.Context(), unshrunk(cnf), forCounts, 2, s, nil)
		require.NoError(t, err)
		interrupt(t, func(ctx context.Context) {
			got, err := sumBuckets(ctx, unshrunk(cnf), forCounts, 2, s, nil)
			if err != nil {
				require.ErrorIs(t, err, context.Canceled)
				return
			}
			require.Equal(t, fmt.Sprint(want.count, want.perVariable), fmt.Sprint(got.count, got.perVariable))
		})
	})
}

func TestASearchTakesOverFromBucketsThatDoNotFit(t *testing.T) {
	cnf, want := chain(60)
	r := newRecipes(t.Context(), cnf, Options{}, forTotal)
	r.settings.tableBytes = 0
	_, err := r.summed()
	require.ErrorIs(t, err, ErrMemory)

	got, err := r.thoroughWorker()
	require.NoError(t, err)
	require.Equal(t, want.String(), got.count.String())
	require.True(t, r.allCores.TryLock(), "the other worker may go on")
}

func TestMoreCoresTakeNoMoreMemory(t *testing.T) {
	for _, bytes := range []int{0, 1 << 20, 50 << 20, 1 << 29} {
		for available := 1; available <= 128; available++ {
			cores, each := sharedBy(available, bytes, forTotal)
			require.GreaterOrEqual(t, cores, min(available, 2))
			require.LessOrEqual(t, cores, available)
			require.LessOrEqual(t, cores*each, bytes)

			_, each = sharedBy(available, bytes, forDraws)
			require.Equal(t, bytes/2, each)
		}
	}
	cores, _ := sharedBy(8, 1<<29, forTotal)
	require.Equal(t, 8, cores)
}

// lattice returns clauses between the neighbours in a square, whose best order is known to be as wide as its side.
func lattice(side int) *sat.CNF {
	cnf := &sat.CNF{Vars: side * side}
	for v := range sat.Var(cnf.Vars) {
		if int(v)%side > 0 {
			cnf.Add(v.Is(true), (v - 1).Is(true))
		}
		if int(v) >= side {
			cnf.Add(v.Is(true), (v - sat.Var(side)).Is(true))
		}
	}
	return cnf
}

func TestAnnealingImprovesOnLeastFillIn(t *testing.T) {
	f := unshrunk(lattice(20))
	greedy := decomposeWith(t.Context(), f, buckets.MaxLength)
	better := annealed(t.Context(), f, greedy)
	require.ElementsMatch(t, greedy.order, better.order)
	require.Less(t, 4*better.cells(), greedy.cells())
}

func TestForecasts(t *testing.T) {
	lastForecast := func(cnf *sat.CNF) time.Duration {
		r := newRecipes(t.Context(), cnf, Options{}, forTotal)
		r.settings.maxSteps = 1
		last := time.Duration(-1)
		r.forecast = func(remaining time.Duration) { last = remaining }
		_, _ = r.thoroughWorker() // a search is not meant to finish
		return last
	}
	narrow, _ := chain(60)
	require.Zero(t, lastForecast(narrow))
	require.Equal(t, unforeseeable, lastForecast(hard()))

	require.Equal(t, 3*time.Second, remaining(time.Second, 0.25))
	require.Equal(t, unforeseeable, remaining(time.Second, 1e-30))
}

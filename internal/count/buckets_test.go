package count

import (
	"context"
	"math/big"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// tinyFactors leave many buckets of a structured formula to conditioning.
var tinyFactors = factorLimits{sparse: 4 << 10, dense: 1 << 10}

// unshrunk returns cnf with its groups, and with all that preprocessing would take from bucket elimination.
func unshrunk(cnf *sat.CNF) formula {
	return withGroups(rewrite(ungrouped(cnf), identity(cnf.Vars)), minGroup)
}

// sumInCases returns the count of f, and the share that was done after each case of the conditioning.
func sumInCases(ctx context.Context, f formula, cores int, limits factorLimits) (*big.Int, []float64, error) {
	var shares []float64
	found, err := sumBuckets(ctx, f, decompose(ctx, f), cores, settings{factors: limits}, func(done float64) {
		shares = append(shares, done)
	})
	if err != nil {
		return nil, shares, err
	}
	return found.count, shares, nil
}

func TestBucketsAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := smallFormulas().Draw(t, "formula")
		limits := factorLimits{sparse: defaultMemory, dense: rapid.IntRange(0, 500).Draw(t, "dense")}
		got, _, err := sumInCases(t.Context(), unshrunk(cnf), rapid.IntRange(1, 3).Draw(t, "cores"), limits)
		require.NoError(t, err)
		require.Equal(t, bruteForce(cnf).String(), got.String())
	})
}

func TestBucketsAgainstOracle(t *testing.T) {
	formulas := 0
	conditioned := 0
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		want := oracle(cnf).String()
		f := unshrunk(shuffled(t, cnf))
		formulas++
		for _, limits := range []factorLimits{factorLimitsFor(defaultMemory), tinyFactors} {
			got, shares, err := sumInCases(t.Context(), f, rapid.IntRange(1, 3).Draw(t, "cores"), limits)
			require.NoError(t, err)
			require.Equal(t, want, got.String())
			require.IsIncreasing(t, shares)
			require.InDelta(t, 1, shares[len(shares)-1], 1e-9)
			if len(shares) > 2 {
				conditioned++
			}
		}
	})
	require.Greater(t, conditioned, formulas/5)
}

func TestInterruptedBucketsGiveNoWrongCount(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		want := oracle(cnf).String()
		interrupt(t, func(ctx context.Context) {
			got, _, err := sumInCases(ctx, unshrunk(cnf), 2, tinyFactors)
			if err != nil {
				require.ErrorIs(t, err, context.Canceled)
				return
			}
			require.Equal(t, want, got.String())
		})
	})
}

func TestASearchTakesOverFromBucketsThatDoNotFit(t *testing.T) {
	cnf, want := chain(60)
	r := newRecipes(t.Context(), cnf, Options{}, forTotal)
	r.settings.factors = factorLimits{}
	_, err := r.summed()
	require.ErrorIs(t, err, ErrMemory)

	got, err := r.thoroughWorker()
	require.NoError(t, err)
	require.Equal(t, want.String(), got.count.String())
	require.True(t, r.allCores.TryLock(), "the other worker may go on")
}

func TestMoreCoresTakeNoMoreMemory(t *testing.T) {
	for _, bytes := range []int{0, 1 << 20, 50 << 20, 1 << 29} {
		forTwo := factorLimitsFor(bytes)
		for available := 1; available <= 128; available++ {
			cores, each := forTwo.sharedBy(available)
			require.GreaterOrEqual(t, cores, min(available, 2))
			require.LessOrEqual(t, cores, available)
			require.LessOrEqual(t, cores*each.sparse, 2*forTwo.sparse)
			require.LessOrEqual(t, each.dense, each.sparse)
		}
	}
	cores, _ := factorLimitsFor(1 << 29).sharedBy(8)
	require.Equal(t, 8, cores)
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

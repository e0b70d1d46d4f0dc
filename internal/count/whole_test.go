package count

import (
	"context"
	"math/big"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// inTrouble returns a bounder whose count has had its time alone.
func inTrouble(ctx context.Context, cnf *sat.CNF, options Options) *bounder {
	b := newBounder(ctx, cnf, options)
	b.deadline = b.start
	return b
}

func TestTheWholeBoundsItsPartAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		whole := smallFormulas().Draw(t, "formula")
		part := withUnits(whole, sat.Lit(rapid.IntRange(0, 2*whole.Vars-1).Draw(t, "where")))
		options := Options{Hidden: someHidden(t, whole.Vars), Whole: &Whole{Clauses: whole}}
		b := inTrouble(t.Context(), part, options)
		finish := b.estimateWhole(t.Context(), options)
		defer finish()
		for all := bruteForce(whole); b.bounds().AtMost.Cmp(all) > 0; {
			time.Sleep(time.Millisecond)
		}
		want := big.NewInt(int64(len(selections(part, options.Hidden))))
		require.Zero(t, b.bounds().AtLeast.Sign())
		require.GreaterOrEqual(t, b.bounds().AtMost.Cmp(want), 0)
	})
}

func TestACountThatWillEndInTimeKeepsItsCores(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	b := newBounder(ctx, hard(), Options{})
	require.False(t, b.endsInTime())
	b.foresee(time.Minute)
	require.True(t, b.endsInTime())
	b.forecasts = forecasts{{remaining: 2 * time.Hour}}
	require.False(t, b.endsInTime())
}

// withLimit returns a bounder whose deadline is the limit from now.
func withLimit(t *testing.T, limit time.Duration) *bounder {
	b := newBounder(t.Context(), hard(), Options{})
	b.deadline = b.start.Add(limit)
	return b
}

func TestWhenACountIsInTrouble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		silent, wide, quick := withLimit(t, time.Minute), withLimit(t, time.Minute), withLimit(t, time.Minute)
		wide.foresee(unforeseeable)
		quick.foresee(time.Second)
		troubles := func() []bool { return []bool{silent.isInTrouble(), wide.isInTrouble(), quick.isInTrouble()} }
		require.Equal(t, []bool{false, false, false}, troubles())
		time.Sleep(time.Minute / earlyDelayParts)
		require.Equal(t, []bool{false, true, false}, troubles())
		time.Sleep(time.Minute / wholeDelayParts)
		require.Equal(t, []bool{true, true, false}, troubles())
	})
}

func TestACountGivesWayWhileItsWholeMayEndInTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		part, whole := withLimit(t, time.Minute), withLimit(t, time.Minute)
		answering := make(chan struct{})
		var returned atomic.Bool
		go func() {
			part.giveWay(t.Context(), whole, answering)
			returned.Store(true)
		}()
		pausedAfter := func(d time.Duration) bool {
			time.Sleep(d)
			return part.paused.Load()
		}
		require.True(t, pausedAfter(time.Second), "the trial")
		require.False(t, pausedAfter(time.Minute/wholeTrialParts))
		whole.foresee(10 * time.Second)
		require.True(t, pausedAfter(time.Second))
		close(answering)
		require.True(t, pausedAfter(time.Second), "the answer waits for the whole")
		require.False(t, returned.Load())
		require.False(t, pausedAfter(time.Minute))
		require.True(t, returned.Load())
	})
}

func TestAWholeThatIsTooWideHasNoTrial(t *testing.T) {
	whole := withLimit(t, time.Hour)
	require.True(t, whole.deservesCores(time.Hour))
	whole.foresee(unforeseeable)
	require.False(t, whole.deservesCores(time.Hour))
}

func TestAPausedCountGoesOnOrEnds(t *testing.T) {
	either := &sat.CNF{Vars: 2}
	either.Add(sat.Var(0).Is(true), sat.Var(1).Is(true))
	for _, resumes := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			start := time.Now()
			b := newBounder(ctx, either, Options{})
			b.paused.Store(true)
			time.AfterFunc(time.Millisecond, func() { b.paused.Store(!resumes) })
			work := pausable{ctx, &b.paused}
			found, err := schedule(work, either, Options{}, forTotal, func() *recipes {
				return newRecipes(work, either, Options{}, forTotal)
			})
			if resumes {
				require.NoError(t, err)
				require.EqualValues(t, 3, found.count.Int64())
				require.Positive(t, time.Since(start))
			} else {
				require.ErrorIs(t, err, context.DeadlineExceeded)
			}
			time.Sleep(time.Second) // for the worker that has lost
		})
	}
}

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

func TestBoundsOnPreprocessedFormulasAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := formulas(1, 16).Draw(t, "formula")
		options := Options{Hidden: someHidden(t, cnf.Vars), Memory: 1 << rapid.IntRange(0, 30).Draw(t, "memory")}
		want := big.NewInt(int64(len(selections(cnf, options.Hidden))))
		r := newRecipes(t.Context(), cnf, options, forTotal)
		subsumed := simplify(selfSubsume(t.Context(), r.simplified), identity(r.simplified.vars))
		for _, f := range []formula{r.simplified, subsumed, r.shrunk()} {
			b := newBounder(t.Context(), cnf, options)
			b.tighten(t.Context(), f, func() {
				require.LessOrEqual(t, b.bounds().AtLeast.Cmp(want), 0)
				require.GreaterOrEqual(t, b.bounds().AtMost.Cmp(want), 0)
			})
			require.Equal(t, want.Sign(), b.bounds().AtLeast.Sign())
		}

		found, err := SolutionsOrBounds(t.Context(), cnf, options)
		require.Equal(t, err == nil, found.Exact() != nil)
		require.LessOrEqual(t, found.AtLeast.Cmp(want), 0)
		require.GreaterOrEqual(t, found.AtMost.Cmp(want), 0)
	})
}

func TestBoundsComeWithTheErrorOfALimit(t *testing.T) {
	cnf := hard()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	found, err := SolutionsOrBounds(ended, cnf, Options{Hidden: []sat.Var{0, 0, 1}})
	require.ErrorIs(t, err, context.Canceled)
	require.Zero(t, found.AtLeast.Sign())
	require.Equal(t, cnf.Vars-2, found.AtMost.BitLen()-1)

	found, err = SolutionsOrBounds(t.Context(), cnf, Options{Memory: 1 << 12})
	require.ErrorIs(t, err, ErrMemory)
	require.Positive(t, found.AtLeast.Sign())
	require.Nil(t, found.Exact())
}

func TestBoundsThatHaveCrossedAreNotGiven(t *testing.T) {
	cnf, want := chain(60)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	b := newBounder(ctx, cnf, Options{})
	b.narrow(Bounds{AtLeast: big.NewInt(5), AtMost: big.NewInt(4)})
	got, err := b.run(ctx, cnf, Options{}, nil)
	require.ErrorIs(t, err, ErrCrossedBounds)
	require.LessOrEqual(t, got.AtLeast.Cmp(want), 0)
	require.GreaterOrEqual(t, got.AtMost.Cmp(want), 0)
}

func TestAHopelessCountIsNotAwaited(t *testing.T) {
	cnf := hard()
	options := Options{Memory: 1 << 20}
	b := newBounder(t.Context(), cnf, options)
	b.onHopeless()
	found, err := b.run(t.Context(), cnf, options, b.hopeless)
	require.NoError(t, err)
	require.Positive(t, found.AtLeast.Sign())
}

func TestOnlyAWideCountWithLooseBoundsIsOutOfReach(t *testing.T) {
	tangle := func(vars int) formula {
		g := newGenerator(1, vars, vars)
		cnf := &sat.CNF{Vars: vars}
		for range 3 * vars {
			cnf.Add(g.literals(3, vars)...)
		}
		return ungrouped(cnf)
	}
	ctx := t.Context()
	wide, narrow := tangle(4*reachableWidth), tangle(reachableWidth)
	require.False(t, newBounder(ctx, narrow.clauses, Options{}).isOutOfReach(ctx, narrow))

	b := newBounder(ctx, wide.clauses, Options{})
	require.True(t, b.isOutOfReach(ctx, wide))
	b.forecasts = b.forecasts.with(forecast{time.Second, time.Hour})
	require.False(t, b.isOutOfReach(ctx, wide))
	b.rest(ctx) // returns at once

	b = newBounder(ctx, wide.clauses, Options{})
	b.narrow(Bounds{AtLeast: big.NewInt(1), AtMost: big.NewInt(1000)})
	require.False(t, b.isOutOfReach(ctx, wide))
}

func TestAForecastThatFallsQuicklyIsNotHopeless(t *testing.T) {
	const limit = 10 * time.Second
	firstHopeless := func(remaining func(elapsed time.Duration) time.Duration) time.Duration {
		var past forecasts
		for elapsed := 100 * time.Millisecond; elapsed < limit; elapsed += 10 * time.Millisecond {
			past = past.with(forecast{elapsed, remaining(elapsed)})
			if past.hopeless(limit) {
				return elapsed
			}
		}
		return limit
	}
	steady := firstHopeless(func(time.Duration) time.Duration { return time.Hour })
	require.InDelta(t, limit/trialParts, steady, float64(limit/50))
	require.Equal(t, limit, firstHopeless(func(elapsed time.Duration) time.Duration { return (limit - elapsed) / 2 }))
	falling := func(elapsed time.Duration) time.Duration { return time.Hour >> (elapsed / (300 * time.Millisecond)) }
	require.Equal(t, limit, firstHopeless(falling))
}

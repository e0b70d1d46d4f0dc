package count

import (
	"context"
	"math"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
)

// A countdown is a context that ends once it has been polled so many times. That puts a cancellation at
// a chosen point of a computation, whatever the speed of the machine.
type countdown struct {
	context.Context
	cancel  context.CancelFunc
	allowed int64
	polls   atomic.Int64
}

func newCountdown(parent context.Context, allowed int64) *countdown {
	ctx, cancel := context.WithCancel(parent)
	return &countdown{Context: ctx, cancel: cancel, allowed: allowed}
}

func (c *countdown) Err() error {
	if c.polls.Add(1) > c.allowed {
		c.cancel()
	}
	return c.Context.Err()
}

// interrupt calls compute once undisturbed, and then with a context that ends at each of a sample of
// the polls that it made.
func interrupt(t *rapid.T, compute func(ctx context.Context)) {
	const samples = 6
	undisturbed := newCountdown(t.Context(), math.MaxInt64)
	compute(undisturbed)
	polls := undisturbed.polls.Load()
	stride := polls/samples + 1
	first := rapid.Int64Range(0, stride-1).Draw(t, "first poll")
	for allowed := first; allowed < polls; allowed += stride {
		compute(newCountdown(t.Context(), allowed))
	}
}

func TestInterruptedPreprocessingKeepsTheCount(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		want := oracle(cnf).String()
		f := newRecipes(t.Context(), cnf, Options{}, forTotal).simplified
		interrupt(t, func(ctx context.Context) {
			require.Equal(t, want, oracleOf(vivify(ctx, f)).String(), "vivify")
		})
		interrupt(t, func(ctx context.Context) {
			require.Equal(t, want, oracleOf(strengthen(ctx, withoutEqual(ctx, f))).String(), "the solver's techniques")
		})
		interrupt(t, func(ctx context.Context) {
			require.Equal(t, want, oracleOf(rewrite(eliminate(ctx, f, 0))).String(), "eliminate")
		})
	})
}

func TestAnInterruptedRecipeGivesNoWrongCount(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		want := oracle(cnf).String()
		for _, recipe := range []func(*recipes) (*result, error){(*recipes).quickWorker, (*recipes).thoroughWorker} {
			interrupt(t, func(ctx context.Context) {
				got, err := recipe(newRecipes(ctx, cnf, Options{}, forTotal))
				if err != nil {
					require.ErrorIs(t, err, context.Canceled)
					require.Nil(t, got)
					return
				}
				require.Equal(t, want, got.count.String())
			})
		}
	})
}

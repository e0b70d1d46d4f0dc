package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

// A countdown is a context that ends after it has been asked so often.
type countdown struct {
	context.Context
	left *atomic.Int64
}

// endingAfter returns a context that ends once it has been polled a number of times.
func endingAfter(t *testing.T, polls int) countdown {
	c := countdown{t.Context(), new(atomic.Int64)}
	c.left.Store(int64(polls))
	return c
}

func (c countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// requireWithin checks that every product in scope which has the first set has the second too.
func requireWithin(t *testing.T, products []product, small, large engine.Products) {
	t.Helper()
	for _, p := range products {
		require.True(t, !p.satisfies(small.Formula()) || p.satisfies(large.Formula()), "%s is not within %s", small, large)
	}
}

// requireTrueAtALimit cuts a check short at a random point. All that it says must agree with the whole answer.
func requireTrueAtALimit(t *testing.T, r *rand.Rand, spec, impl *models.Behaviour, options engine.CheckOptions) {
	whole := endingAfter(t, maxPolls)
	want, err := engine.Check(whole, spec, impl, options)
	if errors.Is(err, context.Canceled) {
		t.Skip("too many spines")
	}
	require.NoError(t, err)
	got, err := engine.Check(endingAfter(t, r.IntN(1+maxPolls-int(whole.left.Load()))), spec, impl, options)
	if err != nil { // the limit may fall in the search for missing inputs, which is then left undecided
		require.ErrorIs(t, err, context.Canceled)
	}
	if got == nil {
		return // it fell before the checking began
	}
	inScope := productsOf(spec.Products().With(options.Where...))
	for property, verdict := range got.Verdicts {
		exact := want.Verdicts[property]
		require.Contains(t, []engine.Outcome{engine.Undecided, exact.Outcome}, verdict.Outcome)
		switch {
		case options.Merged:
			require.Nil(t, verdict.Unfinished)
		case verdict.Failing != nil:
			requireWithin(t, inScope, *verdict.Failing, *exact.Failing)
			requireWithin(t, inScope, *exact.Failing, *verdict.Failing)
		default:
			require.Error(t, err)
			requireWithin(t, inScope, verdict.Unfinished.Certain, *exact.Failing)
			requireWithin(t, inScope, *exact.Failing, verdict.Unfinished.Possible)
			requireWithin(t, inScope, verdict.Unfinished.Open, verdict.Unfinished.Possible)
			requireNextIsAProduct(t, spec, impl, options, verdict.Unfinished.Next)
		}
	}
}

func requireNextIsAProduct(t *testing.T, spec, impl *models.Behaviour, options engine.CheckOptions, next models.Product) {
	require.NotNil(t, next)
	options.Product = next
	options.Properties = []engine.Property{engine.Full}
	_, err := engine.Check(t.Context(), spec, impl, options)
	require.NoError(t, err)
}

func TestALimitNeverChangesAVerdict(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		requireTrueAtALimit(t, c.Rand, c.spec, c.impl, c.options())
	})
}

func TestALimitNeverChangesAVerdictOnNetworks(t *testing.T) {
	forNetworkPairs(t, *caseCount/2, soundPair, func(t *testing.T, c *networkPair) {
		requireTrueAtALimit(t, c.Rand, c.spec, c.impl, tiny(c.Rand, c.options(t)).options)
	})
}

func TestVerdictsThatComeFirstAreFinal(t *testing.T) {
	var told atomic.Int64
	t.Cleanup(func() { require.Greater(t, told.Load(), int64(*caseCount/20), "checks that told their verdicts first") })
	forNetworkPairs(t, *caseCount/2, soundPair, func(t *testing.T, c *networkPair) {
		v := tiny(c.Rand, c.options(t))
		var early []*engine.Report
		v.options.OnVerdicts = func(r *engine.Report) { early = append(early, r) }
		final, err := c.check(t, c.spec, c.impl, v)
		require.NoError(t, err)
		require.LessOrEqual(t, len(early), 1)
		for _, report := range early {
			told.Add(1)
			for _, property := range v.options.Properties {
				require.NotEqual(t, engine.Undecided, report.Verdicts[property].Outcome)
				require.Equal(t, final.Verdicts[property].Outcome, report.Verdicts[property].Outcome)
				require.Equal(t, final.Verdicts[property].Witness, report.Verdicts[property].Witness)
			}
		}
	})
}

// Only exploring all the lamps shows that their count stays in range.
func TestALimitNamesTheRangeThatHoldsUpTheAnswer(t *testing.T) {
	lamps := func(guard string) *models.Behaviour {
		text := "var lit : 0..40 = 0\n"
		for i := range 40 {
			text += fmt.Sprintf("component lamp%d\ninitial off\n", i)
			text += fmt.Sprintf("off -> on : ?on%d %s / lit := lit + 1\nend\n", i, guard)
		}
		return parse(t, text)
	}
	const polls = 100_000
	report, err := engine.Check(endingAfter(t, polls), lamps(""), lamps(""), engine.CheckOptions{})
	require.ErrorIs(t, err, context.Canceled)
	require.Equal(t, engine.Undecided, report.Outcome())
	require.Equal(t, 4, report.RangeInDoubt.Line)

	report, err = engine.Check(endingAfter(t, polls), lamps("[lit < 40]"), lamps("[lit < 40]"), engine.CheckOptions{})
	require.NoError(t, err)
	require.Equal(t, engine.Holds, report.Outcome())
	require.Nil(t, report.RangeInDoubt)
}

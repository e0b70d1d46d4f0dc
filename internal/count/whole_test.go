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

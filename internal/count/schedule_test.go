package count

import (
	"context"
	"errors"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAWorkerRunsTheStagesThatApplyUntilOneHasAResult(t *testing.T) {
	var ran []string
	ending := func(name string, err error, when ...condition) stage {
		return stage{when: when, run: func(*recipes) (*result, error) {
			ran = append(ran, name)
			return &result{count: big.NewInt(int64(len(ran)))}, err
		}}
	}
	stages := []stage{
		ending("too early", nil, wasOvertaken),
		ending("overtaken", errOvertaken),
		ending("limited", errTooManySteps, wasOvertaken),
		ending("not for totals", nil, wasOvertaken, not(wants(forTotal))),
		ending("wins", nil, wasOvertaken, wants(forTotal)),
		ending("too late", nil),
	}
	found, err := (&recipes{ctx: t.Context()}).follow(stages)
	require.NoError(t, err)
	require.Equal(t, []string{"overtaken", "limited", "wins"}, ran)
	require.EqualValues(t, len(ran), found.count.Int64())

	_, err = (&recipes{ctx: t.Context()}).follow(stages[:4])
	require.Equal(t, errTooManySteps, err)

	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("stopped")
	cancel(cause)
	_, err = (&recipes{ctx: ctx}).follow(stages)
	require.Equal(t, cause, err)
}

package runner

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/sessiontest"
	"spinal/models"
)

var loud = models.Product{"loud"}

func TestWalksAreMadeAsTheirTurnComes(t *testing.T) {
	const starts = 50
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	source := sessiontest.Bells(sessiontest.Answering("clang"))
	start := source.Start
	var started atomic.Int64
	source.Start = func(product models.Product) sessiontest.Instance {
		if started.Add(1) == starts {
			cancel()
		}
		return start(product)
	}
	options := Options{Product: loud, Walks: math.MaxInt, Jobs: 2, Shard: 1, Shards: 3}
	report, err := runSource(ctx, sessiontest.ReadBells(t), opened{Source: source}, options, nil)
	require.ErrorIs(t, err, context.Canceled)
	require.GreaterOrEqual(t, report.Count(Pass), starts)
	for _, r := range report.Results {
		require.Equal(t, 2, r.Number%3)
	}
}

func TestWalksBeyondTheRoomAreOnlyCounted(t *testing.T) {
	const walks, length = 500, 5
	for verdict, answer := range map[Verdict]string{Pass: "clang", Fail: "thud"} {
		source := sessiontest.Bells(sessiontest.Answering(answer))
		options := Options{Product: loud, Tests: []models.Trace{}, Walks: walks, WalkLength: length}
		all, err := runSource(t.Context(), sessiontest.ReadBells(t), opened{Source: source}, options, nil)
		require.NoError(t, err)
		require.Len(t, all.Results, walks)

		options.WalkRoom = 10 * (roomOfResult + length)
		few, err := runSource(t.Context(), sessiontest.ReadBells(t), opened{Source: source}, options, nil)
		require.NoError(t, err)
		require.Less(t, len(few.Results), 20)
		require.Equal(t, all.Count(verdict), few.Count(verdict))
		require.Equal(t, all.Outcome(), few.Outcome())
		require.Len(t, few.Covered, len(all.Covered))
		require.True(t, slices.ContainsFunc(few.Results, func(r Result) bool { return r.Verdict == verdict }))
	}
}

package runner

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/programs/sessiontest"
	"spinal/models"
	"spinal/models/format"
)

func TestASourceInMemoryGetsItsVerdicts(t *testing.T) {
	for name, c := range map[string]struct {
		second sessiontest.Instance
		want   string
	}{
		"correct":         {sessiontest.Answering("clang"), "pass ?press !clang ?press !clang"},
		"a wrong output":  {sessiontest.Answering("ring"), "fail ?press !clang ?press !ring"},
		"silence":         {sessiontest.Answering(), "fail ?press !clang ?press delta"},
		"one output more": {sessiontest.Answering("clang", "clang"), "fail ?press !clang ?press !clang !clang"},
		"a crash":         {sessiontest.Crashing, "fail ?press !clang"},
	} {
		t.Run(name, func(t *testing.T) {
			test, err := format.ParseTrace("?press !clang ?press !clang", "test")
			require.NoError(t, err)
			source := sessiontest.Bells(c.second)
			options := Options{Product: models.Product{"loud"}, Tests: []models.Trace{test, test, test}, Jobs: 2}
			report, err := runSource(t.Context(), sessiontest.ReadBells(t), opened{Source: source}, options, nil)
			require.NoError(t, err)
			require.Len(t, report.Results, len(options.Tests))
			for _, r := range report.Results {
				require.Equal(t, c.want, r.Verdict.String()+" "+r.Trace.String())
			}
			require.Zero(t, source.Unclosed.Load())
		})
	}
}

func TestASeriesAsksItsSourceForEachProduct(t *testing.T) {
	source := sessiontest.Bells(sessiontest.Answering("ring"))
	products := []Options{{ExtraStates: 1}, {Product: models.Product{"loud"}, ExtraStates: 1}}
	series := runSeries(t.Context(), sessiontest.ReadBells(t), opened{Source: source}, products, nil)
	require.NoError(t, series.Err())
	require.Equal(t, engine.Holds, series.Runs[0].Outcome())
	require.Equal(t, engine.Fails, series.Runs[1].Outcome())
	require.Zero(t, source.Unclosed.Load())
}

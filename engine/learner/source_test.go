package learner

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/programs/sessiontest"
	"spinal/models"
)

// learningOf readies the learning of both bells.
func learningOf(t *testing.T, source *sessiontest.Source) *lineLearner {
	options := Options{Products: []models.Product{{}, {"loud"}}, ExtraStates: 1, Jobs: 2}
	return newLineLearner(t.Context(), sessiontest.ReadBells(t), source, options, nil)
}

func TestASourceInMemoryIsLearned(t *testing.T) {
	source := sessiontest.Bells(sessiontest.Answering("clang"))
	result, err := learningOf(t, source).learnAll()
	require.NoError(t, err)
	require.Len(t, result.Products, 2)
	report, err := engine.Check(t.Context(), sessiontest.ReadBells(t), result.Model, onlyFull)
	require.NoError(t, err)
	require.Equal(t, engine.Holds, report.Verdicts[engine.Full].Outcome)
	require.Zero(t, source.Unclosed.Load())
}

var onlyFull = engine.CheckOptions{Properties: []engine.Property{engine.Full}}

func TestAHiddenStateInMemoryFailsTheCheck(t *testing.T) {
	_, report, err := learningOf(t, sessiontest.Bells(sessiontest.Answering("ring"))).checkAll(onlyFull)
	require.NoError(t, err)
	verdict := report.Verdicts[engine.Full]
	require.Equal(t, engine.Fails, verdict.Outcome)
	require.Equal(t, models.Product{"loud"}, verdict.Witness.Product)
	require.Equal(t, "?press !clang ?press !ring", verdict.Witness.Trace.String())
}

func TestAFaultOfASessionIsACrash(t *testing.T) {
	source := sessiontest.Bells(sessiontest.Crashing)
	_, err := learningOf(t, source).learnAll()
	var crash *Crash
	require.ErrorAs(t, err, &crash)
	require.Equal(t, models.Product{"loud"}, crash.Product)
	require.Equal(t, "the program crashed: cracked", crash.Reason)
	require.Zero(t, source.Unclosed.Load())
}

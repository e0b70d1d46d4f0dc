package runner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

// transcriptOf returns the lines of a transcript as a report shows them.
func transcriptOf(r runner.Result) (shown []string) {
	for _, line := range r.Transcript {
		shown = append(shown, line.String())
	}
	return shown
}

func TestAFailureHasWhatWasReallySentAndPrinted(t *testing.T) {
	const keys = "ignore = ['log.*']\n[inputs]\npress = \"PRESS\\nNOW\"\n[outputs]\nthud = 'ERR .*'"
	target, _ := harnessed(t, bell, keys, "NOW: logged, ERR no bell")
	r := runOne(t, bell, "?press !ring", target)
	require.Equal(t, "?press !thud", r.Trace.String())
	require.Equal(t, []string{"> PRESS", "> NOW", "< logged", "< ERR no bell"}, transcriptOf(r))
	require.False(t, r.Mute)
}

func TestATestThatPassesHasNoTranscript(t *testing.T) {
	require.Empty(t, runOne(t, bell, "?press !ring", lines("press: ring")).Transcript)
}

func TestAProgramThatPrintsNothingIsMute(t *testing.T) {
	r := runOne(t, bell, "?press !ring", withShortWaits(lines()))
	require.Equal(t, runner.Fail, r.Verdict)
	require.True(t, r.Mute)
}

package runner_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models/format"
)

func TestAStoredRecordOpensWhole(t *testing.T) {
	const path = "testdata/stored/first.record"
	files := new(format.Reader)
	b, err := files.Behaviour("testdata/stored/bell.iofts")
	require.NoError(t, err)
	target, err := runner.ReadHarness(files, "testdata/stored/bell.toml", b)
	require.NoError(t, err)
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	text := strings.ReplaceAll(string(stored), "\r\n", "\n")

	for _, saved := range []string{text, text + " \n\n", "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n")} {
		record, err := readRecord(t, []byte(saved))
		require.NoError(t, err)
		require.Equal(t, "v2", record.Label)
		require.Empty(t, record.Unfinished)

		series, err := record.Series(t.Context(), b)
		require.NoError(t, err)
		require.Equal(t, []engine.Outcome{engine.Holds, engine.Fails, engine.Fails}, outcomes(series))
		require.Equal(t, 1, series.Runs[0].Report.Kept())
		require.Equal(t, &engine.Guarantee{Strength: engine.Complete, MaxStates: 1}, series.Runs[0].Report.Guarantee)
		failure := series.Runs[1].Report.Results[0]
		require.Equal(t, "delta ?press !ring", failure.Trace.String())
		require.Equal(t, []string{"> press", "< ring"}, transcriptOf(failure))
		require.Equal(t, "no metal\n", series.Runs[2].Report.BrokenLog)
		require.True(t, earlierOf(t, record, b, &target)[0].Tests[0].Passed, "its setup is still recognised")

		var written bytes.Buffer
		require.NoError(t, record.Write(&written))
		require.Equal(t, text, written.String())
	}
}

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models/examples"
)

// thirdHangs passes twice. Then it starts a child in its group and one outside, writes down the three process
// numbers, and hangs. When it is told to end, it claims to have passed.
const thirdHangs = `echo >> calls; [ "$(wc -l < calls)" = 3 ] || exit 0
	trap 'exit 0' TERM
	sleep 600 & inside=$!
	setsid sleep 600 & echo $$ $inside $! > started; mv started pids
	wait`

// blameUntilItHangs returns once the third run is under way.
func blameUntilItHangs(t *testing.T, script string, flags ...string) (*exec.Cmd, *bytes.Buffer) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, examples.Files))
	require.NoError(t, os.Mkdir(filepath.Join(dir, "tmp"), 0o777))
	arguments := append(append([]string{"blame", "phone.uvl"}, flags...), "--", "sh", "-c", script, "{dir}")
	spinal := exec.CommandContext(t.Context(), "spinal", arguments...)
	spinal.Dir = dir
	spinal.Env = append(os.Environ(), "TMPDIR="+filepath.Join(dir, "tmp"))
	var stdout bytes.Buffer
	spinal.Stdout = &stdout
	require.NoError(t, spinal.Start())
	eventually(t, func() bool { return exists(filepath.Join(dir, "pids")) })
	return spinal, &stdout
}

func requireFinishedRunsIn(t *testing.T, dir, results string) {
	again := exec.Command("spinal", "blame", "phone.uvl", "--results", results, "--json", "--", "true")
	again.Dir = dir
	output, err := again.Output()
	require.NoError(t, err)
	require.Contains(t, string(output), `"holds":true,"runs":5,"passed":7,`)
}

func TestCtrlCLosesNoRunOfBlameAndLeavesNoProcess(t *testing.T) {
	spinal, stdout := blameUntilItHangs(t, thirdHangs)
	require.NoError(t, spinal.Process.Signal(os.Interrupt))
	require.EqualError(t, spinal.Wait(), "exit status 3")
	require.Contains(t, stdout.String(), "undecided, since products are still to be run\n  2 runs: 2 passed")
	for pid := range strings.FieldsSeq(read(t, filepath.Join(spinal.Dir, "pids"))) {
		eventually(t, func() bool { return hasEnded(pid) })
	}
	left, err := filepath.Glob(filepath.Join(spinal.Dir, "tmp", "*"))
	require.NoError(t, err)
	require.Len(t, left, 1)
	results := filepath.Join(left[0], "results.csv")
	require.Contains(t, stdout.String(), "--results "+results)
	requireFinishedRunsIn(t, spinal.Dir, results)
}

func TestNeitherASecondBlameNorACrashLosesARun(t *testing.T) {
	const script = `echo >> calls; [ "$(wc -l < calls)" = 3 ] || exit 0; touch pids; exec sleep 600`
	spinal, _ := blameUntilItHangs(t, script, "--results", "runs.csv")
	second := exec.Command("spinal", "blame", "phone.uvl", "--results", "runs.csv", "--", "true")
	second.Dir = spinal.Dir
	output, err := second.CombinedOutput()
	require.EqualError(t, err, "exit status 2")
	require.Contains(t, string(output), "another blame is adding to it")

	require.NoError(t, spinal.Process.Kill())
	require.Error(t, spinal.Wait())
	requireFinishedRunsIn(t, spinal.Dir, "runs.csv")
}

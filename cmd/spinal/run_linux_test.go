package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// stuck is a command that fills its folder, starts a child in its group and one outside, writes down the
// three process numbers, and hangs.
const stuck = `["sh", "-c", '''
	mkdir "$0/locked"; touch "$0/locked/file"; chmod 500 "$0/locked"
	sleep 600 & inside=$!
	setsid sleep 600 & echo $$ $inside $! > started; mv started pids
	wait''', "{dir}", "{port}"]`

func TestCtrlCLeavesNothingBehind(t *testing.T) {
	const server = "connect = '127.0.0.1:{port}'\n"
	for name, harness := range map[string]string{
		"in a build":         "command = ['cat']\nbuild = " + stuck,
		"in a reset":         "command = ['cat']\nreset = " + stuck,
		"as a server starts": server + "command = " + stuck,
		"on a terminal":      "terminal = true\ncommand = " + stuck,
		"in the command of an input": "protocol = 'exec'\ninputs.go = " +
			strings.Replace(stuck, "mkdir", "cd {folder}; mkdir", 1),
		"in a test": "command = " + stuck,
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			temporary := t.TempDir()
			const model = "initial s\ns -> t : ?go\nt -> s : !done"
			require.NoError(t, os.WriteFile(filepath.Join(dir, "m.iofts"), []byte(model), 0o666))
			require.NoError(t, os.WriteFile(filepath.Join(dir, "h.toml"), []byte(harness), 0o666))

			var stdout bytes.Buffer
			spinal := exec.CommandContext(t.Context(), "spinal", "run", "m.iofts", "--harness", "h.toml",
				"--quiescence", "1h", "--startup", "1h", "--junit", "report.xml")
			spinal.Dir = dir
			spinal.Env = append(os.Environ(), "TMPDIR="+temporary)
			spinal.Stdout = &stdout
			require.NoError(t, spinal.Start())
			pids := filepath.Join(dir, "pids")
			eventually(t, func() bool { return exists(pids) })
			require.NoError(t, spinal.Process.Signal(os.Interrupt))

			require.EqualError(t, spinal.Wait(), "exit status 3")
			require.Contains(t, stdout.String(), "Undecided: the run was cut short")
			require.Contains(t, read(t, filepath.Join(dir, "report.xml")), `errors="1"`)
			left, err := os.ReadDir(temporary)
			require.NoError(t, err)
			require.Empty(t, left)
			require.Len(t, strings.Fields(read(t, pids)), 3)
			for pid := range strings.FieldsSeq(read(t, pids)) {
				eventually(t, func() bool { return hasEnded(pid) })
			}
		})
	}
}

func TestAKilledRunHasItsFinishedTestsOnRecord(t *testing.T) {
	dir := t.TempDir()
	const (
		model   = "initial s\ns -> s : ?a !a\ns -> s : ?b !b"
		program = `while printf '> '; read l; do [ $l = b ] && kill -9 $PPID; echo $l; done`
	)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "m.iofts"), []byte(model), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "h.toml"), []byte("prompt = '> '"), 0o666))
	spinal := func(args ...string) (string, error) {
		command := exec.CommandContext(t.Context(), "spinal", args...)
		command.Dir = dir
		out, err := command.Output()
		return string(out), err
	}
	_, err := spinal("run", "m.iofts", "--harness", "h.toml", "--product", "", "--record", "r",
		"--replay", "?a !a", "--replay", "delta", "--replay", "?b !b", "--", "sh", "-c", program)
	require.EqualError(t, err, "signal: killed")

	out, err := spinal("report", "m.iofts", "r")
	require.EqualError(t, err, "exit status 3")
	require.Contains(t, out, "pass  1: ?a !a")
	require.Contains(t, out, "the run of r is unfinished")
}

func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	require.Eventually(t, condition, time.Minute, 5*time.Millisecond)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func hasEnded(pid string) bool {
	status, err := os.ReadFile("/proc/" + pid + "/stat")
	return err != nil || strings.Contains(string(status), ") Z ")
}

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// inScratch returns a script of the shell, to be run in a new folder that has a model, echo.iofts.
func inScratch(t *testing.T, script string) *exec.Cmd {
	shell := exec.CommandContext(t.Context(), "sh", "-c", script)
	shell.Dir = t.TempDir()
	const model = "initial s\ns -> s : ?hello !hello"
	require.NoError(t, os.WriteFile(filepath.Join(shell.Dir, "echo.iofts"), []byte(model), 0o666))
	return shell
}

func TestIgnoredSignalsStayIgnored(t *testing.T) {
	// The program signals spinal and then itself, and goes on only if it has survived.
	const signalling = `sh -c 'for s in $SIGNALS; do kill -$s $PPID $$; done; sleep 0.1; touch survived; cat'`
	for name, command := range map[string]string{
		"run":   `spinal run echo.iofts --product '' -- ` + signalling,
		"bench": `spinal bench echo.iofts --runs 1 --peer "` + strings.ReplaceAll(signalling, "$", `\$`) + ` {}"`,
	} {
		for _, signals := range []string{"HUP", "INT QUIT"} {
			t.Run(name+" "+signals, func(t *testing.T) {
				shell := inScratch(t, "trap '' $SIGNALS; exec "+command)
				shell.Env = append(os.Environ(), "SIGNALS="+signals)
				output, err := shell.CombinedOutput()
				require.NoError(t, err, string(output))
				require.FileExists(t, filepath.Join(shell.Dir, "survived"))
			})
		}
	}
}

func TestAPipeThatNeverOpensDoesNotLiftTheTimeLimit(t *testing.T) {
	for _, command := range []string{
		"count pipe.iofts",
		"bench pipe.iofts",
		"convert echo.iofts -o pipe.iofts",
		"analyze echo.iofts --html pipe.iofts",
		"run echo.iofts --product '' --junit pipe.iofts -- cat",
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			shell := inScratch(t, "exec spinal --timeout 200ms "+command)
			require.NoError(t, syscall.Mkfifo(filepath.Join(shell.Dir, "pipe.iofts"), 0o666))
			output, err := shell.CombinedOutput()
			require.EqualError(t, err, "exit status 3", string(output))
		})
	}
}

func TestASlowDotIsEndedWithAllThatItStarted(t *testing.T) {
	shell := inScratch(t, `PATH=$PWD:$PATH exec spinal lint echo.iofts -o findings.svg`)
	const dot = "#!/bin/sh\nsleep 600 & echo $$ $! > pids; kill -TERM $PPID; wait"
	require.NoError(t, os.WriteFile(filepath.Join(shell.Dir, "dot"), []byte(dot), 0o777))
	output, err := shell.CombinedOutput()
	require.EqualError(t, err, "exit status 3", string(output))
	require.NoFileExists(t, filepath.Join(shell.Dir, "findings.svg"))
	pids := strings.Fields(read(t, filepath.Join(shell.Dir, "pids")))
	require.Len(t, pids, 2)
	for _, pid := range pids {
		eventually(t, func() bool { return hasEnded(pid) })
	}
}

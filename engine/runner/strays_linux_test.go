package runner_test

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
)

func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

func requireGone(t *testing.T, pid string) {
	require.Eventually(t, func() bool {
		status, err := os.ReadFile("/proc/" + pid + "/stat")
		return err != nil || strings.Contains(string(status), ") Z ")
	}, time.Minute, 10*time.Millisecond)
}

func TestNoChildOutlivesTheRun(t *testing.T) {
	r := runOne(t, bell, "?press !ring", lines("press: spawn, spawn detached, ring, sleep 1h"))
	require.Equal(t, runner.Pass, r.Verdict)
	pids := strings.Fields(r.Stderr)
	require.Len(t, pids, 2)
	for _, pid := range pids {
		requireGone(t, pid)
	}
}

func TestCancellingKeepsTheResultsSoFarAndEndsTheProgram(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	target := lines("press: ring")
	target.Quiescence = time.Hour
	ctx = engine.WithProgress(ctx, func(_ string, done float64) {
		if done > 0 {
			time.AfterFunc(100*time.Millisecond, cancel)
		}
	})
	report, err := runner.Run(ctx, model(t, bell), target, runner.Options{Tests: traces(t, "?press !ring", "delta")})
	require.ErrorIs(t, err, context.Canceled)
	require.Len(t, report.Results, 1)
	require.Len(t, report.Covered, 2)
	require.ErrorIs(t, waitForAnyChild(), syscall.ECHILD)
}

func waitForAnyChild() error {
	_, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil)
	return err
}

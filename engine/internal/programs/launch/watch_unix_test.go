//go:build unix

package launch

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
)

func siteRunning(t *testing.T, protocol harness.Protocol, script string) *site {
	p, err := process.Start(t.Context(), process.Command{Arguments: []string{"sh", "-c", script}})
	require.NoError(t, err)
	t.Cleanup(func() { p.Stop() })
	return &site{program: &program{source: &source{target: Target{Protocol: protocol}}, ctx: t.Context()}, process: p}
}

func TestAWatchSeesABadStatusInHTTPAndExec(t *testing.T) {
	long := watch{atLeast: time.Now().Add(time.Hour)}
	for _, protocol := range []harness.Protocol{harness.HTTP, harness.Exec} {
		require.ErrorContains(t, siteRunning(t, protocol, "sleep 0.02; exit 3").crashWithin(long), "exit status 3")
		require.NoError(t, siteRunning(t, protocol, "exit 0").crashWithin(long))
	}
	require.NoError(t, siteRunning(t, harness.Lines, "exit 3").crashWithin(long))
}

func TestAWatchInTheBackgroundKeepsNobodyWaiting(t *testing.T) {
	spare, end := context.WithCancel(t.Context())
	end()
	w := watch{atMost: time.Now().Add(time.Hour), spare: spare}
	require.NoError(t, siteRunning(t, harness.HTTP, "read line").crashWithin(w))
}

func TestOnlyTheFirstTestPaysForAWholeWatch(t *testing.T) {
	j := newJob(&program{source: &source{}})
	j.began = time.Now()
	require.LessOrEqual(t, time.Until(j.watchAfterTest().atLeast), time.Since(j.began))
	j.isFirstRun = true
	require.GreaterOrEqual(t, j.watchAfterTest().atLeast.Sub(j.began), watchTime)
}

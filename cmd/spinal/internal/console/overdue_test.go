package console_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models"
)

// executeOn is like execute, for a job that uses its console.
func executeOn(c *console.Console, blank report.Report, job console.Job, flags ...string) report.Status {
	command := &cobra.Command{Use: "spinal", RunE: c.Run(blank, job), SilenceErrors: true, SilenceUsage: true}
	c.Options.AddFlags(command.Flags())
	c.AddPageFlag(command, "the answer", func() []string { return nil })
	command.Flags().String("junit", "", "")
	return c.Execute(command, flags)
}

func TestAClaimDoesNotLiftTheTimeLimit(t *testing.T) {
	var stdout, stderr strings.Builder
	c := console.New(&stdout, &stderr)
	stuck := func(context.Context, []string) (report.Report, error) {
		c.Claim()
		<-t.Context().Done()
		return nil, nil
	}
	page := filepath.Join(t.TempDir(), "page.html")
	junit := filepath.Join(t.TempDir(), "report.xml")
	status := executeOn(c, report.Count{}, stuck, "--json", "--timeout=1ms", "--html", page, "--junit", junit)
	require.Equal(t, report.Undecided, status)
	require.JSONEq(t, `{"count": null, "limit": "timeout"}`, stdout.String())
	for _, path := range []string{page, junit} {
		written, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Contains(t, string(written), "the time limit of 1ms was reached")
	}
}

func TestAListThatIsStuckIsStillOneJSONObject(t *testing.T) {
	suite := report.Suite{Nodes: func(visit func(engine.SuiteNode) bool) error {
		visit(engine.SuiteNode{Trace: models.Trace{}})
		<-t.Context().Done()
		return nil
	}}
	got := execute(report.Suite{}, returning(suite, nil), "--json", "--timeout=1ms")
	require.Equal(t, report.Undecided, got.status)
	require.JSONEq(t, `{"nodes": [{"trace": [], "states": [], "pass": [], "fail": []}], "limit": "timeout"}`, got.stdout)

	sample := report.Sample{Method: report.EveryProduct, Products: func(yield func([]models.FeatureName, error) bool) {
		yield([]models.FeatureName{"a"}, nil)
		<-t.Context().Done()
	}}
	got = execute(report.Sample{}, returning(sample, nil), "--json", "--timeout=1ms")
	require.Equal(t, report.Undecided, got.status)
	require.JSONEq(t, `{"products": [["a"]], "limit": "timeout"}`, got.stdout)
}

func TestAnOutputThatNobodyReadsDoesNotLiftTheTimeLimit(t *testing.T) {
	unread, pipe := io.Pipe()
	defer unread.Close()
	answer := returning(report.Examples{Dir: "demo"}, nil)
	require.Equal(t, report.Undecided, executeOn(console.New(pipe, pipe), report.Examples{}, answer, "--timeout=1ms"))
}

func TestAJobThatGrowsOnPastTheMemoryLimitIsAbandoned(t *testing.T) {
	const (
		step = 1 << 20
		most = 250 // steps, which is far past the limit, and soon enough to be within the console's patience
	)
	var stdout, stderr strings.Builder
	c := console.New(&stdout, &stderr)
	greedy := func(context.Context, []string) (report.Report, error) {
		c.Claim()
		var kept [][]byte
		for len(kept) < most && t.Context().Err() == nil {
			kept = append(kept, make([]byte, step))
			time.Sleep(5 * time.Millisecond)
		}
		runtime.KeepAlive(kept)
		return report.Examples{}, nil
	}
	require.Equal(t, report.Undecided, executeOn(c, report.Examples{}, greedy, "--memory=30M"))
	require.Contains(t, stderr.String(), "the memory limit of 30 MiB")
}

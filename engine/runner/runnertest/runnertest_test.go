package runnertest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
	"spinal/models"
)

func TestEachProductIsASubtest(t *testing.T) {
	var started []string
	Run(t, "testdata/bell.iofts", runner.Func(
		func(product models.Product) bool {
			started = append(started, product.String())
			return slices.Contains(product, "loud")
		},
		func(loud bool, _ string) []string { return map[bool][]string{false: {"ring"}, true: {"clang"}}[loud] },
	))
	require.ElementsMatch(t, []string{"", "loud"}, slices.Compact(started))
}

// A recorder is a listener that keeps what it hears.
type recorder []string

func (*recorder) Helper() {}

func (r *recorder) Log(args ...any) { *r = append(*r, "log "+fmt.Sprint(args...)) }

func (r *recorder) Error(args ...any) { *r = append(*r, "error "+fmt.Sprint(args...)) }

func TestASubtestFailsUnlessItsProductHolds(t *testing.T) {
	passed := runner.Result{Verdict: runner.Pass}
	unclear := runner.Result{Number: 1, Reason: "strayed"}
	failed := runner.Result{
		Number:     2,
		Verdict:    runner.Fail,
		Reason:     "wrong",
		Trace:      models.Trace{models.Delta()},
		Allowed:    []models.Action{{Kind: models.Output, Name: "ring"}},
		Transcript: []runner.TranscriptLine{{Sent: true, Text: "press"}},
	}
	const (
		failure = "error fail 2: wrong\ntrace:   delta\nallowed: !ring\n> press"
		doubt   = "log inconclusive 1: strayed\ntrace:"
	)
	for name, c := range map[string]struct {
		report runner.Report
		want   recorder
	}{
		"holds": {runner.Report{Results: []runner.Result{passed, unclear}}, recorder{doubt}},
		"undecided": {
			runner.Report{Results: []runner.Result{unclear}},
			recorder{doubt, "error undecided: no test passed or failed"},
		},
		"broken": {runner.Report{Broken: "the start failed"}, recorder{"error the start failed"}},
		"fails": {
			runner.Report{Results: []runner.Result{failed, passed, failed, failed, failed}},
			recorder{failure, failure, failure, "error 4 of 5 tests failed in all"},
		},
	} {
		var heard recorder
		tell(&heard, &c.report)
		require.Equal(t, c.want, heard, name)
	}
}

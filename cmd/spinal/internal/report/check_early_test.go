package report_test

import (
	"bufio"
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
)

// inTwoParts returns what is printed of a report before its sets and missing inputs are known, and what after.
func inTwoParts(t *testing.T, printer report.Printer, last report.Check) (first, rest string) {
	early := last
	early.Stopped = nil
	early.Result = &engine.Report{Products: last.Result.Products, Verdicts: maps.Clone(last.Result.Verdicts)}
	for property, v := range early.Result.Verdicts {
		early.Result.Verdicts[property] = engine.Verdict{Outcome: v.Outcome, Witness: v.Witness}
	}
	var out strings.Builder
	printer.Out = bufio.NewWriter(&out)
	printer.PrintEarly(early)
	printer.Early = early
	return out.String(), render(t, printer, last)
}

func TestVerdictsComeBeforeTheirSets(t *testing.T) {
	r := latentFault(t)
	first, rest := inTwoParts(t, report.Printer{}, r)
	withoutSets := strings.ReplaceAll(text(t, r), "FAILS for cac", "FAILS")
	require.Equal(t, withoutSets+"\nThe verdicts are final. Working out which products fail...\n", first)
	require.Equal(t, "\nFailing products\n  orthogonal, full  cac\n", rest)
}

func TestJSONHasNothingEarly(t *testing.T) {
	r := latentFault(t)
	first, rest := inTwoParts(t, report.Printer{JSON: true}, r)
	require.Empty(t, first)
	require.Equal(t, render(t, report.Printer{JSON: true}, r), rest)
}

func TestALimitAfterTheVerdictsLeavesBoundsAndAdvice(t *testing.T) {
	r := cutShort(t)
	r.Result.Verdicts[engine.Spinal] = engine.Verdict{Outcome: engine.Holds}
	first, rest := inTwoParts(t, report.Printer{}, r)
	require.NotContains(t, first, "raise")
	require.Contains(t, rest, "  orthogonal  at least: a & b\n")
	require.Contains(t, rest, "  full        cac\n")
	require.Equal(t, append(r.Command, "--product", "a"), lastCommand(t, rest))
}

func TestTheSearchForMissingInputsIsAnsweredAfterVerdictsThatHold(t *testing.T) {
	witness := latentFault(t).Result.Verdicts[engine.Full].Witness
	for want, inputs := range map[string]engine.Verdict{
		"There are none.": {Outcome: engine.Holds},
		"Warning: the implementation lacks an input": {Outcome: engine.Fails, Witness: witness},
		"Warning: it would take too long":            {Outcome: engine.Undecided},
	} {
		r := holdingFor(t)
		r.Result.Inputs = inputs
		first, rest := inTwoParts(t, report.Printer{}, r)
		require.True(t, strings.HasSuffix(first, "Looking for inputs that the implementation lacks...\n"), first)
		require.NotContains(t, first, "Warning")
		require.True(t, strings.HasPrefix(strings.TrimSpace(rest), want), rest)
	}
}

package engine_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func readRequired(t *testing.T, text string) *models.Behaviour {
	t.Helper()
	_, b, err := new(format.Reader).ModelFrom("m.iofts", strings.NewReader(text))
	require.NoError(t, err)
	return b
}

func TestLintAtALimitClaimsOnlyWhatItHasFound(t *testing.T) {
	b := readRequired(t, `features fast, slow, other
		var n : 0..40 = 0
		initial s
		s -> s : ?tick [n < 40] / n := n + 1
		s -> s : !ring [fast & n == 1 | slow & n == 39]
		never !ring
		always n < 40
		never !ring [n == 20]`)
	seen := map[string]bool{}
	for polls := 0; !seen["finished"]; polls += 1 + polls/20 {
		f, err := engine.Lint(endingAfter(t, polls), b, engine.LintOptions{})
		if err != nil {
			require.ErrorIs(t, err, context.Canceled)
		}
		if f == nil {
			require.Error(t, err)
			continue
		}
		ring, deep, met := f.Requirements[0], f.Requirements[1], f.Requirements[2]
		require.NotEqual(t, engine.Holds, ring.Outcome)
		require.NotEqual(t, engine.Holds, deep.Outcome)
		require.NotEqual(t, engine.Fails, met.Outcome)
		switch v := ring.Violation; {
		case v == nil:
			seen["undecided"] = true
		case v.AtMost != nil:
			seen["some products"] = true
			require.Contains(t, []string{"fast", "fast | slow"}, v.Products.String())
		default:
			require.Equal(t, "fast | slow", v.Products.String())
		}
		if err == nil {
			seen["finished"] = true
			require.False(t, f.Unfinished)
			require.Equal(t, engine.Holds, met.Outcome)
			require.Equal(t, "?tick !ring", ring.Violation.Trace.String())
			require.Len(t, deep.Violation.Trace, 40)
		}
	}
	require.Len(t, seen, 3)
}

// The fault is outside the cone of the requirement, which is settled first.
func TestNoRequirementHoldsBeforeTheRangesAreChecked(t *testing.T) {
	b := readRequired(t, `var n : 0..99 = 0
		var on : bool = false
		initial s
		s -> s : ?tick / n := n + 1
		always !on`)
	sawVerdict := false
	for polls := 0; ; polls++ {
		f, err := engine.Lint(endingAfter(t, polls), b, engine.LintOptions{})
		if !errors.Is(err, context.Canceled) {
			require.ErrorContains(t, err, "out of its range")
			break
		}
		if f != nil {
			sawVerdict = true
			require.Equal(t, engine.Undecided, f.Requirements[0].Outcome)
		}
	}
	require.True(t, sawVerdict)
}

func TestAFaultInARequirementIsAnErrorWhereItIsRead(t *testing.T) {
	const model = `features low
		var n : 0..30 = 30
		initial s
		s -> s : ?down [n > 1 | low & n > 0] / n := n - 1
		s -> s : !show [n > 0]
		`
	lint := func(requirement string, scope ...string) (*engine.Findings, error) {
		options := engine.LintOptions{Scope: engine.Scope{Where: where(scope...)}}
		return engine.Lint(t.Context(), readRequired(t, model+requirement), options)
	}
	// Every product has violated it long before one comes to the fault.
	_, err := lint("always 30 % n == 0")
	require.ErrorContains(t, err, "m.iofts:6:")
	require.ErrorContains(t, err, "by zero, on the trace"+strings.Repeat(" ?down", 30)+", in the product low")

	for requirement, scope := range map[string]string{
		"always 30 % n == 0":          "!low",
		"always n > 0 => 30 % n == 0": "true",
		"never !show [30 % n > 0]":    "true",
	} {
		f, err := lint(requirement, scope)
		require.NoError(t, err, requirement)
		require.Equal(t, engine.Fails, f.Requirements[0].Outcome, requirement)
	}
}

package runner_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

func ringing(step func(input string) []string) runner.Target {
	return runner.Func(func(models.Product) int { return 0 }, func(_ int, input string) []string { return step(input) })
}

func TestAPanicOfAFuncIsACrash(t *testing.T) {
	r := runOne(t, bell, "?press !ring", ringing(func(string) []string { panic("cracked") }))
	require.Equal(t, "fail ?press", r.Verdict.String()+" "+r.Trace.String())
	require.Equal(t, "the program crashed: panic: cracked", r.Reason)
	require.Regexp(t, `^(.*\n\t.*/func_test.go:\d+\n)+$`, r.Stderr)
	require.Equal(t, []string{"> press"}, transcriptOf(r))
}

func TestAFuncMayHaveAHarness(t *testing.T) {
	target, err := ringing(func(input string) []string {
		if input == "login" {
			return []string{"log: in", "TOKEN hunter2"}
		}
		return map[string][]string{"read()": {"denied"}, "read(hunter2)": {"gold"}}[input]
	}).WithHarness(model(t, vault), runner.HarnessOptions{
		Remember: []string{"token"},
		Ignore:   []string{"log: .*"},
		Inputs:   map[string]string{"read": "read({token})"},
		Outputs:  map[string]string{"token": `TOKEN (?P<token>\w+)`},
	})
	require.NoError(t, err)
	require.Equal(t, runner.Pass, runOne(t, vault, "?read !denied ?login !token ?read !gold", target).Verdict)
}

// A flawedBell is a source and its own session, whose methods return the errors that it has.
type flawedBell struct {
	start, step, close error
	open               atomic.Int64
}

func (b *flawedBell) Start(context.Context, models.Product) (runner.Session, error) {
	if b.start == nil {
		b.open.Add(1)
	}
	return b, b.start
}

func (b *flawedBell) Step(string) ([]string, error) { return []string{"ring"}, b.step }

func (b *flawedBell) Close() error {
	b.open.Add(-1)
	return b.close
}

func TestAnErrorOfASourceFailsItsProduct(t *testing.T) {
	flaw := errors.New("flaw")
	for want, source := range map[string]*flawedBell{
		"":                              {},
		"the start failed: flaw":        {start: flaw},
		"the program crashed: flaw":     {step: flaw},
		"the program crashed: flaw too": {close: errors.New("flaw too")},
	} {
		options := runner.Options{Tests: traces(t, "?press !ring", "?press !ring"), Jobs: 2}
		report, err := runner.Run(t.Context(), model(t, bell), runner.Target{Source: source}, options)
		require.NoError(t, err)
		reason := report.Broken
		if reason == "" {
			reason = report.Results[0].Reason
		}
		require.Equal(t, want, reason)
		require.Equal(t, want == "", report.Outcome() == engine.Holds)
		require.Zero(t, source.open.Load())
	}
}

func TestAFuncClosesAnInstanceThatCanBe(t *testing.T) {
	instance := &flawedBell{}
	target := runner.Func(
		func(models.Product) *flawedBell { return instance },
		func(*flawedBell, string) []string { return []string{"ring"} },
	)
	require.Equal(t, runner.Pass, runOne(t, bell, "?press !ring", target).Verdict)
	require.EqualValues(t, -1, instance.open.Load())
}

func TestASourceExcludesACommand(t *testing.T) {
	target := runner.Target{Source: &flawedBell{}, Command: []string{"bell"}}
	_, err := runner.Run(t.Context(), model(t, bell), target, runner.Options{})
	require.ErrorContains(t, err, "a target with a Source can have no command")
}

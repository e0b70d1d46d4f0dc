package bench

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
)

func TestTheCorrectLiftTakesEveryInputAndEscapesTheCriterion(t *testing.T) {
	c := liftCase(MinSize)
	options := engine.CheckOptions{Properties: []engine.Property{engine.Full}}
	report, err := engine.Check(t.Context(), c.Spec, c.Correct, options)
	require.NoError(t, err)
	require.Equal(t, engine.Holds, report.Outcome())
	require.NotEqual(t, engine.Fails, report.Inputs.Outcome)
	require.NotEmpty(t, report.Criterion.Differences)
}

func TestTheTestedLiftDoesNotShowTheFault(t *testing.T) {
	c := liftCase(MinSize)
	options := engine.CheckOptions{Tested: c.Tested, Properties: []engine.Property{engine.Old}}
	report, err := engine.Check(t.Context(), c.Spec, c.Faulty, options)
	require.NoError(t, err)
	require.Equal(t, engine.Holds, report.Outcome())
}

// BenchmarkLiftRequirements times lint beside conform. The requirements hold, so every state must be looked at.
func BenchmarkLiftRequirements(b *testing.B) {
	const floors = 4
	c := liftCase(floors)
	b.Run("lint", func(b *testing.B) {
		for b.Loop() {
			verdicts := must(engine.Lint(b.Context(), c.Spec, engine.LintOptions{})).Requirements
			require.Equal(b, engine.Holds, verdicts[len(verdicts)-1].Outcome)
		}
	})
	b.Run("conform", func(b *testing.B) {
		options := engine.CheckOptions{Properties: []engine.Property{engine.Full}}
		for b.Loop() {
			must(engine.Check(b.Context(), c.Spec, c.Correct, options))
		}
	})
}

package bench

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
)

var update = flag.Bool("update", false, "write the lift of the examples from the templates")

func TestTheLiftOfTheExamplesIsThatOfTheFamily(t *testing.T) {
	spec, correct, latent := liftTexts(3)
	for name, want := range map[string]string{"lift": spec, "lift-correct": correct, "lift-latent": latent} {
		path := filepath.Join("..", "models", "examples", name+".iofts")
		if *update {
			require.NoError(t, os.WriteFile(path, []byte(want), 0o666))
		}
		got, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, want, string(got), "go test ./bench -run Examples -update")
	}
}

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

// BenchmarkLiftRequirements times lint beside conform. The requirement holds, so every state must be looked at.
func BenchmarkLiftRequirements(b *testing.B) {
	const floors = 4
	spec, correct, _ := liftTexts(floors)
	b.Run("lint", func(b *testing.B) {
		model := readGenerated(spec + "never !reached after !opened until !closed\n")
		for b.Loop() {
			verdicts := must(engine.Lint(b.Context(), model, engine.LintOptions{})).Requirements
			require.Equal(b, engine.Holds, verdicts[len(verdicts)-1].Outcome)
		}
	})
	b.Run("conform", func(b *testing.B) {
		model, impl := readGenerated(spec), readGenerated(correct)
		options := engine.CheckOptions{Properties: []engine.Property{engine.Full}}
		for b.Loop() {
			must(engine.Check(b.Context(), model, impl, options))
		}
	})
}

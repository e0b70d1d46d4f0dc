package cache

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/learner"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

func readModel(t testing.TB) *models.Behaviour {
	b, err := new(format.Reader).Behaviour("cache.iofts")
	require.NoError(t, err)
	return b
}

var (
	lru = models.Product{"lru"}
	// forgetful ignores that feature.
	forgetful = runner.Func(func(models.Product) *Cache { return start(nil) }, step)
)

func TestACacheThatIgnoresAFeatureFails(t *testing.T) {
	report, err := runner.Run(t.Context(), readModel(t), forgetful, runner.Options{Product: lru})
	require.NoError(t, err)
	require.Equal(t, engine.Fails, report.Outcome())
}

func TestACacheIsLearnedAndChecked(t *testing.T) {
	options := learner.Options{Products: []models.Product{lru}}
	for want, target := range map[engine.Outcome]runner.Target{
		engine.Holds: runner.Func(start, step),
		engine.Fails: forgetful,
	} {
		_, report, err := learner.Check(t.Context(), readModel(t), target, options, engine.Full)
		require.NoError(t, err)
		require.Equal(t, want, report.Verdicts[engine.Full].Outcome)
	}
}

// BenchmarkCache times random walks on one core, with all that the runner does for them.
func BenchmarkCache(b *testing.B) {
	model := readModel(b)
	inputs := 0
	target := runner.Func(start, func(c *Cache, input string) []string {
		inputs++
		return step(c, input)
	})
	for b.Loop() {
		options := runner.Options{Product: lru, Walks: 2000, WalkLength: 200, WalkRoom: 1}
		report, err := runner.Run(b.Context(), model, target, options)
		require.NoError(b, err)
		require.Equal(b, engine.Holds, report.Outcome())
	}
	b.ReportMetric(float64(inputs)/b.Elapsed().Seconds(), "inputs/s")
}

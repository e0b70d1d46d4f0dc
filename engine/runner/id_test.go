package runner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
	"spinal/models"
)

var rings = ringing(func(string) []string { return []string{"ring"} })

func TestAnIDDependsOnTheProductAndTheTraceAlone(t *testing.T) {
	ids := func(spec string, options runner.Options) (all []runner.TestID) {
		report, err := runner.Run(t.Context(), model(t, spec), rings, options)
		require.NoError(t, err)
		for _, r := range report.Results {
			all = append(all, r.ID)
		}
		return all
	}
	tests := traces(t, "?press !ring", "?press !ring delta")
	first := ids(bells, runner.Options{Product: models.Product{"a", "b"}, Tests: tests})
	require.Equal(t, []runner.TestID{"4ae0387db2fcab04", "cc9a58e862cf8269"}, first, "records have these")

	const reordered = "features c, b, a\nconstraint a => b\n" + bell + "\nidle -> idle : ?other"
	later := runner.Options{Product: models.Product{"a"}, Tests: []models.Trace{tests[1], tests[0]}, Walks: 3}
	all := ids(reordered, later)
	require.Equal(t, []runner.TestID{first[1], first[0]}, all[:2])
	require.Equal(t, all, ids(reordered, later))

	all = append(all, ids(bells, runner.Options{Product: models.Product{"a"}, Tests: tests})...)
	distinct := map[runner.TestID]bool{}
	for _, id := range all {
		distinct[id] = true
	}
	require.Len(t, distinct, 7)
}

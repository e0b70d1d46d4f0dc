package format

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func TestAHeaderMayCountTheShownVariables(t *testing.T) {
	all := []models.FeatureID{0, 1, 2, 3}
	for start, want := range map[string][]models.FeatureID{
		"c t pmc\np cnf 4 1 2\nc p show 2 4 0":      {1, 3},
		"p cnf 4 1 2\nc p show 4 0\nc p show 2 4 0": {1, 3},
		"c ind 3 0\np cnf 4 1 1":                    {2},
		"vp 1 3 0\np pcnf 4 1 2":                    {0, 2},
		"p cnf 4 1 0\nc t pmc\nc p show 0":          {},
		"p cnf 4 1 4\nc t pmc":                      all,
		"p cnf 4 1 0\nc t mc":                       all,
	} {
		m, warnings, err := readModel(t, "m", start+"\n1 -4 0\n")
		require.NoError(t, err, start)
		require.Empty(t, warnings, start)
		require.Equal(t, want, m.Shown(), start)
	}
}

func TestAWrongNumberOfShownVariablesIsAWarning(t *testing.T) {
	m, warnings, err := readModel(t, "m", "p cnf 4 1 3\nc p show 1 2 0\n1 -4 0\n")
	require.NoError(t, err)
	require.Equal(t, []string{"m:1:1: the header announces 3 shown variables, but the file lists 2"}, warnings)
	require.Equal(t, []models.FeatureID{0, 1}, m.Shown())
}

func TestAHeaderThatCannotBeCountedIsRefused(t *testing.T) {
	for start, want := range map[string]string{
		"p cnf 4 1 2":                         "m:1:1: this line announces a projection",
		"p cnf 4 1 0\nc t pmc":                "m:2:1: this line announces a projection",
		"p cnf 4 1 -4":                        `m:1:1: expected the number of shown variables or the end of the header`,
		"p cnf 4 1 1 0":                       "m:1:1: expected a header",
		"p cnf 4 1 1\nc t pwmc\nc p show 1 0": "m:2:1: weights are not supported",
		"p cnf 4 1 4\nc p weight -2 1/3 0":    "m:2:1: weights are not supported",
		"w 2 0.3\np cnf 4 1":                  "m:1:1: weights are not supported",
		"p wcnf 4 1 10":                       "m:1:1: weights are not supported",
	} {
		_, _, err := readModel(t, "m", start+"\n1 -4 0\n")
		require.ErrorContains(t, err, want, start)
	}
}

package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func TestASampleOfSomeOptionsOfACacheKeepsTheOthers(t *testing.T) {
	for _, value := range []string{"ON", "OFF"} {
		cache := "A:BOOL=OFF\nB:BOOL=OFF\nNEEDED:BOOL=OFF\nFREE:BOOL=" + value + "\n"
		model, _, err := new(format.Reader).ModelFrom("CMakeCache.txt", strings.NewReader(cache))
		require.NoError(t, err)
		rule, err := format.ParseFormulaOn(model, "A => NEEDED", "--where")
		require.NoError(t, err)
		model, err = model.Only("A", "B")
		require.NoError(t, err)
		m, err := engine.Prepare(model)
		require.NoError(t, err)
		sample, err := m.Sample(t.Context(), engine.SampleOptions{Wise: 2}, rule)
		require.NoError(t, err)
		for product := range sample.Products() {
			has := func(name models.FeatureName) bool { return slices.Contains(product, name) }
			require.Equal(t, has("A"), has("NEEDED"))
			require.Equal(t, value == "ON", has("FREE"))
		}
	}
}

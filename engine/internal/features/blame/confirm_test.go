package blame

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
	"spinal/sat"
)

func expecting(probes []probe, outcome models.Outcome) (products []literalSet) {
	for _, p := range probes {
		if p.expected == outcome {
			products = append(products, p.product)
		}
	}
	return products
}

func TestACandidateIsRunWithOtherFeaturesAndInParts(t *testing.T) {
	c := chooserAfter(t, 5, func(sat.Var) bool { return false })
	a, b := sat.Var(0).Is(true), sat.Var(1).Is(true)
	probes := c.confirm(explanation{{a, b}})

	failing := slices.Concat(c.failed, expecting(probes, models.Fail))
	require.Empty(t, lacking(failing, Interaction{a, b}))
	for _, others := range interactionsAmong(slices.Collect(c.named.all())[4:], pair) {
		require.NotZero(t, countHaving(failing, others), others)
	}

	example := smallest(failing)
	require.Equal(t, 2, example.selected())
	passing := expecting(probes, models.Pass)
	for _, i := range interactionsAmong(slices.Collect(example.all()), MaxSize) {
		require.Equal(t, setOf(5, i...).hasAll(Interaction{a, b}), countHaving(passing, i) == 0, i)
	}
}

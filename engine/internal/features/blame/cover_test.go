package blame

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/sat"
)

func TestPairsThatOnlyFailedAreCoveredWithoutTheCause(t *testing.T) {
	c := chooserAfter(t, 8, func(v sat.Var) bool { return v > 4 })
	cause := Interaction{sat.Var(0).Is(true), sat.Var(1).Is(true)}
	products := c.reveal([]Interaction{cause})

	require.Len(t, products, 2) // each lacks one feature of the cause
	for _, i := range interactionsAmong(slices.Collect(c.failed[0].all()), pair) {
		require.Equal(t, slices.Equal(i, cause), countHaving(slices.Concat(c.passed, products), i) == 0, i)
	}
}

package plan

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/behaviour/system"
	"spinal/internal/seeded"
)

func TestWithoutTimeToSearchAChoiceIsNoWorseThanThePreviousOne(t *testing.T) {
	gains := 0
	seeded.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		s, goals := p.sets(t.Context())
		smallest, _ := Cover(t.Context(), s, goals)
		c := &chooser{Spec: &Spec{System: &system.System{Space: s}}}
		for _, products := range goals {
			c.Conditions = append(c.Conditions, Condition{Products: products})
		}

		products, _ := c.cover(smallest)
		p.requireCover(t, products)
		require.Len(t, products, len(smallest))
		if afresh, _ := c.cover(nil); len(afresh) > len(smallest) {
			gains++
		}
	})
	require.NotZero(t, gains, "every greedy cover was the smallest")
}

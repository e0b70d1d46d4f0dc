package blame

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/featuretest"
	"spinal/sat"
)

// chooserAfter has free features, and has seen the product with all of them fail.
func chooserAfter(t *testing.T, features int, passed ...func(sat.Var) bool) *chooser {
	s := newSpace(t.Context(), analysis.Encode(featuretest.FlatModel(features)))
	e := evidence{failed: []literalSet{s.productWith(func(sat.Var) bool { return true })}}
	for _, isOn := range passed {
		e.passed = append(e.passed, s.productWith(isOn))
	}
	return s.newChooser(t.Context(), e, MaxSize, 0)
}

func TestAProductHasAboutHalfOfTheCandidates(t *testing.T) {
	const half = 30
	c := chooserAfter(t, 2*half, func(v sat.Var) bool { return v < half }, func(v sat.Var) bool { return v >= half })
	s := c.shortlistOf(c.failed)
	require.Equal(t, half*half, s.count)

	product := c.halve(s, nil)
	kept := 0
	for i := range (query{among: c.failed[0], size: 2, absentFrom: c.passed}).interactions(t.Context()) {
		if product.hasAll(i) {
			kept++
		}
	}
	require.InDelta(t, s.count/2, kept, 0.1*float64(s.count))
}

func TestOneCandidateIsNotHalved(t *testing.T) {
	c := chooserAfter(t, 5, func(v sat.Var) bool { return v != 3 })
	s := c.shortlistOf(c.failed)
	require.Equal(t, Interaction{sat.Var(3).Is(true)}, s.best)
	require.Nil(t, c.halve(s, nil))
}

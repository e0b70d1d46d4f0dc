package sets

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

func TestTheSetOfAComparison(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := featuretest.FlatModel(6)
		g.Price(m)
		c := g.Comparison(m)
		s := New(t.Context(), m, m.Shown())
		set := s.Of(c.Formula)
		for _, p := range featuretest.ProductsOf(m) {
			var literals []*models.Formula
			for f, feature := range m.Features {
				l := models.Selected(feature.Name)
				if !p.Has(models.FeatureID(f)) {
					l = models.Not(l)
				}
				literals = append(literals, l)
			}
			require.Equal(t, p.Satisfies(m, c.Formula), s.Possible(s.And(set, s.Of(models.And(literals...)))))
		}
	})
}

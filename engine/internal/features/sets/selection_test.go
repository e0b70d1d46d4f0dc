package sets

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// randomConfiguration turns a few features on and a few off.
func randomConfiguration(g featuretest.Generator, m *models.FeatureModel) (c models.Configuration) {
	for _, f := range g.SomeFeatures(m, g.IntN(4)) {
		if g.OneIn(2) {
			c.Selected = append(c.Selected, m.Features[f].Name)
		} else {
			c.Deselected = append(c.Deselected, m.Features[f].Name)
		}
	}
	return c
}

// standsFor returns the valid products that a configuration stands for.
func (s sample) standsFor(c models.Configuration) []featuretest.Selection {
	on := featuretest.SelectionOf(s.model, c.Selected)
	off := featuretest.SelectionOf(s.model, c.Deselected)
	matching := featuretest.Those(s.products, func(p featuretest.Selection) bool { return p&on == on && p&off == 0 })
	for _, f := range s.guarding {
		if slices.ContainsFunc(matching, func(p featuretest.Selection) bool { return !p.Has(f) }) {
			off = off.With(f)
		}
	}
	return featuretest.Those(matching, func(p featuretest.Selection) bool { return p&off == 0 })
}

func TestSelectorAgainstBruteForce(t *testing.T) {
	const configurations = 20
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		s := randomSample(g)
		selector := NewSelector(t.Context(), s.model, s.guarding)
		for range configurations {
			c := randomConfiguration(g, s.model)
			want := s.standsFor(c)
			require.Equal(t, want, s.satisfying(selector.Formula(c)))

			var product models.Product
			err := halt.Try(func() { product = selector.Product(c, "it") })
			if len(want) == 0 {
				require.ErrorContains(t, err, "it is not valid: no product satisfies ")
				continue
			}
			require.NoError(t, err)
			values := valuationOf(want[0], s.guarding)
			require.Equal(t, values, selector.Valuation(c, "it"))

			// The list of features alone behaves as the whole configuration does.
			require.Subset(t, product, c.Selected)
			require.Len(t, slices.Compact(slices.Sorted(slices.Values(product))), len(product))
			listed := s.standsFor(models.Configuration{Selected: product})
			require.Subset(t, listed, want)
			require.Equal(t, values, valuationOf(listed[0], s.guarding))
		}
	})
}

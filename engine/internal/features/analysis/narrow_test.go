package analysis

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// renamed gives own some features of m, in another order, and returns what each is in m.
func renamed(g featuretest.Generator, own, m *models.FeatureModel) (*models.FeatureModel, []models.FeatureID) {
	same := g.SomeFeatures(m, len(own.Features))
	renamed := &models.FeatureModel{Tree: own.Tree, Groups: own.Groups}
	for _, f := range same {
		renamed.Add(m.Features[f])
	}
	return renamed, same
}

func TestNarrowAgainstBruteForce(t *testing.T) {
	const ownFeatures = 4
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m, products := g.Satisfiable()
		own, same := renamed(g, g.Model(ownFeatures), m)
		g.AddRules(own, g.IntN(3))
		want := featuretest.Those(products, func(p featuretest.Selection) bool {
			var seen featuretest.Selection
			for f, inModel := range same {
				if p.Has(inModel) {
					seen = seen.With(models.FeatureID(f))
				}
			}
			return seen.IsValid(own)
		})

		narrowed, rules := Narrow(t.Context(), m, own)
		require.ElementsMatch(t, want, featuretest.ProductsOf(narrowed))
		require.Equal(t, len(want) < len(products), len(rules) > 0)
		if slices.ContainsFunc(rules, func(c models.Constraint) bool { return c.Formula == nil }) {
			return
		}
		require.ElementsMatch(t, want, featuretest.ProductsOf(m.With(rules...)))
		for _, rule := range rules {
			left := featuretest.ProductsOf(m.With(rule))
			require.Less(t, len(left), len(products), "%s rules nothing out", rule.Formula)
		}
	})
}

func TestNarrowRefusesAFeatureThatTheModelLacks(t *testing.T) {
	own := featuretest.FlatModel(3)
	own.Constraints = []models.Constraint{{Formula: models.Selected("F2")}}
	err := halt.Try(func() { Narrow(t.Context(), featuretest.FlatModel(2), own) })
	require.ErrorContains(t, err, "unknown feature F2")
}

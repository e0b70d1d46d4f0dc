package sets

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// renamed gives own some features of m, in another order, and returns what each is in m.
func (g generator) renamed(own, m *models.FeatureModel) (*models.FeatureModel, []models.FeatureID) {
	same := g.someFeatures(m, len(own.Features))
	renamed := &models.FeatureModel{Tree: own.Tree, Groups: own.Groups}
	for _, f := range same {
		renamed.Add(m.Features[f])
	}
	return renamed, same
}

func TestNarrowAgainstBruteForce(t *testing.T) {
	const ownFeatures = 4
	forRandomCases(t, func(t *rapid.T, g generator) {
		s := g.sample()
		own, same := g.renamed(g.model(ownFeatures), s.model)
		g.addRules(own, g.IntN(3))
		want := those(s.products, func(p selection) bool {
			var seen selection
			for f, inModel := range same {
				if p.has(inModel) {
					seen = seen.with(models.FeatureID(f))
				}
			}
			return seen.isValid(own)
		})

		narrowed, rules := Narrow(t.Context(), s.model, own)
		require.ElementsMatch(t, want, productsOf(narrowed))
		require.Equal(t, len(want) < len(s.products), len(rules) > 0)
		if slices.ContainsFunc(rules, func(c models.Constraint) bool { return c.Formula == nil }) {
			return
		}
		require.ElementsMatch(t, want, productsOf(s.model.With(rules...)))
		for _, rule := range rules {
			require.Less(t, len(s.satisfying(rule.Formula)), len(s.products), "%s rules nothing out", rule.Formula)
		}
	})
}

func TestNarrowRefusesAFeatureThatTheModelLacks(t *testing.T) {
	own := flatModel(3)
	own.Constraints = []models.Constraint{{Formula: models.Selected("F2")}}
	err := halt.Try(func() { Narrow(t.Context(), flatModel(2), own) })
	require.ErrorContains(t, err, "unknown feature F2")
}

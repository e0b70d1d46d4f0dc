package analysis

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/internal/cnf"
	"spinal/models"
)

func TestLoosenedGroupsKeepTheSelections(t *testing.T) {
	changed := 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		whole := g.Tree(10)
		whole.Groups[0].Kind = models.Cardinality
		g.AddRules(whole, g.IntN(2))
		var names []models.FeatureName
		var mask featuretest.Selection
		for _, f := range g.SomeFeatures(whole, 3) {
			names = append(names, whole.Features[f].Name)
			mask = mask.With(f)
		}
		m, err := whole.Only(names...)
		require.NoError(t, err)
		where := models.Constraint{Formula: g.Formula(m, g.SomeFeatures(m, 1), 1)}
		selectionsOf := func(m *models.FeatureModel) map[featuretest.Selection]bool {
			selections := map[featuretest.Selection]bool{}
			for _, p := range featuretest.ProductsOf(m.With(where)) {
				selections[p&mask] = true
			}
			return selections
		}

		e := Encode(m).Given(where)
		e.sums = []cnf.Sum{{}} // as if a group were wide
		loose := e.loosened()
		require.Equal(t, selectionsOf(m), selectionsOf(loose.Model))
		require.Equal(t, e.given, loose.given)
		if len(loose.Model.Groups) > len(m.Groups) {
			changed++
		}
	})
	require.Positive(t, changed)
}

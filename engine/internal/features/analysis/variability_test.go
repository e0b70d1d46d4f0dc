package analysis

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

func variabilitiesOf(m *models.FeatureModel, products []featuretest.Selection) []Variability {
	all := make([]Variability, len(m.Features))
	for f := range models.FeatureID(len(all)) {
		all[f].On = slices.ContainsFunc(products, func(p featuretest.Selection) bool { return p.Has(f) })
		all[f].Off = slices.ContainsFunc(products, func(p featuretest.Selection) bool { return !p.Has(f) })
	}
	for _, g := range m.Groups {
		for _, f := range g.Members {
			leftOut := slices.ContainsFunc(products, func(p featuretest.Selection) bool {
				return p.Has(g.Parent) && !p.Has(f)
			})
			if g.LooksOptional() && all[f].On && !leftOut {
				all[f].Forced = true
				all[f].Parent = g.Parent
			}
		}
	}
	return all
}

// meaningful clears what means nothing for a dead feature.
func meaningful(v Variability) Variability {
	if !v.On {
		return Variability{Off: v.Off}
	}
	return v
}

func TestVariabilityAgainstBruteForce(t *testing.T) {
	const (
		modelsPerCase = 10
		features      = 12
	)
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		for range modelsPerCase {
			m := g.Model(features)
			var given []models.Constraint
			for range g.IntN(3) {
				given = append(given, models.Constraint{Formula: g.Formula(m, g.SomeFeatures(m, 2), g.IntN(3))})
			}
			encoding := Encode(m).Given(given...)
			products := featuretest.ProductsOf(m.With(given...))
			all, ok := encoding.Variabilities(t.Context())
			require.Equal(t, len(products) > 0, ok)
			if !ok {
				continue
			}
			searched, _ := encoding.variabilities(t.Context(), 0)
			for f, want := range variabilitiesOf(m, products) {
				require.Equal(t, want, meaningful(searched[f]), "F%d with local search", f)
				require.Equal(t, want, meaningful(all[f]), "F%d among all", f)
				alone, _ := encoding.Variability(t.Context(), models.FeatureID(f))
				require.Equal(t, want, meaningful(alone), "F%d alone", f)
			}
		}
	})
}

func TestGroupsThatAreNoTreeSettleNothingByStructure(t *testing.T) {
	m := featuretest.FlatModel(3)
	m.Tree = true
	m.Groups = []models.Group{
		{Kind: models.Optional, Parent: 0, Members: []models.FeatureID{1, 2}},
		{Kind: models.Mandatory, Parent: 1, Members: []models.FeatureID{2}},
	}
	m.Constraints = []models.Constraint{{Formula: models.Selected("F2")}}
	all, ok := Encode(m).Variabilities(t.Context())
	require.True(t, ok)
	require.Equal(t, variabilitiesOf(m, featuretest.ProductsOf(m)), all)
}

func TestLocalSearchLeavesTheSolverNothingOfAnAlternativeGroup(t *testing.T) {
	const members = 2000
	m := featuretest.FlatModel(1 + members)
	m.Tree = true
	m.Groups = []models.Group{{Kind: models.Alternative}}
	asked := make([]bool, len(m.Features))
	for f := models.FeatureID(1); f <= members; f++ {
		m.Groups[0].Members = append(m.Groups[0].Members, f)
		asked[f] = true
	}
	open := questionsOn(asked)
	open.dropRefuted(t.Context(), m, Clauses(m))
	require.NotContains(t, open.fixed, true)
	require.NotContains(t, open.forced, true)
}

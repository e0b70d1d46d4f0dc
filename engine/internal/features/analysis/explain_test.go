package analysis

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

// keeping returns a model without a tree with just the constraints and clauses on the given lines.
func keeping(m *models.FeatureModel, lines []int) *models.FeatureModel {
	kept := featuretest.FlatModel(len(m.Features))
	for _, c := range m.Constraints {
		if slices.Contains(lines, c.Position.Line) {
			kept.Constraints = append(kept.Constraints, c)
		}
	}
	for i, clause := range slices.Collect(m.Clauses.All()) {
		if slices.Contains(lines, int(m.Clauses.Lines[i])) {
			kept.Constraints = append(kept.Constraints, models.Constraint{Formula: m.ClauseFormula(clause)})
		}
	}
	return kept
}

// The rules of a tree are explained in the tests of package engine.
func TestExplainAgainstBruteForce(t *testing.T) {
	const (
		features = 5
		rules    = 8
	)
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := featuretest.FlatModel(features)
		g.AddRules(m, rules)
		given := models.Constraint{Formula: g.Formula(m, g.SomeFeatures(m, features), 3)}
		reasons, impossible := Explain(t.Context(), m, given)
		require.Equal(t, len(featuretest.ProductsOf(m.With(given))) == 0, impossible)
		if !impossible {
			require.Empty(t, reasons)
			return
		}
		var lines []int
		for _, r := range reasons {
			lines = append(lines, r.Position.Line)
		}
		require.IsIncreasing(t, lines)
		require.Empty(t, featuretest.ProductsOf(keeping(m, lines).With(given)))
		for i, line := range lines {
			others := slices.Concat(lines[:i], lines[i+1:])
			require.NotEmpty(t, featuretest.ProductsOf(keeping(m, others).With(given)), "line %d is not needed", line)
		}
	})
}

func TestARefusalFitsOnAScreen(t *testing.T) {
	long := Reason{Position: models.Position{File: "m", Line: 1}, Text: strings.Repeat("é", 500)}
	lines := strings.Split(Forbidden(models.Position{}, "no", slices.Repeat([]Reason{long}, 20)).Error(), "\n")
	require.Len(t, lines, 14)
	require.Equal(t, "no, because of:", lines[0])
	require.Equal(t, "m:1: "+strings.Repeat("é", 120)+"...", lines[1])
	require.Equal(t, "and 8 more rules", lines[13])
}

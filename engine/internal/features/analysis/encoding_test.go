package analysis

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

// The formulas are deep, so that the model and each question have auxiliary variables of their own.
func TestGivenConstraintsKeepOneSolutionForEachProduct(t *testing.T) {
	const (
		features  = 7
		depth     = 4
		questions = 2
	)
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := featuretest.FlatModel(features)
		deep := func() models.Constraint {
			return models.Constraint{Formula: g.Formula(m, g.SomeFeatures(m, features), depth)}
		}
		m = m.With(deep())
		encoding := Encode(m)
		for range questions {
			given := deep()
			encoding = encoding.Given(given)
			m = m.With(given)
			n, err := encoding.Count(t.Context())
			require.NoError(t, err)
			require.EqualValues(t, len(featuretest.ProductsOf(m)), n.Int64())
		}
	})
}

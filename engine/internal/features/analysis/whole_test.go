package analysis

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/internal/count"
	"spinal/models"
)

func TestTheWholeOfANarrowedCountAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := g.Model(8)
		require.Nil(t, Encode(m).whole())
		countOfWhole := func(e *Encoding) int {
			w := e.whole()
			n, err := count.Solutions(t.Context(), w.Clauses, count.Options{Hidden: w.Hidden})
			require.NoError(t, err)
			return int(n.Int64())
		}
		products := featuretest.ProductsOf(m)
		where := models.Constraint{Formula: g.Formula(m, g.SomeFeatures(m, 4), 3)}
		require.Equal(t, len(products), countOfWhole(Encode(m).Given(where).Given(where)))

		firstTwo, err := m.Only(m.Features[0].Name, m.Features[1].Name)
		require.NoError(t, err)
		require.Equal(t, len(products), countOfWhole(Encode(firstTwo)))
		selections := map[[2]bool]bool{}
		for _, p := range products {
			selections[[2]bool{p.Has(0), p.Has(1)}] = true
		}
		require.Equal(t, len(selections), countOfWhole(Encode(firstTwo).Given(where)))
	})
}

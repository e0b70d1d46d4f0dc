package optimise

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/featuretest"
	"spinal/sat"
)

func TestRegretsDifferFromTheSumByAConstant(t *testing.T) {
	const features = 9
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := g.Tree(features)
		formula := analysis.Clauses(m)
		prices := make([]int64, features)
		costs := make([]*big.Int, features)
		for f := range prices {
			prices[f] = g.Int64N(21) - 10
			costs[f] = big.NewInt(prices[f])
		}
		objective := LeastSum(m, formula, costs)
		solver := sat.NewSolver(formula)
		differences := map[int64]bool{}
		for _, product := range featuretest.ProductsOf(m) {
			var literals []sat.Lit
			var difference int64
			for _, f := range m.Shown() {
				literals = append(literals, sat.Var(f).Is(product.Has(f)))
				if product.Has(f) {
					difference += prices[f]
				}
			}
			found, err := solver.Solve(t.Context(), literals...)
			require.True(t, found && err == nil)
			for _, wish := range objective {
				require.Positive(t, wish.Cost.Sign())
				if !solver.Value(wish.Literal) {
					difference -= wish.Cost.Int64()
				}
			}
			differences[difference] = true
		}
		require.LessOrEqual(t, len(differences), 1)
	})
}

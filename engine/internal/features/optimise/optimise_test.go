package optimise

import (
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/featuretest"
	"spinal/models"
	"spinal/sat"
)

// randomProblem has many clauses of positive literals, against wishes that are mostly negative, so that cores overlap.
func randomProblem(g featuretest.Generator) (Problem, []featuretest.Selection) {
	const features = 11
	m := g.PricedModel(features)
	if g.OneIn(2) {
		m = featuretest.FlatModel(features)
		for line := range int32(g.IntN(40)) {
			for _, f := range g.SomeFeatures(m, 2+g.IntN(4)) {
				m.Clauses.Literals = append(m.Clauses.Literals, int32(f)+1)
			}
			m.Clauses.Literals = append(m.Clauses.Literals, 0)
			m.Clauses.Lines = append(m.Clauses.Lines, line)
		}
	}
	encoding := analysis.Encode(m)
	p := Problem{Formula: encoding.Clauses, Cardinalities: encoding.Cardinalities(), SearchTime: time.Hour}
	for range 1 + g.IntN(3) {
		var objective Objective
		dearest := []int64{1, 3, 1000}[g.IntN(3)]
		for _, f := range g.SomeFeatures(m, features-g.IntN(2)*g.IntN(features+1)) {
			objective = append(objective, Wish{sat.Var(f).Is(g.OneIn(6)), big.NewInt(1 + g.Int64N(dearest))})
		}
		p.Objectives = append(p.Objectives, objective)
	}
	return p, featuretest.ProductsOf(m)
}

func (p Problem) costsOf(product featuretest.Selection) []int64 {
	costs := make([]int64, len(p.Objectives))
	for i, objective := range p.Objectives {
		for _, wish := range objective {
			if product.Has(models.FeatureID(wish.Literal.Var())) != wish.Literal.Positive() {
				costs[i] += wish.Cost.Int64()
			}
		}
	}
	return costs
}

// requireAsClaimed holds a solution to be one, and the best by the objectives that it says.
func (p Problem) requireAsClaimed(t *rapid.T, s *Solution, products []featuretest.Selection) {
	var found featuretest.Selection
	for clause := range p.Formula.Clauses() {
		require.True(t, slices.ContainsFunc(clause, s.Has))
	}
	for _, objective := range p.Objectives {
		for _, wish := range objective {
			if s.Values[wish.Literal.Var()] {
				found = found.With(models.FeatureID(wish.Literal.Var()))
			}
		}
	}
	best := slices.MinFunc(products, func(a, b featuretest.Selection) int {
		return slices.Compare(p.costsOf(a), p.costsOf(b))
	})
	require.Equal(t, p.costsOf(best)[:s.Proven], p.costsOf(found)[:s.Proven])
}

func TestCoresAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		for range 5 {
			p, products := randomProblem(g)
			p.tuning = &tuning{greedyPolls: g.IntN(2), shrinkPolls: g.IntN(2), shrinkTries: g.IntN(4)}
			p.tuning.headStart = time.Hour
			s := Best(t.Context(), p)
			require.Equal(t, len(products) == 0, s == nil)
			if s != nil {
				require.Len(t, p.Objectives, s.Proven)
				p.requireAsClaimed(t, s, products)
			}
		}
	})
}

func TestTheCircuitAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		for range 5 {
			p, products := randomProblem(g)
			p.tuning = &tuning{}
			s := p.fromCircuit(t.Context())
			require.Equal(t, len(products) == 0, s == nil)
			if s != nil {
				p.requireAsClaimed(t, s, products)
			}
		}
	})
}

func TestWithoutTimeThereIsStillASolution(t *testing.T) {
	unproven := 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		p, products := randomProblem(g)
		p.SearchTime = 0
		if s := Best(t.Context(), p); len(products) > 0 {
			p.requireAsClaimed(t, s, products)
			unproven += len(p.Objectives) - s.Proven
		}
	})
	require.Positive(t, unproven)
}

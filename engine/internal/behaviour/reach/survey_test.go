package reach_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
)

// takers returns a question about all products, and by rule the products that it has been told take it.
func takers(m reachtest.Model) (reach.Question, []bdd.Set) {
	taking := make([]bdd.Set, len(m.Rules))
	tell := func(use reach.Use, reaching bdd.Set) bool {
		taking[use.Rule] = m.Space.Or(taking[use.Rule], m.Space.And(reaching, use.Guard))
		return m.Space.Without(use.Guard, taking[use.Rule]) == bdd.Empty
	}
	return reach.Question{Within: bdd.All, Tell: tell}, taking
}

func TestSurveyAgainstBruteForce(t *testing.T) {
	reachtest.ForRandomNetworks(t, 0, func(t *testing.T, r *reachtest.Reference) reach.Shortcuts {
		m := r.Read(t)
		question, taking := takers(m)
		v := reach.NewSurvey(m.Whole(), question)
		for !v.IsComplete() {
			v.Round()
			require.Equal(t, v.Graph.Reached(), v.Reached, "between rounds, the sets are those of the graph")
		}

		want := make([]reachtest.ProductSet, len(m.Rules))
		for state, steps := range r.Leaving {
			for _, s := range steps {
				for _, use := range s.Uses {
					want[r.RuleID(use)] |= r.Reached[state] & s.Products
				}
			}
		}
		for rule, products := range taking {
			require.Equal(t, want[rule], m.Products(products, r.InScope), "rule %d", rule)
		}

		last := v.Expanded[len(v.Expanded)-1]
		product := m.Space.Pick(v.Reached[last]).Valuation
		goals := make([]bdd.Set, len(v.Reached))
		goals[last] = bdd.All
		end, trace := v.Nearest(product, func(n graph.Node) bool { return n == last })
		require.Equal(t, last, end)
		require.Equal(t, v.Graph.Walk(graph.Root, product, goals).Labels(), trace)
		return 0
	})
}

// statesUntilLastRule returns how many states a survey expands before some product takes the last rule.
func statesUntilLastRule(t *testing.T, text string) int {
	m := reachtest.Read(t, text)
	question, taking := takers(m)
	v := reach.NewSurvey(m.Whole(), question)
	for taking[len(taking)-1] == bdd.Empty {
		require.Less(t, len(v.Expanded), 10_000)
		v.Round()
	}
	return len(v.Expanded)
}

func TestSurveyWalksDownAChainBeforeItsInterleavings(t *testing.T) {
	require.LessOrEqual(t, statesUntilLastRule(t, reachtest.Chain(reachtest.Many)), 4*reachtest.Many)
}

// Each noisy component has an answer to its input. If inputs may come before those answers, over a million states
// are as near to the start as the bell.
func TestSurveyGetsDeepByWaitingForSilence(t *testing.T) {
	const counter = `var n : 0..3 = 0
		component counter
		initial s
		s -> t : ?up [n < 3] / n := n + 1
		t -> s : !counted
		s -> s : ?ring [n == 3]
		end`
	noisy := reachtest.Family(reachtest.Many, "", "a -> b : ?go#", "b -> a : !done#")
	require.Less(t, statesUntilLastRule(t, noisy+counter), 5000)
}

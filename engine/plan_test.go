package engine_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

// live has a bit for each input and output transition that the product reaches.
func live(b *models.Behaviour, p product) (mask uint64) {
	reached := project(b, p).reachable()
	for i, t := range b.Transitions {
		if t.Action != models.Tau() && reached.has(t.From) && p.satisfies(t.Guard) {
			mask |= 1 << i
		}
	}
	return mask
}

// fewest returns how many of the masks it takes to cover the open bits. Known remembers its answers.
func fewest(masks []uint64, open uint64, known map[uint64]int) int {
	if n, ok := known[open]; ok || open == 0 {
		return n
	}
	best := len(masks)
	for _, mask := range masks {
		if mask>>bits.TrailingZeros64(open)&1 == 1 {
			best = min(best, 1+fewest(masks, open&^mask, known))
		}
	}
	known[open] = best
	return best
}

// coveredBy has a bit for each transition that one of the step's tests covers.
func coveredBy(t *testing.T, b *models.Behaviour, s models.PlanStep) (mask uint64) {
	t.Helper()
	own := project(b, product(s.Product))
	for _, test := range s.Tests {
		require.NotZero(t, own.after(test...), "%s is no trace of %s", test, s.Product)
		for k, action := range test {
			states := own.after(test[:k]...)
			for i, tr := range b.Transitions {
				if tr.Action == action && states.has(tr.From) && slices.Contains(own.steps, stepOf(tr)) {
					mask |= 1 << i
				}
			}
		}
	}
	return mask
}

func requireOptimalPlan(t *testing.T, b *models.Behaviour, options engine.PlanOptions) *engine.TestPlan {
	t.Helper()
	options.SearchTime = time.Hour
	plan, err := engine.Plan(t.Context(), b, options)
	require.NoError(t, err)

	faulty := faultyForms{b}
	faulty.requireNoticing(t, plan, options)
	require.Empty(t, plan.Undecided)

	var masks []uint64
	var open uint64
	products := productsOf(b.Products().With(options.Where...))
	for _, p := range products {
		mask := live(b, p) | faulty.goalsOf(p, options)
		masks = append(masks, mask)
		open |= mask
	}
	for _, p := range options.Tested {
		open &^= live(b, product(p)) | faulty.goalsOf(product(p), options)
	}
	require.Len(t, plan.Steps, fewest(masks, open, map[uint64]int{}))
	require.Equal(t, len(plan.Steps), plan.LowerBound)
	for i, s := range plan.Steps {
		require.Contains(t, products, product(s.Product))
		adds := open & live(b, product(s.Product))
		require.Equal(t, bits.OnesCount64(adds), plan.Adds[i])
		open &^= coveredBy(t, b, s)
		require.Zero(t, open&adds, "what step %d leaves uncovered", i)
	}
	return plan
}

func TestPlanAgainstBruteForce(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		options := engine.PlanOptions{Scope: c.scope, CoverageOnly: c.IntN(4) == 0}
		if c.IntN(2) == 0 {
			options.Tested = []models.Product{models.Product(c.tested)}
		}
		for _, s := range requireOptimalPlan(t, c.spec, options).Steps {
			own := project(c.spec, product(s.Product))
			for _, test := range s.Tests {
				canObserve := slices.ContainsFunc(actions, func(a models.Action) bool {
					return a.IsObservation() && own.next(own.after(test...), a) != 0
				})
				require.True(t, test[len(test)-1].IsObservation() || !canObserve, test.String())
			}
		}
	})
}

// hypergraph returns a model with an input for each feature, where random pairs and triples of
// features exclude each other.
func hypergraph(rng *rand.Rand, size int) *models.Behaviour {
	const edgeOdds = 0.4
	features := &models.FeatureModel{}
	var transitions []models.Transition
	for i := range size {
		name := fmt.Sprint("f", i)
		features.Add(models.Feature{Name: models.FeatureName(name)})
		input := models.Action{Kind: models.Input, Name: name}
		transitions = append(transitions, models.Transition{Action: input, Guard: formula(name)})
		for j := range i {
			if rng.Float64() < edgeOdds {
				third := pick(rng, i, i, rng.IntN(size))
				edge := where(fmt.Sprintf("!(f%d & f%d & f%d)", i, j, third))
				features.Constraints = append(features.Constraints, edge...)
			}
		}
	}
	return behaviour(1, features, transitions)
}

// Colouring a graph is planning for features that exclude each other along its edges. Here greedy
// covers and cliques often fall short, so the exact search is needed.
func TestPlanColoursGraphs(t *testing.T) {
	const (
		graphs = 60
		size   = 9
	)
	for seed := range uint64(graphs) {
		rng := rand.New(rand.NewPCG(seed, 0))
		requireOptimalPlan(t, hypergraph(rng, size), engine.PlanOptions{CoverageOnly: true})
	}
}

func TestPlanObservesWhereAnOutputIsWithdrawn(t *testing.T) {
	b := parse(t, `features quiet, extra
		constraint extra => quiet
		initial s0
		s0 -> s1 : ?a
		s0 -> s2 : ?a [!quiet]
		s1 -> s0 : !y
		s2 -> s0 : !x
		s0 -> s0 : ?b [extra]`)
	plan, err := engine.Plan(t.Context(), b, engine.PlanOptions{Tested: []models.Product{{}}})
	require.NoError(t, err)
	require.Equal(t, "[{quiet,extra [?a !y ?b delta] []}]", fmt.Sprint(plan.Steps))

	plan, err = engine.Plan(t.Context(), b, engine.PlanOptions{Tested: []models.Product{{}, {"quiet"}}})
	require.NoError(t, err)
	require.Equal(t, "[{quiet,extra [?b delta] []}]", fmt.Sprint(plan.Steps), "the absence of !x has been seen")
}

func TestPlanWithoutTimeToSearchIsStillAPlan(t *testing.T) {
	plan, err := engine.Plan(t.Context(), example(t, "vending"), engine.PlanOptions{SearchTime: time.Nanosecond})
	require.NoError(t, err)
	require.Len(t, plan.Steps, 2)
	require.LessOrEqual(t, plan.LowerBound, 2)
}

// Whether the fortieth input from the end was ?a takes 2^40 sets of states to tell.
func TestPlanComparesNondeterministicProductsOnlySoFar(t *testing.T) {
	text := "features f\ninitial s0\ns0 -> s0 : ?a\ns0 -> s0 : ?b\ns0 -> s1 : ?a\ns0 -> s0 : ?c [f]\n"
	for i := 1; i < 40; i++ {
		text += fmt.Sprintf("s%d -> s%d : ?a\ns%[1]d -> s%[2]d : ?b\n", i, i+1)
	}
	for _, model := range []string{text, strings.Replace(text, "initial", "component c\ninitial", 1) + "end"} {
		plan := planOf(t, model, engine.PlanOptions{Tested: []models.Product{{}}, CoverageOnly: true})
		require.Equal(t, "[{f [?c delta] []}]", fmt.Sprint(plan.Steps))
	}
}

package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/seeded"
	"spinal/models"
)

const featureCount = 3

var (
	inputA  = models.Action{Kind: models.Input, Name: "a"}
	inputB  = models.Action{Kind: models.Input, Name: "b"}
	outputX = models.Action{Kind: models.Output, Name: "x"}
	outputY = models.Action{Kind: models.Output, Name: "y"}
)

func with(feature int) *models.Formula { return models.Selected(featureName(feature)) }

func newBehaviour(states int) *models.Behaviour {
	features, _ := featureModel(featureCount)
	b := &models.Behaviour{Features: features}
	for state := range states {
		b.States = append(b.States, models.StateName(fmt.Sprint("s", state)))
	}
	return b
}

func addTransition(b *models.Behaviour, from, to int, action models.Action, conditions ...*models.Formula) {
	b.Transitions = append(b.Transitions, models.Transition{
		From:   models.StateID(from),
		To:     models.StateID(to),
		Action: action,
		Guard:  models.And(conditions...),
	})
}

// drawBehaviour returns a nondeterministic model with a way to each state, though not for every product.
func drawBehaviour(t *rapid.T) *models.Behaviour {
	states := rapid.SampledFrom([]int{5, 6, 4, 3}).Draw(t, "states")
	b := newBehaviour(states)
	actions := rapid.SampledFrom([]models.Action{outputX, inputA, outputY, inputB, models.Tau()})
	drawn := map[edge]bool{}
	for i := range 3 * states {
		s := edge{
			from:   i % states,
			to:     rapid.IntRange(0, states-1).Draw(t, "to"),
			action: actions.Draw(t, "action"),
		}
		if i+1 < states {
			s.from = rapid.IntRange(0, i).Draw(t, "from")
			s.to = i + 1
		}
		if !drawn[s] {
			drawn[s] = true
			addTransition(b, s.from, s.to, s.action, drawGuard(t))
		}
	}
	return b
}

func drawGuard(t *rapid.T) *models.Formula {
	if oneIn(t, 4) {
		return models.Constant(true)
	}
	feature := with(rapid.IntRange(0, featureCount-1).Draw(t, "feature"))
	if oneIn(t, 2) {
		return models.Not(feature)
	}
	return feature
}

// A scenario is a product to be tested after some earlier ones.
type scenario struct {
	product *Projection
	earlier []*Projection
	// own and others are the same products by brute force.
	own    projection
	others []projection
}

func newScenario(ctx context.Context, b *models.Behaviour, product bitset, earlier ...bitset) scenario {
	_, ids := featureModel(featureCount)
	spec := system.New(sets.New(ctx, b.Features, ids), system.NewAlphabet(b), b)
	projected := func(product bitset) *Projection {
		valuation := make(sets.Valuation, featureCount)
		for i := range valuation {
			valuation[i] = product.has(i)
		}
		return NewProjection(spec, valuation)
	}
	c := scenario{product: projected(product), own: project(b, product)}
	for _, other := range earlier {
		c.earlier = append(c.earlier, projected(other))
		c.others = append(c.others, project(b, other))
	}
	return c
}

// forScenarios tries a property on some products of a random model, each after up to three others.
func forScenarios(t *testing.T, property func(*rapid.T, scenario)) {
	const maxEarlier = 3
	t.Parallel()
	seeded.Check(t, func(t *rapid.T) {
		b := drawBehaviour(t)
		products := rapid.Permutation([]bitset{0, 1, 2, 3, 4, 5, 6, 7}).Draw(t, "products")
		for count := range maxEarlier + 1 {
			for _, product := range products[maxEarlier:] {
				property(t, newScenario(t.Context(), b, product, products[:count]...))
			}
		}
	})
}

func (c scenario) spell(traces [][]system.Action) []models.Trace {
	var spelt []models.Trace
	for _, trace := range traces {
		spelt = append(spelt, c.product.Trace(trace))
	}
	return spelt
}

func (c scenario) tests() []models.Trace { return c.spell(c.product.Tests(c.earlier)) }

func (c scenario) added() (steps []edge) {
	for _, s := range c.own {
		isOld := slices.ContainsFunc(c.others, func(other projection) bool { return other.reaches(s) })
		if !isTau(s.action) && c.own.reaches(s) && !isOld {
			steps = append(steps, s)
		}
	}
	return steps
}

// withdrawals returns the sets of states in which the tests have to see that something does not come.
func (c scenario) withdrawals() (places []bitset) {
	for _, observation := range []models.Action{outputX, outputY, models.Delta()} {
		places = append(places, c.own.withdrawals(c.others, observation)...)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// observedPlaces returns the sets of states in which a test observes.
func (c scenario) observedPlaces(test models.Trace) (places []bitset) {
	for i, action := range test {
		if action.IsObservation() {
			places = append(places, c.own.after(test[:i]))
		}
	}
	return places
}

func TestAddsAgainstBruteForce(t *testing.T) {
	forScenarios(t, func(t *rapid.T, c scenario) {
		var got []edge
		for _, i := range c.product.Adds(c.earlier) {
			added := c.product.Transitions[i]
			got = append(got, edge{int(added.From), int(added.To), c.product.Actions[added.Action]})
		}
		require.Equal(t, c.added(), got)
	})
}

func TestWithdrawalsAgainstBruteForce(t *testing.T) {
	forScenarios(t, func(t *rapid.T, c scenario) {
		var got []bitset
		for _, w := range c.product.withdrawals(c.earlier, horizon{pairs: math.MaxInt}) {
			trace := c.product.Trace(w.trace)
			require.True(t, c.own.isCycleFree(trace), "%s has a cycle", trace)
			got = append(got, c.own.after(trace))
		}
		slices.Sort(got)
		require.Equal(t, c.withdrawals(), slices.Compact(got))
	})
}

func TestTestsCoverWhatIsAddedAndObserveWhatIsWithdrawn(t *testing.T) {
	forScenarios(t, func(t *rapid.T, c scenario) {
		var covered []edge
		var observed []bitset
		for _, test := range c.tests() {
			covered = append(covered, c.own.covers(test)...)
			observed = append(observed, c.observedPlaces(test)...)
		}
		require.Subset(t, covered, c.added())
		for _, place := range c.withdrawals() {
			if c.own.canObserve(place) {
				require.Contains(t, observed, place)
			}
		}
	})
}

func TestEachTestIsATraceWithAPurposeThatEndsInAnObservation(t *testing.T) {
	forScenarios(t, func(t *rapid.T, c scenario) {
		added := c.added()
		withdrawals := c.withdrawals()
		seen := map[string]bool{}
		for _, test := range c.tests() {
			require.False(t, seen[test.String()], "%s comes twice", test)
			seen[test.String()] = true

			end := c.own.after(test)
			last := len(test) - 1
			require.NotZero(t, end, "%s is no trace", test)
			require.True(t, test[last].IsObservation() || !c.own.canObserve(end), "%s could observe", test)

			adds := slices.ContainsFunc(c.own.covers(test), func(s edge) bool { return slices.Contains(added, s) })
			withdraws := slices.Contains(withdrawals, c.own.after(test[:last]))
			require.True(t, adds || withdraws, "%s tests nothing new", test)
		}
	})
}

func TestAProductThatNeverGetsThereShowsNoAbsence(t *testing.T) {
	b := newBehaviour(2)
	addTransition(b, 0, 1, inputA, with(0))
	addTransition(b, 1, 0, outputX, with(1))
	addTransition(b, 1, 0, outputY)
	require.Equal(t, "[?a !y]", fmt.Sprint(newScenario(t.Context(), b, 0b001, 0b011, 0b000).tests()))
	require.Empty(t, newScenario(t.Context(), b, 0b001, 0b011, 0b101).tests())
}

func TestAProductThatTheTraceTakesElsewhereShowsNoAbsence(t *testing.T) {
	b := newBehaviour(3)
	addTransition(b, 0, 1, inputA, with(0))
	addTransition(b, 0, 2, inputA, models.Not(with(0)))
	addTransition(b, 1, 0, outputX, with(1))
	addTransition(b, 1, 0, outputY)
	require.Equal(t, "[?a !y]", fmt.Sprint(newScenario(t.Context(), b, 0b001, 0b011, 0b000).tests()))
}

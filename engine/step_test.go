package engine_test

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/models/format"
)

// A stepCase compares a stepper with the projection of a flat model on each product.
type stepCase struct {
	*rand.Rand
	flat     *models.Behaviour
	products []product
	// alphabet has delta and the visible actions of flat.
	alphabet []models.Action
	systems  map[string]lts
}

func newStepCase(rng *rand.Rand, flat *models.Behaviour, scope engine.Scope) *stepCase {
	c := &stepCase{Rand: rng, flat: flat, alphabet: []models.Action{models.Delta()}, systems: map[string]lts{}}
	c.products = productsOf(flat.Products().With(scope.Where...))
	for _, p := range c.products {
		c.systems[fmt.Sprint(p)] = project(flat, p)
	}
	for _, t := range flat.Transitions {
		if t.Action != models.Tau() && !slices.Contains(c.alphabet, t.Action) {
			c.alphabet = append(c.alphabet, t.Action)
		}
	}
	return c
}

func (c *stepCase) after(p product, trace models.Trace) states {
	return c.systems[fmt.Sprint(p)].after(trace...)
}

func (c *stepCase) having(trace models.Trace) func(product) bool {
	return func(p product) bool { return c.after(p, trace) != 0 }
}

func (c *stepCase) isTrace(trace models.Trace) bool {
	return slices.ContainsFunc(c.products, c.having(trace))
}

func extended(trace models.Trace, action models.Action) models.Trace {
	return append(slices.Clip(trace), action)
}

// vary mostly adds an action that some product can take. Now and then it goes back first, or adds any two.
func (c *stepCase) vary(trace models.Trace) models.Trace {
	if c.IntN(6) == 0 {
		trace = trace[:c.IntN(len(trace)+1)]
	}
	isImpossible := func(a models.Action) bool { return !c.isTrace(extended(trace, a)) }
	possible := slices.DeleteFunc(slices.Clone(c.alphabet), isImpossible)
	if len(possible) == 0 || c.IntN(6) == 0 {
		return extended(extended(trace, pick(c.Rand, c.alphabet...)), pick(c.Rand, c.alphabet...))
	}
	return extended(trace, pick(c.Rand, possible...))
}

// walk checks one place after another, and returns the first error.
func (c *stepCase) walk(t *testing.T, b *models.Behaviour, scope engine.Scope) error {
	stepper, err := engine.NewStepper(t.Context(), b, scope)
	require.NoError(t, err)
	var trace models.Trace
	for range 10 {
		place, err := stepper.After(t.Context(), trace)
		if err != nil {
			return err
		}
		done := len(place.Trace)
		require.Equal(t, trace[:done].String(), place.Trace.String())
		require.True(t, c.isTrace(place.Trace), trace)
		require.Equal(t, done < len(trace), place.Stuck != nil, trace)
		if place.Stuck != nil {
			require.False(t, c.isTrace(trace[:done+1]), trace)
			require.Equal(t, trace[done], place.Stuck.Action)
		}
		c.requireSet(t, place.Products, place.Trace, c.having(place.Trace))
		c.requireNext(t, place)
		c.requireStates(t, place, b == c.flat)
		trace = c.vary(place.Trace)
	}
	return nil
}

func (c *stepCase) requireSet(t *testing.T, got engine.Products, trace models.Trace, wanted func(product) bool) {
	for _, p := range c.products {
		require.Equal(t, wanted(p), p.satisfies(got.Formula()), "%v in %s, after %s", p, got, trace)
	}
}

func (c *stepCase) requireNext(t *testing.T, place *engine.Place) {
	var got, want []models.Action
	for _, next := range place.Next {
		got = append(got, next.Action)
		longer := extended(place.Trace, next.Action)
		c.requireSet(t, next.Products, longer, c.having(longer))
	}
	for _, action := range c.alphabet {
		if c.isTrace(extended(place.Trace, action)) {
			want = append(want, action)
		}
	}
	require.ElementsMatch(t, want, got, place.Trace)
}

// requireStates compares the states of each product: by name, or for a network by their number.
func (c *stepCase) requireStates(t *testing.T, place *engine.Place, hasSameNames bool) {
	var ofAny states
	for _, p := range c.products {
		want := c.after(p, place.Trace)
		ofAny |= want
		count := 0
		for _, state := range place.States {
			if p.satisfies(state.Products.Formula()) {
				count++
				require.True(t, !hasSameNames || want.has(models.StateID(slices.Index(c.flat.States, state.Name))))
			}
		}
		require.Equal(t, bits.OnesCount64(uint64(want)), count, "%v after %s", p, place.Trace)
	}
	require.Equal(t, bits.OnesCount64(uint64(ofAny)), place.StateCount, place.Trace)
}

func TestStepsOfFlatModelsAgainstBruteForce(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		require.NoError(t, newStepCase(c.Rand, c.spec, c.scope).walk(t, c.spec, c.scope))
	})
}

// Where taus are many, products come to a state by ways of different lengths, and the late ones must go on too.
func TestStepsThroughManyTausAgainstBruteForce(t *testing.T) {
	const size = 9
	labels := slices.Concat(actions[:4], slices.Repeat([]models.Action{models.Tau()}, 8))
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		if c.IntN(4) == 0 {
			b := c.specification(size, labels)
			require.NoError(t, newStepCase(c.Rand, b, engine.Scope{}).walk(t, b, engine.Scope{}))
		}
	})
}

func TestStepsOfNetworksAgainstBruteForce(t *testing.T) {
	const mostStates = 60 // brute force has one bit for each
	draw := func(g networktest.Generator) networktest.Pair { return g.Pair(2, mostStates) }
	forNetworkPairs(t, *caseCount/4, draw, func(t *testing.T, c *networkPair) {
		scope := engine.Scope{Where: where(pick(c.Rand, "true", "true", "!g", "f"))}
		require.NoError(t, newStepCase(c.Rand, c.flatSpec, scope).walk(t, c.spec, scope))
	})
}

func TestAStepperBlamesOnlyProductsThatMeetAFault(t *testing.T) {
	forNetworkPairs(t, *caseCount/8, riskyPair, func(t *testing.T, c *networkPair) {
		stepper, err := engine.NewStepper(t.Context(), c.spec, engine.Scope{})
		require.NoError(t, err)
		var trace models.Trace
		for range 20 {
			place, err := stepper.After(t.Context(), trace)
			if err != nil {
				require.ErrorAs(t, err, new(*models.Error))
				require.True(t, c.FlatSpec.Faulty().Has(productOf(err).names()), err)
				return
			}
			require.Nil(t, place.Stuck)
			if len(place.Next) > 0 {
				trace = append(trace, pick(c.Rand, place.Next...).Action)
			}
		}
	})
}

func stepperOf(t *testing.T, text string) func(trace string) (*engine.Place, error) {
	stepper, err := engine.NewStepper(t.Context(), behaviourOf(t, text), engine.Scope{})
	require.NoError(t, err)
	return func(typed string) (*engine.Place, error) {
		trace, err := format.ParseTrace(typed, "trace")
		require.NoError(t, err)
		return stepper.After(t.Context(), trace)
	}
}

func TestAFaultIsAnErrorOnlyWhereTheTraceLeadsToIt(t *testing.T) {
	after := stepperOf(t, `features f, g
		var n : 0..1 = 0
		initial s
		s -> s : ?up / n := n + 1
		s -> t : ?hide
		t -> s : tau [f] / n := n + 1
		s -> u : ?divide [g]
		u -> s : ?ask [1 % n == 0]
		s -> v : ?plain [!f]
		v -> s : tau [f] / n := n + 2`)
	for _, c := range [][2]string{
		{"?up", ""},
		{"?up ?up", ":4:3: n becomes 2, which is out of its range (line 2), on the trace ?up ?up"},
		{"?up delta", ""},
		{"?up ?hide", "out of its range (line 2), on the trace ?up ?hide, in the product f"},
		{"?divide", "by zero, on the trace ?divide, in the product g"},
		{"?up ?divide ?ask", ""},
		{"?plain delta", ""},
	} {
		place, err := after(c[0])
		if c[1] == "" {
			require.NoError(t, err, c[0])
			require.Equal(t, c[0], place.Trace.String())
		} else {
			require.ErrorContains(t, err, c[1], c[0])
		}
	}
}

// lampsText has lamps that each product may or may not have. They all take ?on, and then each may flicker.
func lampsText(lamps int, flicker string) string {
	var text strings.Builder
	for i := range lamps {
		fmt.Fprintf(&text, "features f%d\ncomponent lamp%[1]d [f%[1]d]\ninitial dark\n", i)
		fmt.Fprintf(&text, "dark -> lit : ?on\ndark -> lit : ?press(%d)\ndark -> dark : ?off\n%s\nend\n", i, flicker)
	}
	return text.String()
}

func TestAStepperMakesOnlyTheStepsThatTheTraceTakes(t *testing.T) {
	place, err := stepperOf(t, lampsText(60, ""))("?off ?press(7) ?off")
	require.NoError(t, err)
	require.Equal(t, 1, place.StateCount)
	require.Len(t, place.Next, 62)
}

func TestAPlaceDescribesOnlySomeOfManyStates(t *testing.T) {
	place, err := stepperOf(t, lampsText(8, ""))("?on")
	require.NoError(t, err)
	require.Equal(t, 255, place.StateCount)
	require.Len(t, place.States, 100)
}

func TestAStepperGoesOnAfterALimit(t *testing.T) {
	b := behaviourOf(t, lampsText(5, "lit -> dark : tau"))
	trace, err := format.ParseTrace("?press(1) ?on delta ?on", "trace")
	require.NoError(t, err)
	stepper, err := engine.NewStepper(t.Context(), b, engine.Scope{})
	require.NoError(t, err)
	var place *engine.Place
	tries := 0
	for polls := 1; place == nil; polls += 1 + polls/4 {
		tries++
		place, _ = stepper.After(halt.Briefly(t.Context(), polls), trace)
	}
	require.Greater(t, tries, 10)
	require.Equal(t, "f1", place.Products.String())
	require.Equal(t, 32, place.StateCount)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = stepper.After(ended, trace)
	require.ErrorIs(t, err, context.Canceled)
}

func TestAnUnknownActionGetsASuggestion(t *testing.T) {
	after := stepperOf(t, "initial s\nfor n in 1..2: s -> t : ?call(n)\nt -> s : !opened\ns -> s : ?ball(1)")
	for typed, want := range map[string]string{
		"?cal(2)":           "?call(2)",
		"!call(2)":          "?call(2)",
		"?call":             "?call(1)",
		"?opened":           "!opened",
		"?call(1) ?tall(1)": "?call(1)",
		"!delta":            "delta",
		"?something_else":   "",
	} {
		place, err := after(typed)
		require.NoError(t, err)
		require.True(t, place.Stuck.Unknown, typed)
		if want == "" {
			require.Nil(t, place.Stuck.Meant)
		} else {
			require.Equal(t, want, place.Stuck.Meant.Typed(), typed)
		}
	}
	place, err := after("!opened")
	require.NoError(t, err)
	require.Equal(t, &engine.StuckAction{Action: models.Action{Kind: models.Output, Name: "opened"}}, place.Stuck)
}

package engine_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
)

// A plainProduct is one product of a flat model, of any size.
type plainProduct struct {
	initial models.StateID
	steps   map[models.StateID][]step
}

func plainProductOf(b *models.Behaviour, p product) plainProduct {
	l := plainProduct{b.Initial, map[models.StateID][]step{}}
	for _, t := range b.Transitions {
		if p.satisfies(t.Guard) {
			l.steps[t.From] = append(l.steps[t.From], stepOf(t))
		}
	}
	for s := range models.StateID(len(b.States)) {
		if !slices.ContainsFunc(l.steps[s], func(own step) bool { return own.action.Kind != models.Input }) {
			l.steps[s] = append(l.steps[s], step{s, models.Delta(), s})
		}
	}
	return l
}

// moves returns the states that each visible action leads to, from the closure of some states.
func (l plainProduct) moves(from []models.StateID) map[models.Action][]models.StateID {
	moves := map[models.Action][]models.StateID{}
	from = slices.Clone(from)
	for i := 0; i < len(from); i++ {
		for _, s := range l.steps[from[i]] {
			if s.action != models.Tau() {
				moves[s.action] = slices.Compact(slices.Sorted(slices.Values(append(moves[s.action], s.to))))
			} else if !slices.Contains(from, s.to) {
				from = append(from, s.to)
			}
		}
	}
	return moves
}

func (l plainProduct) has(trace models.Trace) bool {
	at := []models.StateID{l.initial}
	for _, action := range trace {
		at = l.moves(at)[action]
	}
	return len(at) > 0
}

// shortestDifference returns the length of a shortest trace that only one has, or 0 if there is none.
func shortestDifference(a, b plainProduct) int {
	const maxPairs = 3000
	type pair [2][]models.StateID
	seen := map[string]bool{}
	layer := []pair{{{a.initial}, {b.initial}}}
	for length := 1; len(layer) > 0; length++ {
		var next []pair
		for _, at := range layer {
			ofA, ofB := a.moves(at[0]), b.moves(at[1])
			if !maps.EqualFunc(ofA, ofB, func(_, _ []models.StateID) bool { return true }) {
				return length
			}
			for action := range ofA {
				if to := (pair{ofA[action], ofB[action]}); !seen[fmt.Sprint(to)] {
					seen[fmt.Sprint(to)] = true
					next = append(next, to)
				}
			}
		}
		if len(seen) > maxPairs {
			panic(tooLarge{})
		}
		layer = next
	}
	return 0
}

// editOf returns a check of an answer against the flat forms of two versions.
func editOf(older, newer *models.Behaviour, products []product) func(*testing.T, *engine.BehaviourEdit) {
	key := func(p product) string { return fmt.Sprint(slices.Sorted(slices.Values(p))) }
	lengths := map[string]int{}
	for _, p := range products {
		lengths[key(p)] = shortestDifference(plainProductOf(older, p), plainProductOf(newer, p))
	}
	differs := func(p product) bool { return lengths[key(p)] > 0 }
	return func(t *testing.T, got *engine.BehaviourEdit) {
		t.Helper()
		requireSet(t, got.Compared, products, func(product) bool { return true })
		requireSet(t, *got.Changed, products, differs)
		if !slices.ContainsFunc(products, differs) {
			require.Equal(t, engine.Holds, got.Outcome)
			require.Nil(t, got.Example)
			return
		}
		require.Equal(t, engine.Fails, got.Outcome)
		p := product(got.Example.Product)
		require.True(t, got.Example.IsShortest)
		require.Len(t, got.Example.Trace, lengths[key(p)])
		require.Equal(t, got.Example.IsNew, plainProductOf(newer, p).has(got.Example.Trace))
		require.Equal(t, !got.Example.IsNew, plainProductOf(older, p).has(got.Example.Trace))
	}
}

func TestDiffBehaviourAgainstBruteForce(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		older, newer := c.spec, c.impl
		for _, name := range []models.FeatureName{"k", "own", "h", "g", "f"} {
			newer.Features.Add(models.Feature{Name: name})
		}
		newer.Constraints = where(pick(c.Rand, "true", "true", "g | own", "h => k", "own"))
		if last := &newer.Transitions[len(newer.Transitions)-1]; c.IntN(2) == 0 {
			last.Guard = models.Or(last.Guard, formula("own"))
		}
		isRemoved := func(p product) bool { return !p.satisfies(newer.Constraints[0].Formula) }
		common := slices.DeleteFunc(c.products, isRemoved)
		if c.IntN(2) == 0 {
			older, newer = newer, older
		}
		check := editOf(older, newer, common)
		options := engine.CheckOptions{Scope: c.scope}
		for _, o := range []engine.CheckOptions{options, tiny(c.Rand, options).options} {
			got, err := engine.DiffBehaviourAs(t.Context(), older, newer, o)
			require.NoError(t, err)
			check(t, got)
		}
	})
}

func TestDiffBehaviourOfNetworksWithEachShortcut(t *testing.T) {
	forNetworkPairs(t, *caseCount/2, soundPair, func(t *testing.T, c *networkPair) {
		defer func() {
			if r := recover(); r == (tooLarge{}) {
				c.unfinished = append(c.unfinished, "brute force")
			} else if r != nil {
				panic(r)
			}
		}()
		if c.IntN(2) == 0 {
			c.spec, c.impl = c.impl, c.spec
			c.flatSpec, c.flatImpl = c.flatImpl, c.flatSpec
		}
		check := editOf(c.flatSpec, c.flatImpl, c.products)
		ways := variations(c.Rand, engine.CheckOptions{})
		for i, v := range append(ways, pick(c.Rand, ways...)) {
			older, newer := c.spec, c.impl
			if i == len(ways) {
				older = c.flatSpec
			}
			t.Log(v.name)
			got, err := engine.DiffBehaviourAs(endingAfter(t, maxPolls), older, newer, v.options)
			if errors.Is(err, context.Canceled) {
				c.unfinished = append(c.unfinished, v.name)
				continue
			}
			require.NoError(t, err)
			check(t, got)
		}
	})
}

func TestDiffBehaviourAtALimitNeverSaysSame(t *testing.T) {
	older := behaviourOf(t, "features f\ninitial s\ns -> t : ?a\nt -> u : ?a\nu -> s : !x\n")
	newer := behaviourOf(t, "features f\ninitial s\ns -> t : ?a\nt -> u : ?a\nu -> s : !x [f]\n")
	for polls := 0; ; polls++ {
		got, err := engine.DiffBehaviour(endingAfter(t, polls), older, newer)
		if err == nil {
			require.Equal(t, "!f", got.Changed.String())
			return
		}
		require.ErrorIs(t, err, context.Canceled)
		if got != nil {
			require.NotEqual(t, engine.Holds, got.Outcome)
			require.NotNil(t, got.Unfinished)
		}
	}
}

// Once a witness has served some products, the network is cut down to the others, and the flat model is not.
func TestDiffBehaviourOfAFlatModelAndANarrowedNetwork(t *testing.T) {
	c := &networkPair{Generator: networktest.NewGenerator(1435)}
	c.Pair = soundPair(c.Generator)
	spec, impl := behaviourOf(t, c.Spec.Text()), behaviourOf(t, c.Impl.Text())
	flatSpec, flatImpl := behaviourOf(t, c.FlatSpec.Text()), behaviourOf(t, c.FlatImpl.Text())
	forwards := editOf(flatSpec, flatImpl, productsOf(spec.Products()))
	backwards := editOf(flatImpl, flatSpec, productsOf(spec.Products()))
	for range 4 {
		for _, v := range variations(c.Rand, engine.CheckOptions{}) {
			got, err := engine.DiffBehaviourAs(t.Context(), flatSpec, impl, v.options)
			require.NoError(t, err, v.name)
			forwards(t, got)
			got, err = engine.DiffBehaviourAs(t.Context(), flatImpl, spec, v.options)
			require.NoError(t, err, v.name)
			backwards(t, got)
		}
	}
}

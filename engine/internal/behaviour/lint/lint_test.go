package lint_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
	"spinal/internal/network"
	"spinal/models"
)

// A reference adds the definitions of this package.
type reference struct{ *reachtest.Reference }

func (r *reference) deadAndFalseOptional() (dead, falseOptional []network.RuleID) {
	alive := map[network.RuleID]bool{}
	for state, steps := range r.Leaving {
		for _, s := range steps {
			for _, use := range s.Uses {
				alive[r.RuleID(use)] = alive[r.RuleID(use)] || r.Reached[state]&s.Products != 0
			}
		}
	}
	for id := range network.RuleID(len(r.Rules)) {
		var disabled reachtest.ProductSet
		for state, reaching := range r.Reached {
			disabled |= reaching & r.Guard(id, state, ^reachtest.ProductSet(0)) &^ r.Having(id, state)
		}
		switch {
		case !alive[id]:
			dead = append(dead, id)
		case disabled == 0 && r.Rule(id).Features != "true":
			falseOptional = append(falseOptional, id)
		}
	}
	return dead, falseOptional
}

func (r *reference) deadlocks(p reachtest.Product, state int) bool {
	steps := r.Leaving[state]
	return len(steps) > 0 && !slices.ContainsFunc(steps, func(s reachtest.Step) bool { return s.Products.Has(p) })
}

// cycles reports whether a product can start a cycle of taus by a step of a line, with no earlier line on it.
func (r *reference) cycles(p reachtest.Product, state int, line network.RuleID) bool {
	lineOf := func(s reachtest.Step) network.RuleID {
		return r.RuleID(s.Uses[0]) - network.RuleID(s.Uses[0].Parameter)
	}
	isLater := func(s reachtest.Step) bool { return reachtest.IsTau(s) && lineOf(s) >= line }
	return slices.ContainsFunc(r.Leaving[state], func(s reachtest.Step) bool {
		isFirst := reachtest.IsTau(s) && s.Products.Has(p) && lineOf(s) == line
		return isFirst && slices.Contains(r.Closure(p, []int{s.To}, isLater), state)
	})
}

// trapped returns the products that reach a state in which they are stuck.
func (r *reference) trapped(isStuck func(reachtest.Product, int) bool) (products reachtest.ProductSet) {
	for state, reaching := range r.Reached {
		for _, p := range (reaching &^ products).List() {
			if isStuck(p, state) {
				products |= 1 << p
			}
		}
	}
	return products
}

// shows reports whether the bindings are true of a flat state.
func (r *reference) shows(bindings []models.Binding, state int) bool {
	at := r.Flat.States[state]
	return !slices.ContainsFunc(bindings, func(b models.Binding) bool {
		if b.IsVariable {
			return b.Value != fmt.Sprint(at.Values[b.Name])
		}
		place := at.Places[b.Name[1]-'0']
		if place.Rest != nil {
			return !strings.Contains(b.Value, strings.Join(place.Rest, " "))
		}
		return b.Value != place.State
	})
}

// requireWitness checks that the trace of a trap leads one of its products to a state that it shows.
func (r *reference) requireWitness(
	t *testing.T, s reachtest.Model, trap lint.Trap, isStuck func(reachtest.Product, int) bool,
) {
	t.Helper()
	require.True(t, slices.ContainsFunc(s.Products(trap.Products, r.InScope).List(), func(p reachtest.Product) bool {
		return slices.ContainsFunc(r.After(p, s.Trace(trap.Trace)), func(state int) bool {
			return r.shows(trap.State, state) && isStuck(p, state)
		})
	}), "%v after %s", trap.State, s.Trace(trap.Trace))
}

func (r *reference) requireDeadlocks(t *testing.T, s reachtest.Model, traps []lint.Trap) {
	t.Helper()
	var union reachtest.ProductSet
	for _, trap := range traps {
		union |= s.Products(trap.Products, r.InScope)
		r.requireWitness(t, s, trap, func(p reachtest.Product, state int) bool {
			place := r.Flat.States[state].Places[r.Rules[trap.Rule].Component]
			return r.deadlocks(p, state) && place.State == r.Rule(trap.Rule).From
		})
	}
	require.Equal(t, r.trapped(r.deadlocks), union)
}

func (r *reference) divergences() map[network.RuleID]reachtest.ProductSet {
	byLine := map[network.RuleID]reachtest.ProductSet{}
	for line := range network.RuleID(len(r.Rules)) {
		products := r.trapped(func(p reachtest.Product, state int) bool { return r.cycles(p, state, line) })
		if products != 0 {
			byLine[line] = products
		}
	}
	return byLine
}

func TestLintAgainstBruteForce(t *testing.T) {
	property := func(t *testing.T, random *reachtest.Reference) (taken reach.Shortcuts) {
		r := &reference{random}
		s := r.Read(t)
		dead, falseOptional := r.deadAndFalseOptional()
		divergences := r.divergences()
		for _, allowed := range reachtest.Settings() {
			got := lint.Network(s.Model, allowed)
			require.Zero(t, got.Taken&^allowed)
			taken |= got.Taken
			require.Equal(t, dead, got.Dead)
			require.Equal(t, falseOptional, got.FalseOptional)
			r.requireDeadlocks(t, s, got.HiddenDeadlocks)
			require.Len(t, got.Divergent, len(divergences))
			for _, trap := range got.Divergent {
				line := trap.Rule - network.RuleID(r.Rules[trap.Rule].Parameter)
				require.Equal(t, divergences[line], s.Products(trap.Products, r.InScope))
				r.requireWitness(t, s, trap, func(p reachtest.Product, state int) bool {
					onward := r.Closure(p, []int{state}, reachtest.IsTau)
					return slices.ContainsFunc(onward, func(later int) bool { return r.cycles(p, later, line) })
				})
			}
		}
		return taken
	}
	reachtest.ForRandomNetworks(t, reach.AllShortcuts, property)
}

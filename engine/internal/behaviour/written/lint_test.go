package written_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/written"
	"spinal/internal/network"
	"spinal/models"
)

func (r *reference) deadAndFalseOptional() (dead, falseOptional []network.RuleID) {
	alive := map[network.RuleID]bool{}
	for state, steps := range r.leaving {
		for _, s := range steps {
			for _, use := range s.Uses {
				alive[r.ruleID(use)] = alive[r.ruleID(use)] || r.reached[state]&s.products != 0
			}
		}
	}
	for id := range network.RuleID(len(r.rules)) {
		var disabled productSet
		for state, reaching := range r.reached {
			disabled |= reaching & r.guard(id, state, ^productSet(0)) &^ r.having(id, state)
		}
		switch {
		case !alive[id]:
			dead = append(dead, id)
		case disabled == 0 && r.rule(id).Features != "true":
			falseOptional = append(falseOptional, id)
		}
	}
	return dead, falseOptional
}

func (r *reference) deadlocks(p product, state int) bool {
	steps := r.leaving[state]
	return len(steps) > 0 && !slices.ContainsFunc(steps, func(s step) bool { return s.products.has(p) })
}

// cycles reports whether a product can start a cycle of taus by a step of a line, with no earlier line on it.
func (r *reference) cycles(p product, state int, line network.RuleID) bool {
	lineOf := func(s step) network.RuleID { return r.ruleID(s.Uses[0]) - network.RuleID(s.Uses[0].Parameter) }
	isLater := func(s step) bool { return isTau(s) && lineOf(s) >= line }
	return slices.ContainsFunc(r.leaving[state], func(s step) bool {
		isFirst := isTau(s) && s.products.has(p) && lineOf(s) == line
		return isFirst && slices.Contains(r.closure(p, []int{s.To}, isLater), state)
	})
}

// trapped returns the products that reach a state in which they are stuck.
func (r *reference) trapped(isStuck func(product, int) bool) (products productSet) {
	for state, reaching := range r.reached {
		for _, p := range (reaching &^ products).list() {
			if isStuck(p, state) {
				products |= 1 << p
			}
		}
	}
	return products
}

// shows reports whether the bindings are true of a flat state.
func (r *reference) shows(bindings []models.Binding, state int) bool {
	at := r.flat.States[state]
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
func (r *reference) requireWitness(t *testing.T, s subject, trap written.Trap, isStuck func(product, int) bool) {
	t.Helper()
	require.True(t, slices.ContainsFunc(s.products(trap.Products, r.inScope).list(), func(p product) bool {
		return slices.ContainsFunc(r.after(p, s.trace(trap.Trace)), func(state int) bool {
			return r.shows(trap.State, state) && isStuck(p, state)
		})
	}), "%v after %s", trap.State, s.trace(trap.Trace))
}

func (r *reference) requireDeadlocks(t *testing.T, s subject, traps []written.Trap) {
	t.Helper()
	var union productSet
	for _, trap := range traps {
		union |= s.products(trap.Products, r.inScope)
		r.requireWitness(t, s, trap, func(p product, state int) bool {
			place := r.flat.States[state].Places[r.rules[trap.Rule].Component]
			return r.deadlocks(p, state) && place.State == r.rule(trap.Rule).From
		})
	}
	require.Equal(t, r.trapped(r.deadlocks), union)
}

func (r *reference) divergences() map[network.RuleID]productSet {
	byLine := map[network.RuleID]productSet{}
	for line := range network.RuleID(len(r.rules)) {
		if products := r.trapped(func(p product, state int) bool { return r.cycles(p, state, line) }); products != 0 {
			byLine[line] = products
		}
	}
	return byLine
}

func TestLintAgainstBruteForce(t *testing.T) {
	forRandomNetworks(t, written.AllShortcuts, func(t *testing.T, r *reference) (taken written.Shortcuts) {
		s := r.subject(t)
		dead, falseOptional := r.deadAndFalseOptional()
		divergences := r.divergences()
		for _, allowed := range settings() {
			got := written.Lint(s.Model, allowed)
			require.Zero(t, got.Taken&^allowed)
			taken |= got.Taken
			require.Equal(t, dead, got.Dead)
			require.Equal(t, falseOptional, got.FalseOptional)
			r.requireDeadlocks(t, s, got.HiddenDeadlocks)
			require.Len(t, got.Divergent, len(divergences))
			for _, trap := range got.Divergent {
				line := trap.Rule - network.RuleID(r.rules[trap.Rule].Parameter)
				require.Equal(t, divergences[line], s.products(trap.Products, r.inScope))
				r.requireWitness(t, s, trap, func(p product, state int) bool {
					onward := r.closure(p, []int{state}, isTau)
					return slices.ContainsFunc(onward, func(later int) bool { return r.cycles(p, later, line) })
				})
			}
		}
		return taken
	})
}

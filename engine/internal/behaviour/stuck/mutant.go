package stuck

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A Mutant is one product with one fault.
type Mutant struct {
	Fault
	model   *Model
	product sets.Valuation
}

// Mutant returns the mutant of a product, which need not be valid, in which a feature has the other value.
func (m *Model) Mutant(product sets.Valuation, feature bdd.Var) Mutant {
	return Mutant{Fault: Fault{feature, !product[feature]}, model: m, product: product}
}

// has reports whether the mutant satisfies a guard.
func (m Mutant) has(guard bdd.Set) bool {
	return m.model.space.Contains(guard, func(v bdd.Var) bool { return m.product[v] != (v == m.Feature) })
}

func (m Mutant) productHas(guard bdd.Set) bool { return m.model.space.Has(guard, m.product) }

// Changed returns, in order, the transitions for which the fault changes the value of a guard.
func (m Mutant) Changed() []int32 {
	changes := func(guard bdd.Set) bool { return m.has(guard) != m.productHas(guard) }
	return slices.DeleteFunc(slices.Clone(m.model.dependent[m.Feature]), func(transition int32) bool {
		return !slices.ContainsFunc(m.model.guardsOf(transition), changes)
	})
}

// An Outcome is what becomes of a mutant in a test. The greater, the surer the test is to notice the fault.
type Outcome uint8

// The outcomes.
const (
	// Passes says that the test is a trace of the mutant.
	Passes Outcome = iota
	// Refuses says that the mutant lacks one of the inputs. A program that ignores the input may pass all the same.
	Refuses
	// Fails says that the mutant cannot make one of the observations, even if it ignores the inputs that it lacks.
	Fails
)

// Run returns the outcome of a test, which must be a trace of the product. In a network, where the taus of many
// components can lead to too many states, a test that runs out of steps passes.
func (m Mutant) Run(test []system.Action) Outcome {
	if m.model.flat != nil {
		return m.runIn(m.model.whole, test)
	}
	outcome := Passes
	m.model.withinBudget(func() {
		for _, v := range m.model.Views(m.Feature) {
			outcome = max(outcome, m.runIn(v, test))
			if outcome == Fails {
				return
			}
		}
	})
	return outcome
}

// runIn follows sets of states. An automaton would work out all the moves of each set, and a test needs just one.
func (m Mutant) runIn(v *View, test []system.Action) Outcome {
	outcome := Passes
	states := m.closure(v, []models.StateID{v.system.Initial})
	for _, action := range test {
		if !v.sees(action) {
			continue
		}
		var next []models.StateID
		for _, state := range states {
			next = m.appendTargets(next, v, state, action)
		}
		switch {
		case len(next) > 0:
			states = m.closure(v, next)
		case v.system.IsInput(action):
			outcome = Refuses
		default:
			return Fails
		}
	}
	return outcome
}

// closure returns, once each, some states and those that taus lead to. It uses the list up.
func (m Mutant) closure(v *View, states []models.StateID) []models.StateID {
	var closure []models.StateID
	isFound := map[models.StateID]bool{}
	for len(states) > 0 {
		m.model.space.Step(1)
		last := len(states) - 1
		state := states[last]
		states = states[:last]
		if !isFound[state] {
			isFound[state] = true
			closure = append(closure, state)
			states = m.appendTargets(states, v, state, system.Tau)
		}
	}
	return closure
}

// appendTargets appends the states to which one action takes the mutant.
func (m Mutant) appendTargets(
	targets []models.StateID, v *View, from models.StateID, action system.Action,
) []models.StateID {
	if v.Part == nil {
		return m.model.flat.appendTargets(targets, departure{from, action}, m.has)
	}
	return m.model.network.appendTargets(targets, v.Part, departure{from, action}, m.has)
}

// Package stuck finds out which products, and which of their tests, notice a feature that is stuck on or off.
//
// A program whose feature is stuck behaves as the model does with that one feature changed in the guards, whether or
// not that is a valid product. This is the mutant. A test notices the fault if it is a trace of the product and none
// of the mutant.
//
// Covering every transition does not see to that. Take these two, where only an earlier ?add makes staged true:
//
//	i -> i : ?commit !failed [hook | !staged]
//	i -> i : ?commit !done   [else]
//
// A product without the hook covers both, and so does a program that ignores the hook. It takes a product with the
// hook, and the test "?add ?commit !failed".
package stuck

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// A Fault is a feature that is stuck at a value. Only a product with the other value can notice it.
type Fault struct {
	Feature bdd.Var
	On      bool
}

// A Model is a specification, flat or a network, that is ready for questions about its faults.
type Model struct {
	space *sets.Space
	// whole has all the traces of the specification.
	whole *View
	// dependent lists, by feature, the transitions whose guards depend on it.
	dependent map[bdd.Var][]int32
	budget    Budget

	// Just one of these is not nil.
	flat    *flatModel
	network *networkModel
}

// OfFlat returns the model of a system that has a table.
func OfFlat(spec *system.System, budget Budget) *Model {
	m := &Model{space: spec.Space, flat: newFlatModel(spec), budget: budget}
	m.whole = &View{model: m, system: spec}
	m.index(len(spec.Transitions))
	return m
}

// OfNetwork returns the model of a network. Its transitions are those that are written.
func OfNetwork(spec *reduce.Model, budget Budget) *Model {
	m := &Model{space: spec.Space, network: newNetworkModel(spec), budget: budget}
	m.whole = m.newView(spec.Observable())
	m.index(len(spec.Rules))
	return m
}

func (m *Model) index(transitions int) {
	m.dependent = map[bdd.Var][]int32{}
	for i := range int32(transitions) {
		m.space.Poll()
		for _, guard := range m.guardsOf(i) {
			for _, feature := range m.space.Support(guard) {
				known := m.dependent[feature]
				if len(known) == 0 || known[len(known)-1] != i {
					m.dependent[feature] = append(known, i)
				}
			}
		}
	}
}

// guardsOf returns the sets of products through which features bear on a transition.
func (m *Model) guardsOf(transition int32) []bdd.Set {
	if m.flat != nil {
		return []bdd.Set{m.flat.Transitions[transition].Guard}
	}
	return m.network.formulasOf(transition)
}

// Suspects returns at least the products that can notice a fault. It explores no traces.
func (m *Model) Suspects(f Fault) bdd.Set {
	s := m.space
	mutate := s.Cofactor(f.Feature, f.On)
	var suspects []bdd.Set
	for _, transition := range m.dependent[f.Feature] {
		if m.flat != nil {
			suspects = append(suspects, m.flat.suspects(transition, mutate))
		} else {
			suspects = append(suspects, m.network.suspects(transition, mutate))
		}
	}
	return s.And(s.Union(suspects...), s.Having(f.Feature, !f.On))
}

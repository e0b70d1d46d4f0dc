package stuck

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A flatModel is a specification that is written state by state.
type flatModel struct {
	*system.System
	// leaving lists the transitions by source and action. One state can have thousands, of which a test takes one.
	leaving map[departure][]system.Transition
	// reached has, by node of the graph, the products that get there. It is nil until it is needed.
	reached []bdd.Set
}

type departure struct {
	state  models.StateID
	action system.Action
}

func newFlatModel(spec *system.System) *flatModel {
	m := &flatModel{System: spec, leaving: make(map[departure][]system.Transition, len(spec.Transitions))}
	for _, t := range spec.Transitions {
		d := departure{t.From, t.Action}
		m.leaving[d] = append(m.leaving[d], t)
	}
	return m
}

// suspects returns the products that reach a transition which their mutant lacks. If a product reaches none, its
// mutant can follow each of its traces step by step. A lost delta counts too: the mutant has an output there.
func (m *flatModel) suspects(transition int32, mutate func(bdd.Set) bdd.Set) bdd.Set {
	if m.reached == nil {
		m.reached = m.Graph().Reached()
	}
	s, t := m.Space, m.Transitions[transition]
	return s.And(m.reached[system.Node(t.From)], s.Without(t.Guard, mutate(t.Guard)))
}

// appendTargets appends those of the product for which has is true.
func (m *flatModel) appendTargets(targets []models.StateID, d departure, has func(bdd.Set) bool) []models.StateID {
	for _, t := range m.leaving[d] {
		if has(t.Guard) {
			targets = append(targets, t.To)
		}
	}
	return targets
}

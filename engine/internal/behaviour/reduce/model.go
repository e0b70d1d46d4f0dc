// Package reduce finds the parts of a network in which a question can be settled, and the pairs of components
// that need no exploring at all.
//
// A part that has all which can influence it, a cone, moves just as it does inside the whole: a sender never
// waits for a receiver, and an input is taken by whoever has it. So most questions about a component are settled
// in its cone.
package reduce

import (
	"iter"
	"math"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A Model is a network that knows what its components depend on.
type Model struct {
	*explore.Model
	// guards returns, by rule, at least the products that can take it.
	guards func() []bdd.Set
	// isLive is by rule, or nil if all count: see [Model.For].
	isLive       []bool
	dependencies *dependencies // nil until it is needed
	ranges       *ranges
	// exclusive remembers the results of hasExclusiveChoices.
	exclusive map[network.ComponentID]bool
	// risky has variables that matter even if nothing depends on them.
	risky []network.VariableID
}

// New returns the model of a behaviour that is a network. The alphabet must have its actions.
func New(s *sets.Space, alphabet *system.Alphabet, b *models.Behaviour) *Model {
	var guards []bdd.Set
	m := &Model{Model: explore.New(s, alphabet, b), exclusive: map[network.ComponentID]bool{}}
	m.ranges = &ranges{safe: make([]bool, len(m.Components)), inRange: map[bdd.Set]bool{}}
	m.guards = func() []bdd.Set {
		for _, t := range b.Transitions[len(guards):] {
			guards = append(guards, s.Of(t.Guard))
		}
		return guards
	}
	return m
}

// RuleGuard returns at least the products that can take a rule.
func (m *Model) RuleGuard(rule network.RuleID) bdd.Set { return m.guards()[rule] }

// For returns the model without the rules that some products cannot take. Has says whether a guard holds one of those
// products. The cones of the result are smaller, and right for those products only: a variable that only an absent
// lamp reads does not matter to them, and one that only an absent switch sets depends on nothing.
func (m *Model) For(has func(bdd.Set) bool) *Model {
	narrow := &Model{Model: m.Model, guards: m.guards, ranges: m.ranges, exclusive: m.exclusive, risky: m.risky}
	narrow.isLive = make([]bool, len(m.Rules))
	for rule, guard := range m.guards() {
		narrow.isLive[rule] = has(guard)
	}
	m.Space.Pace.Steps += len(m.Rules)
	return narrow
}

// liveRules yields the rules of a component that count.
func (m *Model) liveRules(c network.ComponentID) iter.Seq[*network.Rule] {
	return func(yield func(*network.Rule) bool) {
		for _, id := range m.Components[c].Rules {
			if (m.isLive == nil || m.isLive[id]) && !yield(&m.Rules[id]) {
				return
			}
		}
	}
}

// isPresent reports whether a component has a rule that counts, or else is in a model where all do.
func (m *Model) isPresent(c network.ComponentID) bool {
	return m.isLive == nil || slices.ContainsFunc(m.Components[c].Rules, func(id network.RuleID) bool { return m.isLive[id] })
}

// present returns those of the components that are. Any other never moves.
func (m *Model) present(components []network.ComponentID) []network.ComponentID {
	return slices.DeleteFunc(slices.Clone(components), func(c network.ComponentID) bool { return !m.isPresent(c) })
}

func (m *Model) allComponents() []network.ComponentID {
	return m.present(upTo[network.ComponentID](len(m.Components)))
}

// Whole returns the part that has every variable and every component that can move. Its states are those of the flat form.
func (m *Model) Whole() *explore.Part {
	return m.NewPart(m.allComponents(), upTo[network.VariableID](len(m.Variables)))
}

// Writes returns the variables that a component assigns to, perhaps more than once each.
func (m *Model) Writes(c network.ComponentID) []network.VariableID {
	var written []network.VariableID
	for rule := range m.liveRules(c) {
		for _, assignment := range rule.Assignments {
			written = append(written, assignment.Variable)
		}
	}
	return written
}

// Reads returns the variables in the guards, arguments and assigned values of a component.
func (m *Model) Reads(c network.ComponentID) []network.VariableID {
	var read []network.VariableID
	for rule := range m.liveRules(c) {
		read = append(read, explore.ChoiceReads(*rule)...)
		for _, assignment := range rule.Assignments {
			read = explore.AppendReads(read, assignment.Value)
		}
	}
	return read
}

// A Size is the logarithm to base 2 of a number of states: the bits that it takes to tell them apart.
type Size float64

// SizeOf bounds how many flat states some components have, with the variables that they assign to. It is only a guide,
// since it counts a row of actions as if they had no arguments.
func (m *Model) SizeOf(components []network.ComponentID) Size {
	size := 0.0
	isCounted := map[network.VariableID]bool{}
	var targets []models.StateID
	for _, c := range components {
		inRows := 0
		targets = append(targets[:0], m.Components[c].Initial)
		for rule := range m.liveRules(c) {
			inRows += len(rule.Actions) - 1
			targets = append(targets, rule.To)
			for _, assignment := range rule.Assignments {
				if !isCounted[assignment.Variable] {
					isCounted[assignment.Variable] = true
					size += math.Log2(float64(m.TypeOf(assignment.Variable).Size()))
				}
			}
		}
		slices.Sort(targets)
		size += math.Log2(float64(len(slices.Compact(targets)) + inRows))
	}
	m.Space.Pace.Steps += len(components)
	return Size(size)
}

// Size is SizeOf for all the components.
func (m *Model) Size() Size { return m.SizeOf(m.allComponents()) }

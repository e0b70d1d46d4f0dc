// Package system turns a behaviour model into what the checks work on: a transition system with
// quiescence whose guards are sets of products, and its determinisation.
package system

import (
	"cmp"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/bulk"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A Transition is a step of the products in its guard.
type Transition struct {
	From, To models.StateID
	Action   Action
	Guard    bdd.Set
}

// Compare orders the transitions of one state by action, and then by target.
func (t Transition) Compare(other Transition) int {
	return cmp.Or(cmp.Compare(t.Action, other.Action), cmp.Compare(t.To, other.To))
}

// shortList is the length up to which sorting by insertion is quickest. The lists here are mostly in order already.
const shortList = 32

// Sort puts the transitions of one state in the order of [Transition.Compare].
func Sort(transitions []Transition) {
	if len(transitions) > shortList {
		slices.SortFunc(transitions, Transition.Compare)
		return
	}
	key := func(t Transition) uint64 { return uint64(t.Action)<<32 | uint64(t.To) }
	for i, next := range transitions {
		for ; i > 0 && key(transitions[i-1]) > key(next); i-- {
			transitions[i] = transitions[i-1]
		}
		transitions[i] = next
	}
}

// A Source gives the transitions of a model. It numbers the states from 0, and may do so as it comes to them.
type Source interface {
	// Append appends the transitions that leave a state, its delta loop among them. No two have the same action and
	// target. It may leave out what no valid product has.
	Append(transitions []Transition, from models.StateID) []Transition
	// MayHaveTau reports false only for a state that has no tau. It is far cheaper than Append.
	MayHaveTau(state models.StateID) bool
}

// A Network is a model whose transitions are worked out when they are asked for. Its sources number the states
// alike, and give their transitions in the order of [Transition.Compare].
type Network interface {
	// Source returns the source for the products of a calculator's space.
	Source(*sets.Calculator) Source
	// SourceWith returns the source in which each guard of the model has been replaced.
	SourceWith(c *sets.Calculator, rewrite func(bdd.Set) bdd.Set) Source
}

// A System is a model projected on every product at once. It asks its source for the transitions of a
// state when they are first needed, so a system can be far larger than what is explored of it.
type System struct {
	*Alphabet
	Space *sets.Space
	// Calculator does all the work on sets, for the system, its source and its automata.
	Calculator *sets.Calculator
	Initial    models.StateID
	// Table is nil unless the system is that of a flat model, or a projection of that.
	*Table

	network Network // nil unless it is the flat form of a network, for all products
	source  Source
	leaving lists[Transition] // by state
	taus    []tauKnowledge    // by state
	scratch []Transition
	// merged says that a state can have both a delta loop and a tau, from different products.
	merged bool
}

// Lazy returns the flat form of a network.
func Lazy(s *sets.Space, alphabet *Alphabet, initial models.StateID, network Network) *System {
	sys := &System{Alphabet: alphabet, Space: s, Calculator: s.Calculator(), Initial: initial, network: network}
	sys.source = network.Source(sys.Calculator)
	return sys
}

// Leaving returns the transitions that leave a state.
func (s *System) Leaving(state models.StateID) []Transition {
	if kept, known := s.leaving.get(int(state)); known {
		return kept
	}
	return s.leaving.set(int(state), s.Passing(state))
}

// Passing is like Leaving for those who come by only once. It does not keep the transitions, which are valid
// until the system is next asked for any.
func (s *System) Passing(state models.StateID) []Transition {
	if kept, known := s.leaving.get(int(state)); known {
		return kept
	}
	s.scratch = s.source.Append(s.scratch[:0], state)
	return s.scratch
}

type tauKnowledge uint8

const (
	tausUnknown tauKnowledge = iota
	noTau
	someTau
)

// hasTau reports whether some product has a tau in the state.
func (s *System) hasTau(state models.StateID) bool {
	if int(state) >= len(s.taus) || s.taus[state] == tausUnknown {
		s.lookForTau(state)
	}
	return s.taus[state] == someTau
}

func (s *System) lookForTau(state models.StateID) {
	found := noTau
	if s.source.MayHaveTau(state) && slices.ContainsFunc(s.Leaving(state), isTau) {
		found = someTau
	}
	s.taus = bulk.Extended(s.taus, int(state))
	s.taus[state] = found
}

// Run returns the transitions of one way to follow as much of the trace as can be followed by the
// products for which has is true.
func (s *System) Run(trace []Action, has func(bdd.Set) bool) []Transition {
	type place struct {
		state models.StateID
		done  int
	}
	// An edge is labelled with the place of its transition among those of its state, counted from 1.
	start := func(emit graph.Emit[place]) { emit(graph.Silent, place{s.Initial, 0}, bdd.All) }
	g := graph.Explore(s.Space, start, func(p place, emit graph.Emit[place]) {
		for i, t := range s.Leaving(p.state) {
			switch {
			case p.done == len(trace) || !has(t.Guard):
			case t.Action == Tau:
				emit(graph.Label(i+1), place{t.To, p.done}, bdd.All)
			case t.Action == trace[p.done]:
				emit(graph.Label(i+1), place{t.To, p.done + 1}, bdd.All)
			}
		}
	})
	tree := g.Tree(graph.Root, Everyone)
	furthest := slices.MaxFunc(tree.Order, func(a, b graph.Node) int { return g.Nodes[a].done - g.Nodes[b].done })
	var run []Transition
	at := s.Initial
	for _, label := range tree.Path(furthest).Labels() {
		t := s.Leaving(at)[label-1]
		run = append(run, t)
		at = t.To
	}
	return run
}

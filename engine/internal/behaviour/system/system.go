// Package system turns a behaviour model into what the checks work on: a transition system with
// quiescence whose guards are sets of products, and its determinisation.
package system

import (
	"cmp"
	"slices"

	"spinal/bdd"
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

// A Source appends the transitions that leave a state, its delta loop among them. No two have the same
// action and target, and but for a [Table] they are in the order of [Transition.Compare]. It numbers the
// states from 0, and may do so as it comes to them.
//
// It may leave out what no valid product has; or if only is not nil, what that product does not have.
type Source func(transitions []Transition, from models.StateID, only sets.Valuation) []Transition

// A System is a model projected on every product at once. It asks its source for the transitions of a
// state when they are first needed, so a system can be far larger than what is explored of it.
type System struct {
	*Alphabet
	Space   *sets.Space
	Initial models.StateID
	// Table is nil unless the system is that of a flat model, or a projection of that.
	*Table

	source  Source
	leaving [][]Transition // by state; nil until it is asked for
	taus    []tauKnowledge // by state
	scratch []Transition
	// merged says that a state can have both a delta loop and a tau, from different products.
	merged bool
}

// Lazy returns the system that a source describes.
func Lazy(s *sets.Space, alphabet *Alphabet, initial models.StateID, source Source) *System {
	return &System{Alphabet: alphabet, Space: s, Initial: initial, source: source}
}

// Leaving returns the transitions that leave a state.
func (s *System) Leaving(state models.StateID) []Transition {
	s.leaving = extended(s.leaving, int(state))
	if s.leaving[state] == nil {
		s.scratch = s.source(s.scratch[:0], state, nil)
		s.leaving[state] = append([]Transition{}, s.scratch...)
	}
	return s.leaving[state]
}

// forget lets go of the transitions of a state. The source gives them again if they are asked for.
func (s *System) forget(state models.StateID) {
	s.leaving[state] = nil
}

type tauKnowledge uint8

const (
	tausUnknown tauKnowledge = iota
	noTau
	someTau
)

// hasTau reports whether some product has a tau in the state.
func (s *System) hasTau(state models.StateID) bool {
	s.taus = extended(s.taus, int(state))
	if s.taus[state] == tausUnknown {
		if slices.ContainsFunc(s.Leaving(state), isTau) {
			s.taus[state] = someTau
		} else {
			s.taus[state] = noTau
		}
	}
	return s.taus[state] == someTau
}

// extended returns the list with zero values added, as far as it needs them to have the index.
func extended[T any](list []T, index int) []T {
	if index < len(list) {
		return list
	}
	return append(list, make([]T, index+1-len(list))...)
}

// derived returns a system over the same states. Change gets the transitions of a state, and returns
// those of the new system.
func (s *System) derived(change func(transitions []Transition, from models.StateID) []Transition) *System {
	source := func(transitions []Transition, from models.StateID, _ sets.Valuation) []Transition {
		return change(append(transitions, s.Leaving(from)...), from)
	}
	d := Lazy(s.Space, s.Alphabet, s.Initial, source)
	d.merged = s.merged
	return d
}

// project gives the transitions whose guard is kept to every product, and the others to none.
func project(transitions []Transition, keep func(bdd.Set) bool) []Transition {
	for i, t := range transitions {
		if keep(t.Guard) {
			transitions[i].Guard = bdd.All
		} else {
			transitions[i].Guard = bdd.Empty
		}
	}
	return transitions
}

// projected returns the projection that keeps some guards, for which its source is asked about only.
func (s *System) projected(keep func(bdd.Set) bool, only sets.Valuation) *System {
	if s.Table != nil {
		table := &Table{Model: s.Model, Transitions: project(slices.Clone(s.Transitions), keep), Out: s.Out}
		return table.system(s.Space, s.Alphabet)
	}
	source := func(transitions []Transition, from models.StateID, _ sets.Valuation) []Transition {
		return project(s.source(transitions, from, only), keep)
	}
	return Lazy(s.Space, s.Alphabet, s.Initial, source)
}

// Merged returns the projection on all products together, whose guards are All or Empty.
func (s *System) Merged() *System {
	p := s.projected(s.Space.Possible, nil)
	p.merged = true
	return p
}

// Of returns the projection on one product, whose guards are All or Empty. The product need not be in
// the space.
func (s *System) Of(product sets.Valuation) *System {
	has := func(guard bdd.Set) bool { return s.Space.Has(guard, product) }
	return s.projected(has, append(sets.Valuation{}, product...))
}

// Lacks reports whether a projection lacks t, the i'th transition of its state in the system projected.
func (s *System) Lacks(t Transition, i int) bool {
	leaving := s.Leaving(t.From)
	found := true
	if s.Table == nil {
		i, found = slices.BinarySearchFunc(leaving, t, Transition.Compare)
	}
	return !found || leaving[i].Guard == bdd.Empty
}

// Completed returns the system in which each state without a tau ignores those of the inputs that it lacks.
func (s *System) Completed(inputs []Action) *System {
	return s.derived(func(transitions []Transition, from models.StateID) []Transition {
		enabled := map[Action]bdd.Set{}
		for _, t := range transitions {
			enabled[t.Action] = s.Space.Or(enabled[t.Action], t.Guard)
		}
		for _, input := range inputs {
			ignoring := s.Space.Not(s.Space.Or(enabled[Tau], enabled[input]))
			if ignoring != bdd.Empty {
				transitions = append(transitions, Transition{From: from, To: from, Action: input, Guard: ignoring})
			}
		}
		return transitions
	})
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

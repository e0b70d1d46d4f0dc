package check

import (
	"iter"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// faults yields actions, each with the products for which taking it at some place is wrong.
type faults = iter.Seq2[system.Action, bdd.Set]

// A position is a kernel of one of the automata.
type position struct {
	*system.Automaton
	kernel system.Kernel
}

// surplus yields those of the wanted actions that are enabled at one position and not at the other.
func (s *Setting) surplus(has, lacks position, wanted func(system.Action) bool) faults {
	return func(yield func(system.Action, bdd.Set) bool) {
		for move := range has.Moves(has.kernel) {
			if !wanted(move.Action) {
				continue
			}
			products := s.space.Without(move.Enabled, lacks.Move(lacks.kernel, move.Action).Enabled)
			if s.space.Possible(products) && !yield(move.Action, products) {
				return
			}
		}
	}
}

// anyOf returns the products that have one of the faults.
func (s *Setting) anyOf(faults faults) bdd.Set {
	var sets []bdd.Set
	for _, products := range faults {
		sets = append(sets, products)
	}
	return s.space.Union(sets...)
}

// first returns an action that is wrong for the product.
func (s *Setting) first(faults faults, product sets.Product) (system.Action, bool) {
	for action, products := range faults {
		if s.space.Has(products, product.Valuation) {
			return action, true
		}
	}
	return system.Tau, false
}

// A search is a graph with faults at its nodes.
type search[N comparable] struct {
	*graph.Explored[N]
	setting *Setting
	faults  func(N) faults
	// here holds by node the products with a fault there, and ahead those with one there or later.
	here, ahead []bdd.Set
}

func newSearch[N comparable](s *Setting, g *graph.Explored[N], faults func(N) faults) *search[N] {
	here := g.Mark(func(n N) bdd.Set { return s.anyOf(faults(n)) })
	return &search[N]{Explored: g, setting: s, faults: faults, here: here, ahead: g.LeadingTo(here)}
}

// trace returns a shortest trace of the product from a node up to and including a fault.
// The product must have one ahead.
func (f *search[N]) trace(from graph.Node, product sets.Product) []system.Action {
	path := f.Walk(from, product.Valuation, f.here)
	last, _ := f.setting.first(f.faults(f.Nodes[path.End]), product)
	return append(path.Labels(), last)
}

// report gives the result the products that can come to a fault, and a witness.
func (f *search[N]) report(r *Result) {
	r.Failing = f.Space.Pruned(f.ahead[graph.Root])
	if r.Failing != bdd.Empty {
		product := f.Space.Pick(r.Failing)
		r.Found(Witness{Product: product, Trace: f.trace(graph.Root, product)})
	}
}

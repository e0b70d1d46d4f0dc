// Package check decides the four checks of an implementation against its specification, for all
// products at once.
//
// Each check explores tuples of determinised states without tracking exactly who reaches them, marks
// the products that fail at each tuple, and carries those sets back to the start. Where nothing can
// fail, no BDD is built.
package check

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// A Setting is the three systems of a check: the specification S, an L for each tested product, and
// the implementation M. Without an L, only Full and Blocked may be asked. Once a check has been
// abandoned, the setting must not be used again.
type Setting struct {
	Spec, Impl *system.Automaton
	tested     *system.Tested // nil if there is no L
	space      *sets.Space

	// These are built when first needed.
	pairs   *graph.Explored[pair]
	full    *search[pair]
	triples *graph.Explored[triple]
}

// NewSetting returns the setting of systems over one alphabet.
func NewSetting(spec, impl *system.System, tested ...*system.System) *Setting {
	s := &Setting{Impl: system.Determinise(impl), space: spec.Space}
	if len(tested) == 0 {
		s.Spec = system.Determinise(spec)
	} else {
		s.tested = system.NewTested(spec, tested...)
		s.Spec = s.tested.Spec
	}
	return s
}

// A Result takes the outcome of a check.
type Result struct {
	// Found is called if there is a failure, perhaps long before Failing is known, and perhaps again.
	Found   func(Witness)
	Failing bdd.Set
	// Sufficient says that the cheap condition alone showed orthogonality.
	Sufficient bool
}

// A Witness is a trace that shows a failure of one product.
type Witness struct {
	Product sets.Product
	Trace   []system.Action
	// For orthogonality, Trace[NewAt] is the new action, and Spines has spines of what comes before it.
	NewAt  int
	Spines [][]system.Action
}

// Has returns the test of whether a set holds the product.
func (s *Setting) Has(product sets.Product) func(bdd.Set) bool {
	return func(set bdd.Set) bool { return s.space.Has(set, product.Valuation) }
}

// A pair is where S and M are after a trace of both.
type pair struct{ spec, impl system.Kernel }

// A triple is where S, M and the tested products are after an old trace of M.
type triple struct {
	pair
	tested system.History
}

// class names the states of S.
func (p pair) class() graph.Class { return graph.Class(p.spec.Place()) }

// classes groups the nodes of a graph by the states of S, which a cycle-free trace must not repeat.
func classes[N interface{ class() graph.Class }](nodes []N) []graph.Class {
	result := make([]graph.Class, len(nodes))
	for n, node := range nodes {
		result[n] = node.class()
	}
	return result
}

// start emits the pairs after the empty trace.
func (s *Setting) start(emit graph.Emit[pair]) {
	system.Pairs(s.space, s.Spec.Start(), s.Impl.Start(), func(spec, impl system.Kernel, guard bdd.Set) {
		emit(system.Tau, pair{spec, impl}, guard)
	})
}

// together emits each pair that a move of M takes p to, if S can follow.
func (s *Setting) together(p pair, move *system.Move, emit graph.Emit[pair]) {
	allowed := s.Spec.Move(p.spec, move.Action)
	if allowed.Enabled == bdd.Empty {
		return
	}
	specs, impls := s.Spec.Branches(allowed), s.Impl.Branches(move)
	system.Pairs(s.space, specs, impls, func(spec, impl system.Kernel, guard bdd.Set) {
		emit(move.Action, pair{spec, impl}, guard)
	})
}

// common returns the graph of the traces that S and M share.
func (s *Setting) common() *graph.Explored[pair] {
	return s.commonWatched(func(*graph.Explored[pair], graph.Node) {})
}

// commonWatched is like common. If the graph has yet to be built, watch sees it grow.
func (s *Setting) commonWatched(watch func(*graph.Explored[pair], graph.Node)) *graph.Explored[pair] {
	if s.pairs != nil {
		return s.pairs
	}
	next := func(p pair, emit graph.Emit[pair]) {
		for move := range s.Impl.Moves(p.impl) {
			s.together(p, move, emit)
		}
	}
	s.pairs = graph.ExploreWatched(s.space, s.start, next, watch)
	return s.pairs
}

// old returns the graph of the old traces of M.
func (s *Setting) old() *graph.Explored[triple] {
	if s.triples != nil {
		return s.triples
	}
	start := func(emit graph.Emit[triple]) {
		s.start(func(action system.Action, to pair, guard bdd.Set) {
			emit(action, triple{to, s.tested.Start()}, guard)
		})
	}
	next := func(t triple, emit graph.Emit[triple]) {
		for move := range s.Impl.Moves(t.impl) {
			s.tested.After(t.spec, t.tested, move.Action, func(tested system.History, products bdd.Set) {
				s.together(t.pair, move, func(action system.Action, to pair, guard bdd.Set) {
					emit(action, triple{to, tested}, s.space.And(products, guard))
				})
			})
		}
	}
	s.triples = graph.Explore(s.space, start, next)
	return s.triples
}

// Package check searches for the traces on which an implementation fails the four checks against its
// specification, for all products at once.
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
// the implementation M. Without an L, only Full, Blocked and Different may be asked.
//
// The searches of one setting share its graphs, and may take turns: see [halt.Search]. Once one of them has been
// abandoned, or stopped inside an operation, the setting must not be used again.
type Setting struct {
	Spec, Impl *system.Automaton
	Options
	// IsListingSpines says that a search has come to the part that can take exponential time.
	IsListingSpines bool

	tested *system.Tested // nil if there is no L
	space  *sets.Space

	// These are made when first needed.
	pairs   *pairGraph
	triples *graph.Explorer[triple]
}

// Options say what a setting is for.
type Options struct {
	// Product, if it is not nil, is the one product that the systems are projections on.
	Product *sets.Product
	// Facts, if it is not nil, guides the searches for short witnesses.
	Facts *Facts
	// SpineEffort is how many steps may go into the spines of one trace, at first.
	SpineEffort int
	// ComparesTraces says that SameTraces, Alike or Different will be asked.
	ComparesTraces bool
	// SmallGraph is the number of pairs up to which two networks are explored as flat models are. Past it, a second
	// core helps, and neither moves nor edges are kept.
	SmallGraph int
	// Batch is how many pairs the second core prepares at a time. If it is 0, there is no second core.
	Batch int
}

// NewSetting returns the setting of systems over one alphabet.
func NewSetting(options Options, spec, impl *system.System, tested ...*system.System) *Setting {
	s := &Setting{Options: options, Impl: system.Determinise(impl), space: spec.Space}
	if spec.Table != nil {
		// A flat model is there for all products, but a network may have been cut down to some. It is wrong for the
		// others, so no witness may be of one.
		s.space = impl.Space
	}
	if len(tested) == 0 {
		s.Spec = system.Determinise(spec)
	} else {
		s.tested = system.NewTested(spec, tested...)
		s.Spec = s.tested.Spec
	}
	return s
}

// Has returns the test of whether a set holds the product.
func (s *Setting) Has(product sets.Product) func(bdd.Set) bool {
	return func(set bdd.Set) bool { return s.space.Has(set, product.Valuation) }
}

// pick returns a product of a set that is possible.
func (s *Setting) pick(products bdd.Set) sets.Product {
	if s.Product != nil {
		return *s.Product
	}
	return s.space.Pick(products)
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

// hint is for [graph.Options]. An implementation mostly knows all that its specification does.
func (p pair) hint() int { return p.impl.Place() }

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
	s.both(s.Spec.Move(p.spec, move.Action), move, emit)
}

// both emits each pair that a move of S and one of M with the same action lead to.
func (s *Setting) both(ofSpec, ofImpl *system.Move, emit graph.Emit[pair]) {
	if ofSpec.Enabled == bdd.Empty || ofImpl.Enabled == bdd.Empty {
		return
	}
	if ofSpec.To != system.None && ofImpl.To != system.None { // which is the rule, once both have been asked
		if guard := s.space.And(ofSpec.Enabled, ofImpl.Enabled); s.space.Possible(guard) {
			emit(ofImpl.Action, pair{ofSpec.To, ofImpl.To}, guard)
		}
		return
	}
	specs, impls := s.Spec.Branches(ofSpec), s.Impl.Branches(ofImpl)
	system.Pairs(s.space, specs, impls, func(spec, impl system.Kernel, guard bdd.Set) {
		emit(ofImpl.Action, pair{spec, impl}, guard)
	})
}

// startOld emits the triples after the empty trace.
func (s *Setting) startOld(emit graph.Emit[triple]) {
	s.start(func(action system.Action, to pair, guard bdd.Set) {
		emit(action, triple{to, s.tested.Start()}, guard)
	})
}

// stepOld emits each triple that a move of M takes t to, if the trace stays old.
func (s *Setting) stepOld(t triple, move *system.Move, emit graph.Emit[triple]) {
	if move.Enabled == bdd.Empty {
		return
	}
	s.tested.After(t.spec, t.tested, move.Action, func(tested system.History, products bdd.Set) {
		s.together(t.pair, move, func(action system.Action, to pair, guard bdd.Set) {
			emit(action, triple{to, tested}, s.space.And(products, guard))
		})
	})
}

// startShared is like startOld for traces in which the tested products do not matter.
func (s *Setting) startShared(emit graph.Emit[triple]) {
	s.start(func(action system.Action, to pair, guard bdd.Set) { emit(action, triple{to, system.NotOld}, guard) })
}

// stepInSuite emits where a move of M leads in the spinal suite, but does not look for cycles. Once a new action lies
// behind, the tested products no longer matter, and the triple has NotOld for them.
func (s *Setting) stepInSuite(from triple, move *system.Move, emit graph.Emit[triple]) {
	free := bdd.All
	if from.tested != system.NotOld {
		free = s.tested.New(from.spec, from.tested, move.Action)
		s.stepOld(from, move, func(action system.Action, to triple, guard bdd.Set) {
			emit(action, to, s.space.Without(guard, free))
		})
	}
	if free != bdd.Empty {
		s.together(from.pair, move, func(action system.Action, to pair, guard bdd.Set) {
			emit(action, triple{to, system.NotOld}, s.space.And(guard, free))
		})
	}
}

// oldExplorer returns that of the graph of the old traces of M.
func (s *Setting) oldExplorer() *graph.Explorer[triple] {
	if s.triples == nil {
		next := func(t triple, emit graph.Emit[triple]) {
			for move := range s.Impl.Moves(t.impl) {
				s.stepOld(t, move, emit)
			}
		}
		s.triples = graph.NewExplorer(s.space, s.startOld, next, graph.Options[triple]{Hint: triple.hint})
	}
	return s.triples
}

// old returns the graph of the old traces of M.
func (s *Setting) old() *graph.Explored[triple] { return s.oldExplorer().Finish() }

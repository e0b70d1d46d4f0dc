package check

import (
	"iter"

	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/space"
	"spinal/engine/internal/system"
)

// faults yields actions, each with the products for which taking it at some place is wrong.
type faults = iter.Seq2[system.Action, bdd.Set]

// surplus yields what has can do at one kernel and lacks cannot at another, of the wanted actions.
func (s *Setting) surplus(has *system.Automaton, at system.Kernel, lacks *system.Automaton, other system.Kernel, wanted func(system.Action) bool) faults {
	return func(yield func(system.Action, bdd.Set) bool) {
		for move := range has.Moves(at) {
			if !wanted(move.Action) {
				continue
			}
			if products := s.space.Without(move.Enabled, lacks.Move(other, move.Action).Enabled); s.space.Possible(products) && !yield(move.Action, products) {
				return
			}
		}
	}
}

// forbidden yields the observations that M has and S has not.
func (s *Setting) forbidden(p pair) faults {
	return s.surplus(s.Impl, p.i, s.Spec, p.x, s.Spec.IsObservation)
}

func (s *Setting) anyOf(faults faults) bdd.Set {
	var sets []bdd.Set
	for _, products := range faults {
		sets = append(sets, products)
	}
	return s.space.Union(sets...)
}

// first returns an action that is wrong for the product.
func (s *Setting) first(faults faults, product space.Product) (system.Action, bool) {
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
	return &search[N]{g, s, faults, here, g.LeadingTo(here)}
}

// trace returns a shortest trace of the product from a node up to and including a fault.
func (f *search[N]) trace(from graph.Node, product space.Product) []system.Action {
	path := f.Walk(from, product.Valuation, f.here)
	last, _ := f.setting.first(f.faults(f.Nodes[path.End]), product)
	return append(path.Labels(), last)
}

func (f *search[N]) report(r *Result) {
	if r.Failing = f.Space.Pruned(f.ahead[graph.Root]); r.Failing != bdd.Empty {
		product := f.Space.Pick(r.Failing)
		r.Found(Witness{Product: product, Trace: f.trace(graph.Root, product)})
	}
}

func (s *Setting) failures() *search[pair] {
	if s.full == nil {
		s.full = newSearch(s, s.common(), s.forbidden)
	}
	return s.full
}

func (s *Setting) conforms() bool { return !s.space.Possible(s.failures().ahead[graph.Root]) }

// Full finds the products with a failure: M is not ioco S. The graph may be too large to finish, so
// what there is of it is searched at the first sign of a failure, and again each time it has doubled.
func (s *Setting) Full(r *Result) {
	early, size := Result{Found: r.Found}, 0
	s.commonWatched(func(g *graph.Explored[pair], n graph.Node) {
		if early.Failing != bdd.Empty || len(g.Nodes) < 2*size {
			return
		}
		if failing := s.anyOf(s.forbidden(g.Nodes[n])); failing != bdd.Empty {
			here := make([]bdd.Set, len(g.Nodes))
			here[n], size = failing, len(g.Nodes)
			(&search[pair]{g, s, s.forbidden, here, g.LeadingTo(here)}).report(&early)
		}
	})
	s.failures().report(r)
}

// Old finds the products with a failure σx, where σ is old and σx is no trace of L either.
func (s *Setting) Old(r *Result) {
	if s.conforms() {
		return
	}
	newSearch(s, s.old(), func(t triple) faults {
		return s.surplus(s.Impl, t.i, s.Spec, t.x, func(a system.Action) bool {
			return s.Spec.IsObservation(a) && s.TestedAfter(t.y, a) == system.None
		})
	}).report(r)
}

// Blocked finds the products in which M lacks an input that S offers, so that the checks say
// nothing of what follows it.
func (s *Setting) Blocked(r *Result) {
	newSearch(s, s.common(), func(p pair) faults {
		return s.surplus(s.Spec, p.x, s.Impl, p.i, s.Spec.IsInput)
	}).report(r)
}

// Spinal finds the products with a failure σx, where σ is in the spinal suite: it is old and
// cycle-free, or it starts with such a trace and an action that is new after it.
func (s *Setting) Spinal(r *Result) {
	if s.conforms() {
		return
	}
	old := s.old()
	goals := old.Mark(func(t triple) bdd.Set {
		sets := []bdd.Set{s.anyOf(s.forbidden(t.pair))}
		s.newStepsToFailure(t, func(_ system.Action, _ graph.Node, products bdd.Set) { sets = append(sets, products) })
		return s.space.Union(sets...)
	})
	r.Failing = old.CycleFree(classes(old.Nodes), goals, func(product space.Product, spine graph.Path) {
		r.Found(Witness{Product: product, Trace: append(spine.Labels(), s.failureAfter(old.Nodes[spine.End], product)...)})
	})
}

// newStepsToFailure calls visit with each step from t that is new for some products and leads them
// to a pair from which they can fail.
func (s *Setting) newStepsToFailure(t triple, visit func(system.Action, graph.Node, bdd.Set)) {
	full := s.failures()
	for move := range s.Impl.Moves(t.i) {
		isNew := s.New(t.x, t.y, move.Action)
		if isNew == bdd.Empty {
			continue
		}
		s.together(t.pair, move, func(to pair, guard bdd.Set) {
			if n, ok := full.Find(to); ok && full.ahead[n] != bdd.Empty {
				visit(move.Action, n, s.space.Intersection(isNew, guard, full.ahead[n]))
			}
		})
	}
}

// failureAfter returns how the spinal suite goes on from t to a failure of the product.
func (s *Setting) failureAfter(t triple, product space.Product) (rest []system.Action) {
	if action, ok := s.first(s.forbidden(t.pair), product); ok {
		return []system.Action{action}
	}
	s.newStepsToFailure(t, func(action system.Action, to graph.Node, products bdd.Set) {
		if rest == nil && s.space.Has(products, product.Valuation) {
			rest = append([]system.Action{action}, s.failures().trace(to, product)...)
		}
	})
	return rest
}

package check

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// forbidden yields the observations that M has and S has not.
func (s *Setting) forbidden(p pair) faults {
	return s.surplus(position{s.Impl, p.impl}, position{s.Spec, p.spec}, s.Spec.IsObservation)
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
	early := Result{Found: r.Found}
	searched := 0 // the size of the graph at the latest search
	s.commonWatched(func(g *graph.Explored[pair], n graph.Node) {
		if early.Failing != bdd.Empty || len(g.Nodes) < 2*searched {
			return
		}
		failing := s.anyOf(s.forbidden(g.Nodes[n]))
		if failing == bdd.Empty {
			return
		}
		searched = len(g.Nodes)
		here := make([]bdd.Set, len(g.Nodes))
		here[n] = failing
		partial := search[pair]{Explored: g, setting: s, faults: s.forbidden, here: here, ahead: g.LeadingTo(here)}
		partial.report(&early)
	})
	s.failures().report(r)
}

// Old finds the products with a failure σx, where some L has σ and does not have σx either.
func (s *Setting) Old(r *Result) {
	if s.conforms() {
		return
	}
	forbiddenByBoth := func(t triple) faults {
		return s.surplus(position{s.Impl, t.impl}, position{s.Spec, t.spec}, func(action system.Action) bool {
			return s.Spec.IsObservation(action) && s.tested.Forbids(t.tested, action)
		})
	}
	newSearch(s, s.old(), forbiddenByBoth).report(r)
}

// Blocked finds the products in which M lacks an input that S offers, so that the checks say
// nothing of what follows it.
func (s *Setting) Blocked(r *Result) { s.missingInputs().report(r) }

func (s *Setting) missingInputs() *search[pair] {
	return newSearch(s, s.common(), func(p pair) faults {
		return s.surplus(position{s.Spec, p.spec}, position{s.Impl, p.impl}, s.Spec.IsInput)
	})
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
		for _, step := range s.newStepsToFailure(t) {
			sets = append(sets, step.Guard)
		}
		return s.space.Union(sets...)
	})
	r.Failing = old.CycleFree(classes(old.Nodes), goals, graph.Watcher{RuledOut: func(bdd.Set) {}, Found: func(_ bdd.Set, product sets.Product, spine graph.Path) {
		rest := s.failureAfter(old.Nodes[spine.End], product)
		r.Found(Witness{Product: product, Trace: append(spine.Labels(), rest...)})
	}})
}

// newStepsToFailure returns edges from t into the common graph. The guard of each holds the products
// for which its action is new, and leads to a pair from which they can fail.
func (s *Setting) newStepsToFailure(t triple) []graph.Edge {
	var steps []graph.Edge
	full := s.failures()
	for move := range s.Impl.Moves(t.impl) {
		isNew := s.tested.New(t.spec, t.tested, move.Action)
		if isNew == bdd.Empty {
			continue
		}
		s.together(t.pair, move, func(action system.Action, to pair, guard bdd.Set) {
			if n, ok := full.Find(to); ok && full.ahead[n] != bdd.Empty {
				products := s.space.Intersection(isNew, guard, full.ahead[n])
				steps = append(steps, graph.Edge{Label: action, To: n, Guard: products})
			}
		})
	}
	return steps
}

// failureAfter returns how the spinal suite goes on from t to a failure of the product.
func (s *Setting) failureAfter(t triple, product sets.Product) []system.Action {
	if action, ok := s.first(s.forbidden(t.pair), product); ok {
		return []system.Action{action}
	}
	for _, step := range s.newStepsToFailure(t) {
		if s.space.Has(step.Guard, product.Valuation) {
			return append([]system.Action{step.Label}, s.failures().trace(step.To, product)...)
		}
	}
	return nil
}

package check

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// Full finds the products with a failure: M is not ioco S.
func (s *Setting) Full(t Tally) { s.searchPairs(t, implObservation, s.forbidden) }

// Blocked finds the products in which M lacks an input that S offers, so that the checks say
// nothing of what follows it.
func (s *Setting) Blocked(t Tally) { s.searchPairs(t, specInput, s.missing) }

// searchPairs finds the products that come to a surplus, whose actions at each pair are the faults.
func (s *Setting) searchPairs(t Tally, kind surplus, faults func(pair) faults) {
	g := s.pairGraph()
	now := func() search[pair] { return search[pair]{g.Explored, s, faults, g.marks[kind]} }
	var early lookout
	g.watchers[kind] = func() {
		if !g.IsComplete() && early.isDue(len(g.Nodes), len(g.marks[kind])) {
			partial := now()
			partial.fail(t, partial.reaching())
		}
	}
	defer func() { g.watchers[kind] = nil }()
	g.watchers[kind]()
	products := g.reaching(kind)
	now().conclude(t, products)
}

// SameTraces finds the products in which M has just the traces of S. They pass every check.
func (s *Setting) SameTraces(t Tally) {
	t.Pass(s.space.Not(s.pairGraph().finish().differing()), SameTraces)
}

// Alike is like SameTraces for a setting that has a narrowable space to itself, and returns those of the products that
// are still of interest. It stops exploring for a product once that is of no interest, or has been seen to differ.
func (s *Setting) Alike(ofInterest func() bdd.Set) bdd.Set {
	g := s.pairGraph()
	left := bdd.All
	var early lookout
	for !g.IsComplete() {
		if g.isMarked() && early.isDue(len(g.Nodes), 1) {
			left = s.space.Without(left, g.differing())
		}
		left = s.space.And(left, ofInterest())
		if !s.space.Narrow(left) {
			return bdd.Empty
		}
		g.advance()
	}
	return s.space.Without(left, g.differing())
}

// Old finds the products with a failure σx, where some L has σ and does not have σx either.
func (s *Setting) Old(t Tally) {
	now := func(marks []mark) search[triple] {
		return search[triple]{s.oldExplorer().Explored, s, s.forbiddenByBoth, marks}
	}
	failsAt := func(at triple) bdd.Set { return s.anyOf(s.forbiddenByBoth(at)) }
	all := now(s.markOld(failsAt, func(marks []mark) {
		partial := now(marks)
		partial.fail(t, partial.reaching())
	}))
	all.conclude(t, all.reaching())
}

// markOld explores the old traces to the end, and returns the marks of the nodes at which some products fail. It shows
// those to soFar now and then, while there are more to come.
func (s *Setting) markOld(failsAt func(triple) bdd.Set, soFar func([]mark)) []mark {
	x := s.oldExplorer()
	var marks []mark
	var early lookout
	for seen := 0; seen < x.Expanded || !x.IsComplete(); s.space.Step(1) {
		if seen > x.Expanded || seen == len(x.Order) { // as with the pairs, a node is looked at before it gets its edges
			x.Advance()
			continue
		}
		n := x.Order[seen]
		seen++
		if products := failsAt(x.Nodes[n]); products != bdd.Empty {
			marks = append(marks, mark{n, products})
		}
		if (seen < x.Expanded || !x.IsComplete()) && early.isDue(seen, len(marks)) {
			soFar(marks)
		}
	}
	return marks
}

// Spinal finds the products with a failure σx, where σ is in the spinal suite: it is old and
// cycle-free, or it starts with such a trace and an action that is new after it.
func (s *Setting) Spinal(t Tally) {
	failing := s.pairGraph().reaching(implObservation)
	t.Pass(s.space.Not(failing), Explored)
	if !s.space.Possible(s.space.And(failing, t.Open())) {
		return
	}
	ahead := s.pairs.leadingTo(implObservation)
	x := s.oldExplorer()
	found := func(products bdd.Set, product sets.Product, spine graph.Path) {
		t.Fail(products, func() Witness {
			if s.Product != nil {
				product = *s.Product
			}
			rest := s.failureAfter(x.Nodes[spine.End], product, ahead)
			return Witness{Product: product, Trace: append(spine.Labels(), rest...)}
		})
	}
	failsAt := func(at triple) bdd.Set {
		sets := []bdd.Set{s.anyOf(s.forbidden(at.pair))}
		for _, step := range s.newStepsToFailure(at, ahead) {
			sets = append(sets, step.Guard)
		}
		return s.space.Union(sets...)
	}
	goals := s.markOld(failsAt, func(marks []mark) {
		if len(x.Nodes) > s.SmallGraph {
			x.Deepening(classes(x.Nodes), marked(x.Explored, marks), found)
		}
	})
	ruledOut := func(products bdd.Set) { t.Pass(products, Explored) }
	x.CycleFree(classes(x.Nodes), marked(x.Explored, goals), graph.Watcher{Found: found, RuledOut: ruledOut})
}

// newStepsToFailure returns edges from t into the graph of the pairs, for whose nodes ahead has the products that can
// fail from there. The guard of each edge holds those of them for which its action is new.
func (s *Setting) newStepsToFailure(t triple, ahead []bdd.Set) []graph.Edge {
	var steps []graph.Edge
	for move := range s.Impl.Moves(t.impl) {
		isNew := s.tested.New(t.spec, t.tested, move.Action)
		if isNew == bdd.Empty {
			continue
		}
		s.together(t.pair, move, func(action system.Action, to pair, guard bdd.Set) {
			if n, ok := s.pairs.Find(to); ok && ahead[n] != bdd.Empty {
				products := s.space.Intersection(isNew, guard, ahead[n])
				steps = append(steps, graph.Edge{Label: action, To: n, Guard: products})
			}
		})
	}
	return steps
}

// failureAfter returns how the spinal suite goes on from t to a failure of the product.
func (s *Setting) failureAfter(t triple, product sets.Product, ahead []bdd.Set) []system.Action {
	if action, ok := s.first(s.forbidden(t.pair), product); ok {
		return []system.Action{action}
	}
	failures := search[pair]{s.pairs.Explored, s, s.forbidden, s.pairs.marks[implObservation]}
	for _, step := range s.newStepsToFailure(t, ahead) {
		if s.space.Has(step.Guard, product.Valuation) {
			return append([]system.Action{step.Label}, failures.trace(step.To, product)...)
		}
	}
	return nil
}

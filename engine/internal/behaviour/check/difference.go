package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// Two systems differ if one has a trace that the other lacks. The shortest such trace leaves those that they share
// with its last action, which is a surplus of any of the four kinds. So the graph of the pairs, which Full explores for
// one kind, answers for both directions at once. The setting must compare traces.

// unshared yields the actions that just one of S and M has.
func (s *Setting) unshared(p pair) faults {
	spec, impl := position{s.Spec, p.spec}, position{s.Impl, p.impl}
	isAny := func(system.Action) bool { return true }
	return func(yield func(system.Action, bdd.Set) bool) {
		for _, oneSide := range []faults{s.beyond(impl, spec, isAny), s.beyond(spec, impl, isAny)} {
			for action, products := range oneSide {
				if !yield(action, products) {
					return
				}
			}
		}
	}
}

// Different finds the products in which S and M do not have the same traces.
func (s *Setting) Different(t Tally) {
	g := s.pairGraph()
	now := func() search[pair] { return search[pair]{g.Explored, s, s.unshared, slices.Concat(g.marks[:]...)} }
	var early lookout
	for !g.IsComplete() {
		if g.isMarked() && early.isDue(len(g.Nodes), 1) {
			now().fail(t, g.differing())
		}
		g.advance()
	}
	now().conclude(t, g.differing())
}

// ShortDifferent looks for a trace that only one side has.
func (s *Setting) ShortDifferent(t Tally) {
	s.newShortSearch(s.startShared).findFault(t, s.stepInSuite, func(at triple) faults { return s.unshared(at.pair) })
}

// SharingDifferent returns products that share a witness of Different.
func (s *Setting) SharingDifferent(w Witness) bdd.Set {
	return s.withFault(s.afterShared(w.beforeLast()), func(t triple) faults { return s.unshared(t.pair) })
}

// MayDiffer bounds Different: a trace is one of the whole just if every slice can follow it.
func (s *Setting) MayDiffer() bdd.Set { return s.pairGraph().finish().differing() }

// ShortestDifference returns a shortest trace that only one side has, in a setting of one product. It returns nil if
// there is none with fewer actions than the limit.
func (s *Setting) ShortestDifference(limit int) []system.Action {
	var tree traceTree[pair]
	var lengths []int // of the trace to each entry
	seen := map[pair]bool{}
	after := func(parent int32, length int) graph.Emit[pair] {
		return func(action system.Action, to pair, guard bdd.Set) {
			if guard != bdd.Empty && length+1 < limit && !seen[to] {
				seen[to] = true
				tree.add(to, parent, action, nothingNew) // with one width, the tree grows breadth first
				lengths = append(lengths, length)
			}
		}
	}
	s.start(after(noParent, 0))
	for at := range tree.growing() {
		from := tree.values[at]
		if last, differs := s.first(s.unshared(from), *s.Product); differs {
			return append(tree.trace(at), last)
		}
		emit := after(at, lengths[at]+1)
		moves := s.Impl.MoveList(from.impl)
		for i := range moves {
			s.together(from, &moves[i], emit)
		}
		s.space.Step(2 * len(moves))
	}
	return nil
}

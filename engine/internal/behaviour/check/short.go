package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// The exact searches for Spinal and Orthogonal need whole graphs before they can say anything, and then they keep track
// of all traces at once. But nearly every failure shows on a shortest trace to some triple. The searches here try just
// those, one at a time, in a setting of one product. They prove nothing if they find nothing.

// A shortSearch goes breadth first through the triples of one product.
type shortSearch struct {
	*Setting
	traceTree[triple]
	// impls has, by class, the kernel of M on the first old trace there, or mixed if other traces have led it elsewhere.
	impls map[graph.Class]system.Kernel
}

const mixed system.Kernel = -1

func (s *Setting) newShortSearch() *shortSearch {
	x := &shortSearch{Setting: s, impls: map[graph.Class]system.Kernel{}}
	s.startOld(func(_ system.Action, to triple, _ bdd.Set) { x.visit(to, noParent, system.Tau) })
	return x
}

func (x *shortSearch) visit(to triple, parent int32, action system.Action) {
	x.add(to, parent, action)
	x.space.Pace.States++
	if to.tested == system.NotOld {
		return
	}
	if met, isMet := x.impls[to.class()]; isMet && met != to.impl.Plain() {
		x.impls[to.class()] = mixed
	} else {
		x.impls[to.class()] = to.impl.Plain()
	}
}

// lastAt returns the latest triple on the trace to an entry that has the given states of S, if there is one.
func (x *shortSearch) lastAt(entry int32, class graph.Class) (triple, bool) {
	if _, isMet := x.impls[class]; !isMet {
		return triple{}, false
	}
	for earlier := range x.back(entry) {
		x.space.Pace.Steps++
		if earlier.class() == class {
			return earlier, true
		}
	}
	return triple{}, false
}

// ShortSpinal looks for a failure in the spinal suite, along the first cycle-free trace that it finds to each triple.
func (s *Setting) ShortSpinal(t Tally) {
	x := s.newShortSearch()
	seen := map[triple]bool{x.values[0]: true}
	for at := range x.growing() {
		from := x.values[at]
		if last, fails := s.first(s.forbidden(from.pair), *s.Product); fails {
			t.Fail(bdd.All, func() Witness { return Witness{Product: *s.Product, Trace: append(x.trace(at), last)} })
			return
		}
		moves := s.Impl.MoveList(from.impl)
		for i := range moves {
			s.stepInSuite(from, &moves[i], func(action system.Action, to triple, guard bdd.Set) {
				if guard == bdd.Empty || seen[to] {
					return
				}
				if _, isLoop := x.lastAt(at, to.class()); to.tested == system.NotOld || !isLoop {
					seen[to] = true
					x.visit(to, at, action)
				}
			})
		}
		s.space.Step(2 * len(moves))
	}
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

// ShortOrthogonal looks for a trace that shows a lack of orthogonality.
//
// A cycle-free trace is its own spine, so only a trace with a loop can do, and only if the loop changes the states of M.
// The search tries the shortest such trace to each triple. That is often a loop back to the start and then a shortest
// path, which has few spines. It gives up on a trace whose spines take more than the given number of steps to list, or
// more than a share of all that it has spent so far.
func (s *Setting) ShortOrthogonal(t Tally, leastEffort int) {
	type key struct {
		triple
		hasLoop bool
	}
	x := s.newShortSearch()
	seen := map[key]bool{{x.values[0], false}: true}
	hasLoop := []bool{false} // by entry
	r := s.newRefuter(*s.Product)
	effort := leastEffort
	for at := range x.growing() {
		from := x.values[at]
		if hasLoop[at] && s.tested.HasNew(from.spec, from.tested) {
			w, spent := r.try(x.trace(at), from, effort)
			if w != nil {
				t.Fail(bdd.All, func() Witness { return *w })
				return
			}
			effort += spent / effortShare
		}
		moves := s.Impl.MoveList(from.impl)
		for i := range moves {
			s.stepOld(from, &moves[i], func(action system.Action, to triple, _ bdd.Set) {
				next := key{to, hasLoop[at] || x.closesChangingLoop(at, to)}
				if !seen[next] {
					seen[next] = true
					x.visit(to, at, action)
					hasLoop = append(hasLoop, next.hasLoop)
				}
			})
		}
		s.space.Step(2 * len(moves))
	}
}

// The effort for one trace grows by this share of what has been spent on the spines of those before.
const effortShare = 16

// closesChangingLoop reports whether a step from an entry leads S back to states on its trace, and M to others.
func (x *shortSearch) closesChangingLoop(entry int32, to triple) bool {
	if x.impls[to.class()] == to.impl.Plain() {
		return false
	}
	earlier, isLoop := x.lastAt(entry, to.class())
	return isLoop && earlier.impl.Plain() != to.impl.Plain()
}

// try returns a witness that starts with an old trace, which leads to the given triple, or nil if it finds none. It also
// returns the steps that it has spent on spines.
func (r *refuter) try(trace []system.Action, end triple, effort int) (_ *Witness, spent int) {
	ends := r.newSpineEnds(trace, end.pair, effort)
	if ends.search(bdd.All) == bdd.Empty {
		return nil, ends.steps
	}
	question := inclusion{trace: end.impl, spines: system.Taken(r.Impl.Join(ends.branches()), r.has)}
	isNew := func(action system.Action) bool { return r.has(r.tested.New(end.spec, end.tested, action)) }
	rest, isRefuted := r.refute(question, isNew)
	if !isRefuted {
		return nil, ends.steps
	}
	return &Witness{
		Product: *r.Product,
		Trace:   slices.Concat(trace, rest),
		NewAt:   len(trace),
		Spines:  r.spinesOf(trace, *r.Product),
	}, ends.steps
}

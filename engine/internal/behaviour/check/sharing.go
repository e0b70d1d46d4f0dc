package check

import (
	"math"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// A witness is found for one product, and mostly serves many more. The methods here follow its trace for all the
// products of a setting at once, and return those for which it is a witness too. They explore nothing else.

// A front has the triples that a trace leads to, each with its products. No product is in two.
type front []arrival

type arrival struct {
	triple
	products bdd.Set
}

// A stepper emits where a move of M leads from a triple.
type stepper func(triple, *system.Move, graph.Emit[triple])

// gather returns the front of all that produce emits.
func (s *Setting) gather(produce func(graph.Emit[triple])) front {
	var f front
	index := map[triple]int{}
	produce(func(_ system.Action, to triple, products bdd.Set) {
		s.space.Pace.Steps++
		if !s.space.Possible(products) {
			return
		}
		if i, known := index[to]; known {
			f[i].products = s.space.Or(f[i].products, products)
			return
		}
		index[to] = len(f)
		f = append(f, arrival{to, products})
	})
	s.space.Step(1)
	return f
}

// onward returns the front one action later.
func (s *Setting) onward(f front, action system.Action, step stepper) front {
	return s.gather(func(emit graph.Emit[triple]) {
		for _, from := range f {
			step(from.triple, s.Impl.Move(from.impl, action), func(_ system.Action, to triple, guard bdd.Set) {
				emit(action, to, s.space.And(from.products, guard))
			})
		}
	})
}

// afterOld returns the front of the products for which a trace of M is old.
func (s *Setting) afterOld(trace []system.Action) front {
	f := s.gather(s.startOld)
	for _, action := range trace {
		f = s.onward(f, action, s.stepOld)
	}
	return f
}

// afterShared returns the front of the products in which both S and M have a trace.
func (s *Setting) afterShared(trace []system.Action) front {
	f := s.gather(s.startShared)
	for _, action := range trace {
		f = s.onward(f, action, s.stepInSuite)
	}
	return f
}

// afterInSuite returns the front of the products that have a trace of M in their spinal suite.
func (s *Setting) afterInSuite(trace []system.Action) front {
	visited := map[graph.Class]bdd.Set{} // the products whose old trace has been there
	f := s.gather(s.startOld)
	for _, action := range trace {
		for _, at := range f {
			if at.tested != system.NotOld {
				visited[at.class()] = s.space.Or(visited[at.class()], at.products)
			}
		}
		f = s.onward(f, action, s.stepInSuite)
		for i, at := range f {
			if at.tested != system.NotOld {
				f[i].products = s.space.Without(at.products, visited[at.class()])
			}
		}
	}
	return f
}

// withFault returns the products of a front that have one of the faults there.
func (s *Setting) withFault(f front, faults func(triple) faults) bdd.Set {
	products := bdd.Empty
	for _, at := range f {
		products = s.space.Or(products, s.space.And(at.products, s.anyOf(faults(at.triple))))
	}
	return products
}

func (w Witness) beforeLast() []system.Action { return w.Trace[:len(w.Trace)-1] }

// SharingFull returns products that share a witness of Full.
func (s *Setting) SharingFull(w Witness) bdd.Set {
	return s.withFault(s.afterShared(w.beforeLast()), func(t triple) faults { return s.forbidden(t.pair) })
}

// SharingBlocked returns products that share a witness of Blocked.
func (s *Setting) SharingBlocked(w Witness) bdd.Set {
	return s.withFault(s.afterShared(w.beforeLast()), func(t triple) faults { return s.missing(t.pair) })
}

// SharingOld returns products that share a witness of Old.
func (s *Setting) SharingOld(w Witness) bdd.Set {
	return s.withFault(s.afterOld(w.beforeLast()), s.forbiddenByBoth)
}

// SharingSpinal returns products that share a witness of Spinal.
func (s *Setting) SharingSpinal(w Witness) bdd.Set {
	return s.withFault(s.afterInSuite(w.beforeLast()), func(t triple) faults { return s.forbidden(t.pair) })
}

// SharingOrthogonal returns products that share a witness of Orthogonal. Each has spines of its own, since S can
// be somewhere else, and a trace that is cycle-free in one product can have a cycle in another.
func (s *Setting) SharingOrthogonal(w Witness) bdd.Set {
	sp := s.space
	before, rest := w.Trace[:w.NewAt], w.Trace[w.NewAt:]
	sharing := bdd.Empty
	for _, end := range s.afterOld(before) {
		products := sp.Intersection(end.products, s.tested.New(end.spec, end.tested, rest[0]), s.following(end.impl, rest))
		if !sp.Possible(products) {
			continue
		}
		ends := s.newSpineEnds(before, end.pair, math.MaxInt)
		products = ends.search(products)
		for _, spines := range ends.branches() {
			products = sp.Without(products, sp.And(spines.Guard, s.following(spines.To, rest)))
		}
		sharing = sp.Or(sharing, products)
	}
	return sharing
}

// following returns the products in which M has a trace from a kernel.
func (s *Setting) following(from system.Kernel, trace []system.Action) bdd.Set {
	inImpl := func(t triple, move *system.Move, emit graph.Emit[triple]) {
		for _, b := range s.Impl.Branches(move) {
			t.impl = b.To
			emit(move.Action, t, b.Guard)
		}
	}
	f := front{{triple{pair: pair{impl: from}}, bdd.All}}
	for _, action := range trace {
		f = s.onward(f, action, inImpl)
	}
	products := bdd.Empty
	for _, at := range f {
		products = s.space.Or(products, at.products)
	}
	return products
}

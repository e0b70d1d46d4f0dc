package check

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// The exact searches need whole graphs before they can say much, and some then keep track of all traces at once. But
// nearly every failure shows on a short trace to some triple. The searches here try just one trace to each, in a
// setting of one product, and the most promising first (width.go). They prove nothing if they find nothing.

// A stage is a triple, with what a search has made of the trace there.
type stage struct {
	triple
	// isLate says that the trace has what a witness needs first: a new action for Spinal, and a loop for Orthogonal.
	isLate bool
}

// A shortSearch goes through the stages of one product.
type shortSearch struct {
	*Setting
	traceTree[stage]
	seen map[stage]bool
	// Each fact counts afresh once a trace is late.
	earlyFacts, lateFacts *factTable
	// impls has, by class, the kernel of M on the first old trace there, or mixed if other traces have led it elsewhere.
	impls map[graph.Class]system.Kernel
}

const mixed system.Kernel = -1

func (s *Setting) newShortSearch(start func(graph.Emit[triple])) *shortSearch {
	x := &shortSearch{
		Setting:    s,
		seen:       map[stage]bool{},
		earlyFacts: s.newFactTable(),
		lateFacts:  s.newFactTable(),
		impls:      map[graph.Class]system.Kernel{},
	}
	start(func(_ system.Action, to triple, _ bdd.Set) { x.visit(stage{triple: to}, noParent, system.Tau) })
	return x
}

// visit queues a stage, unless it has been seen.
func (x *shortSearch) visit(to stage, parent int32, action system.Action) {
	if x.seen[to] {
		return
	}
	x.seen[to] = true
	x.space.Pace.States++
	facts, before := x.earlyFacts, system.None
	if to.isLate {
		facts = x.lateFacts
	}
	if parent != noParent && x.values[parent].isLate == to.isLate {
		before = x.values[parent].impl
	}
	x.add(to, parent, action, facts.note(to.impl, before))
	if to.tested == system.NotOld {
		return
	}
	if met, isMet := x.impls[to.class()]; isMet && met != to.impl.Plain() {
		x.impls[to.class()] = mixed
	} else {
		x.impls[to.class()] = to.impl.Plain()
	}
}

// leave calls visit with each triple that one step leads to from an entry.
func (x *shortSearch) leave(entry int32, step stepper, visit func(system.Action, triple)) {
	from := x.values[entry].triple
	emit := func(action system.Action, to triple, guard bdd.Set) {
		if guard != bdd.Empty {
			visit(action, to)
		}
	}
	moves := x.Impl.MoveList(from.impl)
	for i := range moves {
		step(from, &moves[i], emit)
	}
	x.space.Step(2 * len(moves))
}

// lastAt returns the latest triple on the trace to an entry that has the given states of S, if there is one.
func (x *shortSearch) lastAt(entry int32, class graph.Class) (triple, bool) {
	if _, isMet := x.impls[class]; !isMet {
		return triple{}, false
	}
	for earlier := range x.back(entry) {
		x.space.Pace.Steps++
		if earlier.class() == class {
			return earlier.triple, true
		}
	}
	return triple{}, false
}

// endsInFault reports whether an entry has one of the faults, and tells the tally if so.
func (x *shortSearch) endsInFault(t Tally, entry int32, faults faults) bool {
	last, fails := x.first(faults, *x.Product)
	if fails {
		t.Fail(bdd.All, func() Witness { return Witness{Product: *x.Product, Trace: append(x.trace(entry), last)} })
	}
	return fails
}

// findFault looks for a fault along all the steps of one kind.
func (x *shortSearch) findFault(t Tally, step stepper, faults func(triple) faults) {
	for at := range x.growing() {
		if x.endsInFault(t, at, faults(x.values[at].triple)) {
			return
		}
		x.leave(at, step, func(action system.Action, to triple) { x.visit(stage{triple: to}, at, action) })
	}
}

// ShortFull looks for a failure.
func (s *Setting) ShortFull(t Tally) {
	s.newShortSearch(s.startShared).findFault(t, s.stepInSuite, func(at triple) faults { return s.forbidden(at.pair) })
}

// ShortBlocked looks for a missing input.
func (s *Setting) ShortBlocked(t Tally) {
	s.newShortSearch(s.startShared).findFault(t, s.stepInSuite, func(at triple) faults { return s.missing(at.pair) })
}

// ShortOld looks for a failure after an old trace.
func (s *Setting) ShortOld(t Tally) {
	s.newShortSearch(s.startOld).findFault(t, s.stepOld, s.forbiddenByBoth)
}

// ShortSpinal looks for a failure in the spinal suite, along the first cycle-free trace that it finds to each triple.
func (s *Setting) ShortSpinal(t Tally) {
	x := s.newShortSearch(s.startOld)
	for at := range x.growing() {
		if x.endsInFault(t, at, s.forbidden(x.values[at].pair)) {
			return
		}
		x.leave(at, s.stepInSuite, func(action system.Action, to triple) {
			next := stage{to, to.tested == system.NotOld}
			if !next.isLate && !x.seen[next] {
				if _, isLoop := x.lastAt(at, to.class()); isLoop {
					return
				}
			}
			x.visit(next, at, action)
		})
	}
}

package check

import (
	"math/bits"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// To judge one old trace, it is enough to know where its spines lead M. There can be exponentially many spines, but
// they have few ends. So the search first works out where any subsequence can end, cycles or not, which takes only a
// table by position and pair. Then it goes depth first through the cycle-free ones, and turns back wherever nothing
// lies ahead but ends that it has found.

// An endSet has a bit for each kernel of M in which a subsequence can end. The last bit stands for all further kernels.
type endSet uint64

const lastEnd = 63

// A cursor is where a subsequence leads, and how much of the trace it has used up.
type cursor struct {
	pair
	used int32
}

// spineEnds finds where the spines of one trace lead M.
type spineEnds struct {
	*Setting
	trace []system.Action
	// goal is where the trace itself leads.
	goal pair
	// chances lists, for each position, the first position from there on of each action. To take an action at its
	// first chance leaves most of the trace, so no other need be tried.
	chances [][]int32

	// The subsequences start in this class, and so must not come back to it.
	first graph.Class
	ahead map[cursor]endSet
	ends  []system.Kernel
	// found has, by end, the products that have a spine to it. Those in covered have one that leads M to all the states
	// that the trace does.
	found   []bdd.Set
	covered bdd.Set
	onSpine map[graph.Class]bool

	steps, effort int
}

// newSpineEnds returns the search for a trace that leads to the goal. It gives up after effort steps.
func (s *Setting) newSpineEnds(trace []system.Action, goal pair, effort int) *spineEnds {
	e := &spineEnds{Setting: s, trace: trace, goal: goal, effort: effort, onSpine: map[graph.Class]bool{}}
	e.chances = make([][]int32, len(trace)+1)
	for at, action := range slices.Backward(trace) {
		e.chances[at] = []int32{int32(at)}
		for _, later := range e.chances[at+1] {
			if trace[later] != action {
				e.chances[at] = append(e.chances[at], later)
			}
		}
		e.steps += len(e.chances[at])
	}
	s.space.Step(e.steps)
	return e
}

// search finds the ends for some products, and returns those that have no spine which leads M to all the states that
// the trace does. If it gives up, it returns none.
func (e *spineEnds) search(products bdd.Set) bdd.Set {
	s := e.space
	e.start(func(_ system.Action, from pair, guard bdd.Set) {
		e.first = from.class()
		e.ahead = map[cursor]endSet{}
		all := e.endsAhead(cursor{pair: from})
		// Most traces have such a spine, so that is looked for first.
		e.extend(cursor{pair: from}, s.And(products, guard), e.covering())
		e.extend(cursor{pair: from}, s.And(products, guard), all)
	})
	if e.steps > e.effort {
		return bdd.Empty
	}
	return s.Pruned(s.Without(products, e.covered))
}

// branches returns the ends, each with the products that have a spine to it.
func (e *spineEnds) branches() []system.Branch {
	var branches []system.Branch
	for i, products := range e.found {
		if products != bdd.Empty {
			branches = append(branches, system.Branch{To: e.ends[i], Guard: products})
		}
	}
	return branches
}

// covering returns the ends that have all the states of the goal.
func (e *spineEnds) covering() endSet {
	var set endSet
	for i, end := range e.ends {
		if e.Impl.Within(e.goal.impl, end) {
			set |= bitOf(i)
		}
	}
	return set
}

func bitOf(end int) endSet { return 1 << min(end, lastEnd) }

// endOf returns the number of a kernel among the ends.
func (e *spineEnds) endOf(impl system.Kernel) int {
	i := slices.Index(e.ends, impl.Plain())
	if i < 0 {
		i = len(e.ends)
		e.ends = append(e.ends, impl.Plain())
		e.found = append(e.found, bdd.Empty)
	}
	return i
}

// onward calls visit for each way to make a subsequence one action longer, unless the search has given up.
func (e *spineEnds) onward(from cursor, visit func(to cursor, guard bdd.Set)) {
	for _, at := range e.chances[from.used] {
		e.steps += stepsOfChance
		if e.steps > e.effort {
			return
		}
		e.space.Step(stepsOfChance)
		e.together(from.pair, e.Impl.Move(from.impl, e.trace[at]), func(_ system.Action, to pair, guard bdd.Set) {
			if to.class() != from.class() && to.class() != e.first {
				visit(cursor{to, at + 1}, guard)
			}
		})
	}
}

// stepsOfChance is about what it costs to take an action in both automata, and to look the result up.
const stepsOfChance = 2

// endsAhead returns where the subsequences that go on from a cursor can end, whatever their cycles and guards.
func (e *spineEnds) endsAhead(from cursor) endSet {
	if from.class() == e.goal.class() {
		return bitOf(e.endOf(from.impl))
	}
	set, known := e.ahead[from]
	if !known {
		e.onward(from, func(to cursor, _ bdd.Set) { set |= e.endsAhead(to) })
		e.ahead[from] = set
	}
	return set
}

// extend finds which of the wanted ends the products reach by the spines that go on from a cursor.
func (e *spineEnds) extend(from cursor, products bdd.Set, wanted endSet) {
	s := e.space
	products = e.lacking(s.Without(products, e.covered), e.endsAhead(from)&wanted)
	if !s.Possible(products) {
		return
	}
	if from.class() == e.goal.class() {
		end := e.endOf(from.impl)
		e.found[end] = s.Or(e.found[end], products)
		if e.Impl.Within(e.goal.impl, from.impl) {
			e.covered = s.Or(e.covered, products)
		}
		return
	}
	e.onSpine[from.class()] = true
	e.onward(from, func(to cursor, guard bdd.Set) {
		if !e.onSpine[to.class()] {
			e.extend(to, s.And(products, guard), wanted)
		}
	})
	delete(e.onSpine, from.class())
}

// lacking returns those of the products for which one of the ends has not been found yet.
func (e *spineEnds) lacking(products bdd.Set, ends endSet) bdd.Set {
	if ends&bitOf(lastEnd) != 0 {
		return products
	}
	haveAll := products
	for ; ends != 0; ends &= ends - 1 {
		haveAll = e.space.And(haveAll, e.found[bits.TrailingZeros64(uint64(ends))])
	}
	return e.space.Without(products, haveAll)
}

package system

import (
	"encoding/binary"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// With several tested products there is an L for each. A trace is old if it is old for some L, and it
// has left an L if one of its actions was new for that L. An action is new if it is new for some L, and
// the trace has left every L with it.

// A History is what a trace has made of the tested products: where each L is, and which it has left.
// It is never negative. With one tested product it is just the kernel of L.
type History int32

// NotOld is the history of a trace that no L has.
const NotOld = History(None)

// A standing is what a trace has made of one L.
type standing struct {
	kernel Kernel
	left   bool
}

// Tested tells the new behaviour of a specification from that of one or more tested products.
type Tested struct {
	// Spec is S. All kernels of S that are passed in are of this automaton.
	Spec *Automaton
	// Each has S and one L, for each tested product.
	Each []*Novelty

	histories [][]standing
	numbers   map[string]History
}

// NewTested returns the novelty of spec against its projections on the tested products, at least one.
func NewTested(spec *System, tested ...*System) *Tested {
	t := &Tested{Spec: Determinise(spec), histories: [][]standing{NotOld: nil}, numbers: map[string]History{}}
	for _, one := range tested {
		t.Each = append(t.Each, &Novelty{Spec: t.Spec, Tested: Determinise(one)})
	}
	return t
}

func (t *Tested) isSingle() bool { return len(t.Each) == 1 }

func (t *Tested) history(standings []standing) History {
	if !slices.ContainsFunc(standings, func(s standing) bool { return s.kernel != None }) {
		return NotOld
	}
	var key []byte
	for _, s := range standings {
		key = binary.AppendUvarint(key, uint64(s.kernel))
		if s.left {
			key = append(key, 1)
		} else {
			key = append(key, 0)
		}
	}
	h, known := t.numbers[string(key)]
	if !known {
		h = History(len(t.histories))
		t.numbers[string(key)] = h
		t.histories = append(t.histories, slices.Clone(standings))
	}
	return h
}

// Kernel returns where the i'th L is after an old trace, or None if that L does not have the trace.
func (t *Tested) Kernel(h History, i int) Kernel {
	if t.isSingle() {
		return Kernel(h)
	}
	return t.histories[h][i].kernel
}

// Start returns the history of the empty trace.
func (t *Tested) Start() History {
	if t.isSingle() {
		return History(t.Each[0].TestedStart())
	}
	standings := make([]standing, len(t.Each))
	for i, one := range t.Each {
		standings[i].kernel = one.TestedStart()
	}
	return t.history(standings)
}

// newFor returns the products for which the action is new for the i'th L, after an old trace.
func (t *Tested) newFor(i int, spec Kernel, h History, action Action) bdd.Set {
	tested := t.Kernel(h, i)
	if tested == None {
		return bdd.Empty
	}
	return t.Each[i].New(spec, tested, action)
}

// After calls visit with the history of an old trace that is one action longer, for the products that
// it has that history for. It does not call it if no L has the longer trace.
func (t *Tested) After(spec Kernel, h History, action Action, visit func(History, bdd.Set)) {
	if t.isSingle() {
		if next := History(t.Each[0].TestedAfter(Kernel(h), action)); next != NotOld {
			visit(next, bdd.All)
		}
		return
	}
	next := slices.Clone(t.histories[h])
	for i, one := range t.Each {
		next[i].kernel = one.TestedAfter(next[i].kernel, action)
	}
	if t.history(next) == NotOld {
		return
	}
	s := t.Spec.Space
	// divide goes on with the i'th L, for the products that leave those before it as next says.
	var divide func(i int, products bdd.Set)
	divide = func(i int, products bdd.Set) {
		switch {
		case !s.Possible(products):
		case i == len(next):
			visit(t.history(next), products)
		case next[i].left:
			divide(i+1, products)
		default:
			leaving := t.newFor(i, spec, h, action)
			divide(i+1, s.Without(products, leaving))
			next[i].left = true
			divide(i+1, s.And(products, leaving))
			next[i].left = false
		}
	}
	divide(0, bdd.All)
}

// New returns the products for which new(σ, action) holds, where σ is old and leads S to the kernel.
func (t *Tested) New(spec Kernel, h History, action Action) bdd.Set {
	if t.isSingle() {
		return t.newFor(0, spec, h, action)
	}
	s := t.Spec.Space
	forSome, leavingAll := bdd.Empty, bdd.All
	for i, standing := range t.histories[h] {
		isNew := t.newFor(i, spec, h, action)
		forSome = s.Or(forSome, isNew)
		if !standing.left {
			leavingAll = s.And(leavingAll, isNew)
		}
	}
	return s.And(forSome, leavingAll)
}

// HasNew reports whether some action is new after an old trace, where every guard of S is All or Empty.
func (t *Tested) HasNew(spec Kernel, h History) bool {
	isNew := func(action Action) bool { return t.New(spec, h, action) == bdd.All }
	for i, one := range t.Each {
		tested := t.Kernel(h, i)
		if tested != None && slices.ContainsFunc(one.NewActions(spec, tested), isNew) {
			return true
		}
	}
	return false
}

// AnythingNew is [Novelty.AnythingNew] for the i'th L.
func (t *Tested) AnythingNew(i int, spec Kernel, h History) bdd.Set {
	tested := t.Kernel(h, i)
	if tested == None {
		return bdd.Empty
	}
	return t.Each[i].AnythingNew(spec, tested)
}

// Forbids reports whether some L has the old trace and not the action after it.
func (t *Tested) Forbids(h History, action Action) bool {
	for i, one := range t.Each {
		if tested := t.Kernel(h, i); tested != None && one.TestedAfter(tested, action) == None {
			return true
		}
	}
	return false
}

// Projections returns the system's projection on each of the products.
func (s *System) Projections(products []sets.Valuation) []*System {
	projections := make([]*System, len(products))
	for i, product := range products {
		projections[i] = s.Of(product)
	}
	return projections
}

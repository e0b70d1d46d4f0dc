// Package bdd holds sets of products as binary decision diagrams, over rudd.
//
// A set is a small integer, and two sets of one manager are equal exactly if their integers are.
// Nodes live as long as their manager, so each analysis has its own, on one goroutine.
package bdd

import (
	"runtime"

	"github.com/dalzilio/rudd"
)

// A Set is a set of assignments to the variables of a [Manager].
type Set int32

// The constant sets, which are the same in every manager.
const (
	Empty Set = 0
	All   Set = 1
)

// A Var is a variable. Lower ones are nearer to the root.
type Var int32

// A Manager makes sets.
type Manager struct {
	rudd   *rudd.BDD
	poll   func()
	memo   memo
	covers map[interval]*cover
	nodes  []Node // by set, filled in as they are walked; rudd is slow to ask
	// highest is the highest set so far. Sets are numbered as they are made, so its growth counts new nodes.
	highest Set
	// splits says that operations are no longer left to rudd as a whole.
	splits bool
}

// NewManager returns a manager for a fixed number of variables. Poll is called before each operation,
// and all through large ones; it may panic to abandon the work.
func NewManager(vars int, poll func()) *Manager {
	const (
		nodesPerVar  = 4   // two for its literals, and as many again
		spareNodes   = 512 // the tables start small, since most analyses are
		firstCache   = 512
		cachePercent = 25 // of the node table, as that grows
		noLimit      = 0
	)
	b, err := rudd.New(
		max(vars, 1),
		rudd.Nodesize(nodesPerVar*vars+spareNodes),
		rudd.Cachesize(firstCache+vars),
		rudd.Cacheratio(cachePercent),
		rudd.Maxnodeincrease(noLimit),
	)
	if err != nil {
		panic(err) // only for more variables than a model may have features
	}
	return &Manager{rudd: b, poll: poll, covers: map[interval]*cover{}, highest: All + Set(2*vars)} // two literals each
}

// keep takes a node from rudd for good. Rudd's reference counts stop rising at 1,023 but its
// finalizers still lower them, which would free live nodes; so the finalizer is cleared.
func (m *Manager) keep(n rudd.Node) Set {
	if n == nil {
		panic("bdd: " + m.rudd.Error())
	}
	if *n > int(All) {
		runtime.SetFinalizer((*int)(n), nil)
	}
	m.highest = max(m.highest, Set(*n))
	return Set(*n)
}

// handle returns s in the form that rudd takes, with no finalizer.
func handle(s Set) rudd.Node {
	id := int(s)
	return &id
}

// With returns the assignments in which v is true.
func (m *Manager) With(v Var) Set { return m.keep(m.rudd.Ithvar(int(v))) }

func (m *Manager) apply(operator rudd.Operator, a, b Set) Set {
	key := operation{operator: int32(operator), a: a, b: b}
	result, ok := m.memo.get(key)
	if !ok {
		m.poll()
		result = m.compute(operator, a, b)
		m.memo.put(key, result)
	}
	return result
}

func (m *Manager) compute(operator rudd.Operator, a, b Set) Set {
	if m.splits {
		return m.split(operator, a, b)
	}
	before := m.highest
	result := m.keep(m.rudd.Apply(handle(a), handle(b), operator))
	m.splits = m.isLargeResult(int(m.highest - before))
	return result
}

// ordered sorts the operands of a symmetric operation, so that a constant comes first and both orders
// share a place in the memo.
func ordered(a, b Set) (Set, Set) { return min(a, b), max(a, b) }

// And returns the intersection of two sets.
func (m *Manager) And(a, b Set) Set {
	a, b = ordered(a, b)
	switch a {
	case Empty:
		return Empty
	case All, b:
		return b
	}
	return m.apply(rudd.OPand, a, b)
}

// Or returns the union of two sets.
func (m *Manager) Or(a, b Set) Set {
	a, b = ordered(a, b)
	switch a {
	case All:
		return All
	case Empty, b:
		return b
	}
	return m.apply(rudd.OPor, a, b)
}

// Without returns what a has and b lacks. It does not use rudd's OPdiff, which takes Empty without
// b to be b.
func (m *Manager) Without(a, b Set) Set {
	switch {
	case a == Empty || b == All || a == b:
		return Empty
	case b == Empty:
		return a
	}
	return m.apply(rudd.OPless, b, a)
}

// Not returns the complement of a set.
func (m *Manager) Not(a Set) Set { return m.Without(All, a) }

// Xor returns what just one of two sets has.
func (m *Manager) Xor(a, b Set) Set {
	a, b = ordered(a, b)
	switch a {
	case b:
		return Empty
	case Empty:
		return b
	case All:
		return m.Not(b)
	}
	return m.apply(rudd.OPxor, a, b)
}

// Union returns the union of the sets. It joins them pairwise, so n small ones cost n log n, not n².
func (m *Manager) Union(sets ...Set) Set { return fold(sets, Empty, m.Or) }

// Intersection is like Union for the intersection.
func (m *Manager) Intersection(sets ...Set) Set { return fold(sets, All, m.And) }

func fold(sets []Set, neutral Set, join func(a, b Set) Set) Set {
	switch len(sets) {
	case 0:
		return neutral
	case 1:
		return sets[0]
	}
	half := len(sets) / 2
	return join(fold(sets[:half], neutral, join), fold(sets[half:], neutral, join))
}

package bdd

import "github.com/dalzilio/rudd"

// An operation of rudd cannot be interrupted, and one on two sets of 10,000 nodes can make 100 million. Sets seldom
// get so large without warning: some earlier operation has made far more nodes than there are variables. From then
// on, the manager goes down the operands itself, polls at each pair of nodes, and has rudd make one node at a time.
// That is about a fifth slower, which is why it does not start so.

// isLargeResult reports whether made, the number of nodes that an operation has made, is such a warning.
func (m *Manager) isLargeResult(made int) bool {
	const (
		nodesPerVar = 2
		spareNodes  = 256
	)
	return made > nodesPerVar*m.rudd.Varnum()+spareNodes
}

// split applies an operator to the cofactors of two sets, which are not both constant, and joins the results.
func (m *Manager) split(operator rudd.Operator, a, b Set) Set {
	top := min(m.top(a), m.top(b))
	left := m.cofactors(a, top)
	right := m.cofactors(b, top)
	low := m.combine(operator, left[topFalse], right[topFalse])
	high := m.combine(operator, left[topTrue], right[topTrue])
	return m.keep(m.rudd.Ite(m.rudd.Ithvar(int(top)), handle(high), handle(low)))
}

// combine is like apply, for operands that may be constant or equal.
func (m *Manager) combine(operator rudd.Operator, a, b Set) Set {
	switch operator {
	case rudd.OPand:
		return m.And(a, b)
	case rudd.OPor:
		return m.Or(a, b)
	case rudd.OPxor:
		return m.Xor(a, b)
	default:
		return m.Without(b, a)
	}
}

package bdd

import "slices"

// A Node is a set that is not constant: Low where Var is false, and High where it is true.
type Node struct {
	Var       Var
	Low, High Set
}

// Node returns the top of a set that is not constant.
func (m *Manager) Node(s Set) Node {
	if int(s) >= len(m.nodes) {
		m.nodes = append(m.nodes, make([]Node, int(s)+1-len(m.nodes))...)
	}
	n := &m.nodes[s]
	if n.Low == n.High {
		h := handle(s)
		*n = Node{Var(m.rudd.Label(h)), m.keep(m.rudd.Low(h)), m.keep(m.rudd.High(h))}
	}
	return *n
}

// Contains reports whether s has the given assignment. It asks for just the variables on one path,
// whose values alone settle the answer.
func (m *Manager) Contains(s Set, value func(Var) bool) bool {
	for s > All {
		if n := m.Node(s); value(n.Var) {
			s = n.High
		} else {
			s = n.Low
		}
	}
	return s == All
}

// Nodes returns s and the sets below it that are not constant, each before those below it.
// It gives up and reports false if they are more than most.
func (m *Manager) Nodes(s Set, most int) ([]Set, bool) {
	const few = 64 // for which a list is quicker to search than a map
	var found []Set
	var seen map[Set]bool
	add := func(s Set) {
		if s <= All || seen[s] || seen == nil && slices.Contains(found, s) {
			return
		}
		if found = append(found, s); seen != nil {
			seen[s] = true
		} else if len(found) > few {
			seen = map[Set]bool{}
			for _, s := range found {
				seen[s] = true
			}
		}
	}
	add(s)
	for i := 0; i < len(found); i++ { //nolint:intrange // found grows
		if len(found) > most {
			return nil, false
		}
		n := m.Node(found[i])
		add(n.Low)
		add(n.High)
	}
	slices.SortStableFunc(found, func(a, b Set) int { return int(m.nodes[a].Var - m.nodes[b].Var) })
	return found, true
}

package graph

import (
	"iter"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// An Explored graph has a value of type N for each node but the root.
type Explored[N comparable] struct {
	Graph
	Nodes []N
	// May holds, for each node, at least the products that reach it.
	May []bdd.Set

	// A node is found by its hint if it was the first with that, and else in the map.
	hint   func(N) int
	byHint []Node
	index  map[N]Node
}

// An Emit adds an edge to the node with the given value.
type Emit[N comparable] func(label Label, to N, guard bdd.Set)

// Explore builds the graph that start and next describe, leaving out what it can cheaply see that no
// valid product reaches. What is computed on it for a node holds for the products that reach that node.
func Explore[N comparable](s *sets.Space, start func(Emit[N]), next func(N, Emit[N])) *Explored[N] {
	return NewExplorer(s, start, next, Options[N]{}).Finish()
}

// ExploreWatched is like Explore, and shows watch each node with the graph so far, before going on from it.
func ExploreWatched[N comparable](
	s *sets.Space, start func(Emit[N]), next func(N, Emit[N]), watch func(*Explored[N], Node),
) *Explored[N] {
	var x *Explorer[N]
	watched := func(value N, emit Emit[N]) {
		watch(x.Explored, x.From)
		next(value, emit)
	}
	x = NewExplorer(s, start, watched, Options[N]{})
	return x.Finish()
}

// Find returns the node with the given value.
func (g *Explored[N]) Find(value N) (Node, bool) {
	if g.hint != nil {
		hint := g.hint(value)
		if hint >= len(g.byHint) || g.byHint[hint] == Root {
			return Root, false
		}
		if n := g.byHint[hint]; g.Nodes[n] == value {
			return n, true
		}
	}
	n, ok := g.index[value]
	return n, ok
}

// All yields the nodes that a product may reach, with their values.
func (g *Explored[N]) All() iter.Seq2[Node, N] {
	return func(yield func(Node, N) bool) {
		for n := Root + 1; int(n) < len(g.Nodes); n++ {
			if g.May[n] != bdd.Empty && !yield(n, g.Nodes[n]) {
				return
			}
		}
	}
}

// Mark returns a set for each node: what f says, or Empty where none of those products goes.
func (g *Explored[N]) Mark(f func(N) bdd.Set) []bdd.Set {
	s := g.Space
	sets := make([]bdd.Set, len(g.Nodes))
	for n, value := range g.All() {
		s.Step(1)
		set := f(value)
		if s.Possible(s.And(g.May[n], set)) {
			sets[n] = set
		}
	}
	return sets
}

// Package graph has the algorithms on graphs whose edges belong to sets of products. A product can
// take a path if it is in the guard of every edge.
package graph

import (
	"iter"

	"spinal/bdd"
	"spinal/engine/internal/space"
)

// A Node is an index into the nodes of a graph.
type Node int32

// Root is where every path starts. Its edges are silent, and lead to the initial nodes.
const Root Node = 0

// A Label is what an edge shows.
type Label int32

// Silent labels the edges that show nothing, and add nothing to the length of a path.
const Silent Label = 0

// An Edge leaves some node.
type Edge struct {
	Label Label
	To    Node
	Guard bdd.Set
}

// A Graph lists the edges that leave each node.
type Graph struct {
	Space *space.Space
	Edges [][]Edge
}

// Filter returns the graph with only some of its edges.
func (g *Graph) Filter(keep func(from Node, e Edge) bool) *Graph {
	kept := &Graph{g.Space, make([][]Edge, len(g.Edges))}
	for from, edges := range g.Edges {
		for _, e := range edges {
			if keep(Node(from), e) {
				kept.Edges[from] = append(kept.Edges[from], e)
			}
		}
	}
	return kept
}

func (g *Graph) reversed() *Graph {
	back := &Graph{g.Space, make([][]Edge, len(g.Edges))}
	for from, edges := range g.Edges {
		for _, e := range edges {
			back.Edges[e.To] = append(back.Edges[e.To], Edge{e.Label, Node(from), e.Guard})
		}
	}
	return back
}

// An Explored graph has a value of type N for each node but the root.
type Explored[N comparable] struct {
	Graph
	Nodes []N
	// May holds, for each node, at least the products that reach it.
	May     []bdd.Set
	growths []uint8
	index   map[N]Node
}

// An Emit adds an edge to the node with the given value.
type Emit[N comparable] func(label Label, to N, guard bdd.Set)

// The sets that reach a node grow with every feature even where all is well. So once such a set has
// grown more often or larger than this, Explore takes the node to be reached by every product.
const (
	maxMayGrowths = 4
	maxMayNodes   = 32
)

// Explore builds the graph that start and next describe, leaving out what it can cheaply see that
// no valid product reaches. What is computed on it for a node holds for the products that reach that node.
func Explore[N comparable](s *space.Space, start func(Emit[N]), next func(N, Emit[N])) *Explored[N] {
	return ExploreWatched(s, start, next, func(*Explored[N], Node) {})
}

// ExploreWatched is like Explore, and shows watch each node with the graph so far, before going on from it.
func ExploreWatched[N comparable](s *space.Space, start func(Emit[N]), next func(N, Emit[N]), watch func(*Explored[N], Node)) *Explored[N] {
	g := &Explored[N]{Graph: Graph{s, [][]Edge{nil}}, Nodes: make([]N, 1), May: []bdd.Set{bdd.All}, growths: []uint8{0}, index: map[N]Node{}}
	var from Node
	expanded, queued := []bool{true}, []bool{true}
	emit := func(label Label, value N, guard bdd.Set) {
		if !s.Possible(guard) {
			return
		}
		to, known := g.index[value]
		if !known {
			to = Node(len(g.Nodes))
			g.index[value], g.Nodes, g.Edges, g.May = to, append(g.Nodes, value), append(g.Edges, nil), append(g.May, bdd.Empty)
			expanded, queued, g.growths = append(expanded, false), append(queued, false), append(g.growths, 0)
		}
		g.Edges[from] = append(g.Edges[from], Edge{label, to, guard})
	}
	start(emit)
	for queue := []Node{Root}; len(queue) > 0; queue = queue[1:] {
		s.Poll()
		if from = queue[0]; !expanded[from] {
			expanded[from] = true
			watch(g, from)
			next(g.Nodes[from], emit)
		}
		queued[from] = false
		for _, e := range g.Edges[from] {
			if g.widen(g.May[from], e) && !queued[e.To] {
				queued[e.To], queue = true, append(queue, e.To)
			}
		}
	}
	return g
}

// widen lets the given products along an edge, and reports whether its target gained any.
func (g *Explored[N]) widen(products bdd.Set, e Edge) bool {
	s, before := g.Space, g.May[e.To]
	if before == bdd.All || before == products {
		return false
	}
	after := s.Or(before, s.And(products, e.Guard))
	if after == before || before == bdd.Empty && !s.Possible(after) {
		return false
	}
	g.growths[e.To]++
	if _, small := s.Nodes(after, maxMayNodes); !small || g.growths[e.To] > maxMayGrowths {
		after = bdd.All
	}
	g.May[e.To] = after
	return true
}

// Find returns the node with the given value.
func (g *Explored[N]) Find(value N) (Node, bool) {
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

// Mark returns a set for each node: what f says, or Empty where no product goes.
func (g *Explored[N]) Mark(f func(N) bdd.Set) []bdd.Set {
	sets := make([]bdd.Set, len(g.Nodes))
	for n, value := range g.All() {
		g.Space.Poll()
		if set := f(value); g.Space.Possible(g.Space.And(g.May[n], set)) {
			sets[n] = set
		}
	}
	return sets
}

// Unguarded returns the graph in which every product can take every edge.
func (g *Graph) Unguarded() *Graph {
	plain := g.Filter(func(Node, Edge) bool { return true })
	for _, edges := range plain.Edges {
		for i := range edges {
			edges[i].Guard = bdd.All
		}
	}
	return plain
}

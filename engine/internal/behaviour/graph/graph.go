// Package graph has the algorithms on graphs whose edges belong to sets of products. A product can
// take a path if it is in the guard of every edge.
package graph

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// A Node is an index into the nodes of a graph.
type Node int32

// Root is where every path starts. Its edges are silent, and lead to the initial nodes.
const Root Node = 0

// noNode stands where a node has not been reached, or has no predecessor.
const noNode Node = -1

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
	Space *sets.Space
	Edges [][]Edge
}

// New returns a graph of the given number of nodes, without edges.
func New(s *sets.Space, nodes int) *Graph {
	return &Graph{Space: s, Edges: make([][]Edge, nodes)}
}

// Add adds an edge.
func (g *Graph) Add(from Node, e Edge) {
	g.Edges[from] = append(g.Edges[from], e)
}

// Filter returns the graph with only some of its edges.
func (g *Graph) Filter(keep func(from Node, e Edge) bool) *Graph {
	kept := New(g.Space, len(g.Edges))
	var some []Edge
	for from, edges := range g.Edges {
		some = some[:0]
		for _, e := range edges {
			if keep(Node(from), e) {
				some = append(some, e)
			}
		}
		if len(some) == len(edges) {
			kept.Edges[from] = slices.Clip(edges)
		} else {
			kept.Edges[from] = append([]Edge(nil), some...)
		}
	}
	return kept
}

// Rebuilt returns a graph of the given number of nodes, with the edges that produce adds. That is called
// twice, first to count them, so that they take no more room than they need.
func (g *Graph) Rebuilt(nodes int, produce func(add func(from Node, e Edge))) *Graph {
	degrees := make([]int32, nodes)
	total := 0
	produce(func(from Node, _ Edge) {
		degrees[from]++
		total++
	})
	g.Space.Pace.Steps += total
	rebuilt := New(g.Space, nodes)
	room := make([]Edge, total)
	for n, degree := range degrees {
		rebuilt.Edges[n] = room[:0:degree]
		room = room[degree:]
	}
	produce(rebuilt.Add)
	return rebuilt
}

// Unguarded returns the graph in which every product can take every edge.
func (g *Graph) Unguarded() *Graph {
	plain := New(g.Space, len(g.Edges))
	for from, edges := range g.Edges {
		for _, e := range edges {
			e.Guard = bdd.All
			plain.Add(Node(from), e)
		}
	}
	return plain
}

func (g *Graph) reversed() *Graph {
	return g.Rebuilt(len(g.Edges), func(add func(Node, Edge)) {
		for from, edges := range g.Edges {
			for _, e := range edges {
				add(e.To, Edge{Label: e.Label, To: Node(from), Guard: e.Guard})
			}
		}
	})
}

package graph

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// A Path is the edges from some node to End.
type Path struct {
	Edges []Edge
	End   Node
}

// Labels returns what the path shows.
func (p Path) Labels() []Label {
	labels := []Label{}
	for _, e := range p.Edges {
		if e.Label != Silent {
			labels = append(labels, e.Label)
		}
	}
	return labels
}

// A Tree holds a shortest path from one node to each that it reaches.
type Tree struct {
	// Order lists the nodes that are reached, nearest first.
	Order []Node

	// These are by node. The start has noNode for a parent, like the nodes that are not reached.
	parent []Node
	by     []Edge
	length []int32
}

// Tree searches breadth first along the edges whose guard is open.
func (g *Graph) Tree(start Node, open func(bdd.Set) bool) *Tree {
	t := &Tree{
		Order:  []Node{start},
		parent: slices.Repeat([]Node{noNode}, len(g.Edges)),
		by:     make([]Edge, len(g.Edges)),
		length: make([]int32, len(g.Edges)),
	}
	follow := func(n Node, silent bool) {
		for _, e := range g.Edges[n] {
			if (e.Label == Silent) == silent && !t.Reaches(e.To) && open(e.Guard) {
				t.attach(n, e)
			}
		}
	}
	// Each layer is first closed under the silent edges, and then leads to the next by the others.
	for first := 0; first < len(t.Order); {
		g.Space.Poll()
		for i := first; i < len(t.Order); i++ {
			follow(t.Order[i], true)
		}
		layer := t.Order[first:]
		for _, n := range layer {
			follow(n, false)
		}
		first += len(layer)
	}
	return t
}

func (t *Tree) attach(parent Node, e Edge) {
	t.Order = append(t.Order, e.To)
	t.parent[e.To] = parent
	t.by[e.To] = e
	t.length[e.To] = t.length[parent]
	if e.Label != Silent {
		t.length[e.To]++
	}
}

// Reaches reports whether the tree has a path to n.
func (t *Tree) Reaches(n Node) bool { return t.parent[n] != noNode || n == t.Order[0] }

// Length returns how many edges that are not silent lie on the path to a node that is reached.
func (t *Tree) Length(n Node) int { return int(t.length[n]) }

// Path returns the path to a node that is reached.
func (t *Tree) Path(end Node) Path {
	p := Path{End: end}
	for n := end; t.parent[n] != noNode; n = t.parent[n] {
		p.Edges = append(p.Edges, t.by[n])
	}
	slices.Reverse(p.Edges)
	return p
}

func (g *Graph) treeOf(start Node, product sets.Valuation) *Tree {
	return g.Tree(start, func(guard bdd.Set) bool { return g.Space.Has(guard, product) })
}

// Walk returns a shortest path of the product from start to a node whose goal holds it.
// There must be one. The graph may have grown since the goals were listed.
func (g *Graph) Walk(start Node, product sets.Valuation, goals []bdd.Set) Path {
	t := g.treeOf(start, product)
	nearest := slices.IndexFunc(t.Order, func(n Node) bool { return int(n) < len(goals) && g.Space.Has(goals[n], product) })
	return t.Path(t.Order[nearest])
}

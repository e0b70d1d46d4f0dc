package graph

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/space"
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
	Order  []Node
	from   []Node // unreached for the start too
	by     []Edge
	length []int32
}

const unreached Node = -1

// Tree searches breadth first along the edges whose guard is open.
func (g *Graph) Tree(start Node, open func(bdd.Set) bool) *Tree {
	t := &Tree{from: slices.Repeat([]Node{unreached}, len(g.Edges)), by: make([]Edge, len(g.Edges)), length: make([]int32, len(g.Edges))}
	follow := func(n Node, silent bool) {
		for _, e := range g.Edges[n] {
			if (e.Label == Silent) == silent && e.To != start && t.from[e.To] == unreached && open(e.Guard) {
				t.from[e.To], t.by[e.To], t.Order = n, e, append(t.Order, e.To)
				if t.length[e.To] = t.length[n]; !silent {
					t.length[e.To]++
				}
			}
		}
	}
	t.Order = append(t.Order, start)
	for layer := 0; layer < len(t.Order); {
		g.Space.Poll()
		for i := layer; i < len(t.Order); i++ {
			follow(t.Order[i], true)
		}
		for end := len(t.Order); layer < end; layer++ {
			follow(t.Order[layer], false)
		}
	}
	return t
}

// Reaches reports whether the tree has a path to n.
func (t *Tree) Reaches(n Node) bool { return t.from[n] != unreached || n == t.Order[0] }

// Length returns how many edges that are not silent lie on the path to a node that is reached.
func (t *Tree) Length(n Node) int { return int(t.length[n]) }

// Path returns the path to a node that is reached.
func (t *Tree) Path(end Node) Path {
	p := Path{End: end}
	for n := end; t.from[n] != unreached; n = t.from[n] {
		p.Edges = append(p.Edges, t.by[n])
	}
	slices.Reverse(p.Edges)
	return p
}

func (g *Graph) treeOf(start Node, product space.Valuation) *Tree {
	return g.Tree(start, func(guard bdd.Set) bool { return g.Space.Has(guard, product) })
}

// Walk returns a shortest path of the product from start to a node whose goal holds it.
// There must be one.
func (g *Graph) Walk(start Node, product space.Valuation, goals []bdd.Set) Path {
	t := g.treeOf(start, product)
	return t.Path(t.Order[slices.IndexFunc(t.Order, func(n Node) bool { return g.Space.Has(goals[n], product) })])
}

// A Router finds shortest paths from the root for many sets of products.
type Router struct {
	graph *Graph
	tree  *Tree // guards aside
	// layers[k] holds, by node, the products whose shortest path to it has length k.
	layers [][]bdd.Set
	seen   []bdd.Set
	silent *Graph
}

// Router returns a router for the graph.
func (g *Graph) Router() *Router {
	return &Router{graph: g, tree: g.Tree(Root, g.Space.Possible)}
}

// direct returns the shortest path to end, guards aside, and whether one of the products takes it.
func (r *Router) direct(end Node, products bdd.Set) (Path, bool) {
	s, path := r.graph.Space, r.tree.Path(end)
	guards := []bdd.Set{products}
	for _, e := range path.Edges {
		guards = append(guards, e.Guard)
	}
	return path, s.Possible(s.Intersection(guards...))
}

func (r *Router) pathOf(end Node, products bdd.Set) Path {
	return r.graph.treeOf(Root, r.graph.Space.Pick(products).Valuation).Path(end)
}

// Some returns a path to end that is shortest for one of the products, all of which must reach it.
func (r *Router) Some(end Node, products bdd.Set) Path {
	if path, ok := r.direct(end, products); ok {
		return path
	}
	return r.pathOf(end, products)
}

// Shortest is like Some, but none of the products has a shorter path.
func (r *Router) Shortest(end Node, products bdd.Set) Path {
	if path, ok := r.direct(end, products); ok {
		return path
	}
	s := r.graph.Space
	for k := 0; ; k++ {
		if k == len(r.layers) {
			r.addLayer()
		}
		if nearest := s.And(r.layers[k][end], products); s.Possible(nearest) {
			return r.pathOf(end, nearest)
		}
	}
}

func (r *Router) addLayer() {
	g, s := r.graph, r.graph.Space
	seeds := make([]bdd.Set, len(g.Edges))
	if len(r.layers) == 0 {
		r.silent, r.seen = g.Filter(func(_ Node, e Edge) bool { return e.Label == Silent }), slices.Clone(seeds)
		seeds[Root] = bdd.All
	} else {
		for n, products := range r.layers[len(r.layers)-1] {
			for _, e := range g.Edges[n] {
				if e.Label != Silent && r.seen[e.To] != bdd.All {
					seeds[e.To] = s.Or(seeds[e.To], s.And(products, e.Guard))
				}
			}
		}
	}
	layer := r.silent.flow(seeds)
	for n := range layer {
		layer[n], r.seen[n] = s.Without(layer[n], r.seen[n]), s.Or(r.seen[n], layer[n])
	}
	r.layers = append(r.layers, layer)
}

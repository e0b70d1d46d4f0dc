package graph

import "spinal/bdd"

// A Router finds shortest paths from the root for many sets of products.
type Router struct {
	graph *Graph
	tree  *Tree // guards aside

	// layers[k] holds, by node, the products whose shortest path to it has length k. Layers are added
	// as they are needed, and seen is their union.
	layers [][]bdd.Set
	seen   []bdd.Set
	silent *Graph // only the silent edges
}

// Router returns a router for the graph.
func (g *Graph) Router() *Router {
	return &Router{graph: g, tree: g.Tree(Root, g.Space.Possible)}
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
		nearest := s.And(r.layers[k][end], products)
		if s.Possible(nearest) {
			return r.pathOf(end, nearest)
		}
	}
}

// direct returns the shortest path to end, guards aside, and whether one of the products takes it.
func (r *Router) direct(end Node, products bdd.Set) (Path, bool) {
	s := r.graph.Space
	path := r.tree.Path(end)
	guards := []bdd.Set{products}
	for _, e := range path.Edges {
		guards = append(guards, e.Guard)
	}
	return path, s.Possible(s.Intersection(guards...))
}

func (r *Router) pathOf(end Node, products bdd.Set) Path {
	product := r.graph.Space.Pick(products)
	return r.graph.treeOf(Root, product.Valuation).Path(end)
}

func (r *Router) addLayer() {
	g, s := r.graph, r.graph.Space
	if len(r.layers) == 0 {
		r.silent = g.Filter(func(_ Node, e Edge) bool { return e.Label == Silent })
		r.seen = make([]bdd.Set, len(g.Edges))
	}
	layer := r.silent.flow(r.entering())
	for n, products := range layer {
		layer[n] = s.Without(products, r.seen[n])
		r.seen[n] = s.Or(r.seen[n], products)
	}
	r.layers = append(r.layers, layer)
}

// entering returns, by node, the products that enter the next layer there.
func (r *Router) entering() []bdd.Set {
	g, s := r.graph, r.graph.Space
	seeds := make([]bdd.Set, len(g.Edges))
	if len(r.layers) == 0 {
		seeds[Root] = bdd.All
		return seeds
	}
	for n, products := range r.layers[len(r.layers)-1] {
		for _, e := range g.Edges[n] {
			if e.Label != Silent && r.seen[e.To] != bdd.All {
				seeds[e.To] = s.Or(seeds[e.To], s.And(products, e.Guard))
			}
		}
	}
	return seeds
}

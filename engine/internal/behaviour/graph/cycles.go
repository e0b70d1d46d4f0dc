package graph

import (
	"slices"

	"spinal/bdd"
)

// Components returns the strongly connected components, guards aside, by Kosaraju's algorithm.
// No edge leads from one to an earlier one. The nodes of each are in ascending order.
func (g *Graph) Components() [][]Node {
	all := make([]Node, len(g.Edges))
	for n := range all {
		all[n] = Node(n)
	}
	var components [][]Node
	back := g.reversed()
	taken := make([]bool, len(g.Edges))
	for _, first := range g.reversePostorder(all...) {
		if taken[first] {
			continue
		}
		taken[first] = true
		component := []Node{first}
		for i := 0; i < len(component); i++ {
			for _, e := range back.Edges[component[i]] {
				if !taken[e.To] {
					taken[e.To] = true
					component = append(component, e.To)
				}
			}
		}
		slices.Sort(component)
		components = append(components, component)
	}
	return components
}

// Cycles calls visit for each node that is the least on a cycle of some product, with those products.
// So each cycle is reported once, and a ring of any length gives one call.
func (g *Graph) Cycles(visit func(Node, bdd.Set)) {
	for _, component := range g.Components() {
		inner, cyclic := g.cutOpen(component)
		if !cyclic {
			continue
		}
		returning := inner.From(0, bdd.All)[len(component)]
		if returning != bdd.Empty {
			visit(component[0], returning)
		}
		inner.Cycles(func(n Node, products bdd.Set) { visit(component[n], products) })
	}
}

// cutOpen returns the graph of a component in which node i is component[i], and the edges into the
// first node lead to an extra last one instead. It reports whether there is such an edge.
func (g *Graph) cutOpen(component []Node) (inner *Graph, cyclic bool) {
	last := Node(len(component))
	target := make(map[Node]Node, len(component))
	for i, n := range component {
		target[n] = Node(i)
	}
	target[component[0]] = last
	inner = New(g.Space, len(component)+1)
	for i, n := range component {
		for _, e := range g.Edges[n] {
			if to, inside := target[e.To]; inside {
				inner.Add(Node(i), Edge{Label: e.Label, To: to, Guard: e.Guard})
				cyclic = cyclic || to == last
			}
		}
	}
	return inner, cyclic
}

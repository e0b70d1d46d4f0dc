package graph

import (
	"slices"

	"spinal/bdd"
)

// Reached returns, for each node, the products that have a path to it.
func (g *Graph) Reached() []bdd.Set { return g.From(Root, bdd.All) }

// From returns, for each node, those of the given products that have a path to it from start.
func (g *Graph) From(start Node, products bdd.Set) []bdd.Set {
	seeds := make([]bdd.Set, len(g.Edges))
	seeds[start] = products
	return g.flow(seeds)
}

// LeadingTo returns, for each node, the products that have a path from it to a node whose goal holds
// them. Nodes from which no goal can be reached cost no BDD work at all.
func (g *Graph) LeadingTo(goals []bdd.Set) []bdd.Set {
	if !slices.ContainsFunc(goals, func(s bdd.Set) bool { return s != bdd.Empty }) {
		return goals
	}
	return g.reversed().flow(goals)
}

// flow returns the least sets that hold the seeds and are closed along the edges. It sweeps in
// reverse postorder, so that a node mostly gets all that it will get at once.
func (g *Graph) flow(seeds []bdd.Set) []bdd.Set {
	s, sets := g.Space, make([]bdd.Set, len(g.Edges))
	arriving := make([][]bdd.Set, len(g.Edges))
	var sources []Node
	for n, seed := range seeds {
		if seed != bdd.Empty {
			sources, arriving[n] = append(sources, Node(n)), []bdd.Set{seed}
		}
	}
	order := g.reversePostorder(sources...)
	for waiting := len(sources); waiting > 0; {
		for _, n := range order {
			if len(arriving[n]) == 0 {
				continue
			}
			s.Poll()
			grown := s.Or(sets[n], s.Union(arriving[n]...))
			if arriving[n], waiting = arriving[n][:0], waiting-1; grown == sets[n] {
				continue
			}
			sets[n] = grown
			for _, e := range g.Edges[n] {
				if sets[e.To] == bdd.All || sets[e.To] == grown {
					continue
				}
				if arriving[e.To] = append(arriving[e.To], s.And(grown, e.Guard)); len(arriving[e.To]) == 1 {
					waiting++
				}
			}
		}
	}
	return sets
}

// reversePostorder lists the nodes that the sources reach, guards aside. Only the edges that close a
// cycle in a depth-first search lead backwards in it.
func (g *Graph) reversePostorder(sources ...Node) []Node {
	type visit struct {
		node Node
		edge int
	}
	var order []Node
	var path []visit
	seen := make([]bool, len(g.Edges))
	enter := func(n Node) {
		if !seen[n] {
			seen[n], path = true, append(path, visit{node: n})
		}
	}
	for _, source := range sources {
		for enter(source); len(path) > 0; {
			if top := &path[len(path)-1]; top.edge < len(g.Edges[top.node]) {
				top.edge++
				enter(g.Edges[top.node][top.edge-1].To)
			} else {
				order, path = append(order, top.node), path[:len(path)-1]
			}
		}
	}
	slices.Reverse(order)
	return order
}

// Components returns the strongly connected components, guards aside, by Kosaraju's algorithm.
func (g *Graph) Components() [][]Node {
	all := make([]Node, len(g.Edges))
	for n := range all {
		all[n] = Node(n)
	}
	var components [][]Node
	back, taken := g.reversed(), make([]bool, len(g.Edges))
	for _, first := range g.reversePostorder(all...) {
		if taken[first] {
			continue
		}
		taken[first] = true
		component := []Node{first}
		for i := 0; i < len(component); i++ {
			for _, e := range back.Edges[component[i]] {
				if !taken[e.To] {
					taken[e.To], component = true, append(component, e.To)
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
		// The component without the edges into its first node has those lead to an extra last one.
		place := make(map[Node]Node, len(component))
		for i, n := range component {
			place[n] = Node(i)
		}
		end, closed := Node(len(component)), false
		inner := &Graph{g.Space, make([][]Edge, end+1)}
		for i, n := range component {
			for _, e := range g.Edges[n] {
				to, inside := place[e.To]
				if inside && to == 0 {
					to, closed = end, true
				}
				if inside {
					inner.Edges[i] = append(inner.Edges[i], Edge{e.Label, to, e.Guard})
				}
			}
		}
		if !closed {
			continue
		}
		if products := inner.From(0, bdd.All)[end]; products != bdd.Empty {
			visit(component[0], products)
		}
		inner.Cycles(func(n Node, products bdd.Set) { visit(component[n], products) })
	}
}

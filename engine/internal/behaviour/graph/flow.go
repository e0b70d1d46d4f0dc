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
	f := &dataflow{
		Graph:    g,
		sets:     make([]bdd.Set, len(g.Edges)),
		arriving: make([][]bdd.Set, len(g.Edges)),
	}
	var sources []Node
	for n, seed := range seeds {
		if seed != bdd.Empty {
			sources = append(sources, Node(n))
			f.send(Node(n), seed)
		}
	}
	order := g.reversePostorder(sources...)
	for f.waiting > 0 {
		for _, n := range order {
			if len(f.arriving[n]) > 0 {
				f.receive(n)
			}
		}
	}
	return f.sets
}

// A dataflow is a fixed point in the making.
type dataflow struct {
	*Graph
	sets     []bdd.Set   // by node
	arriving [][]bdd.Set // by node: what is still to be added to its set
	waiting  int         // how many nodes have something arriving
}

func (f *dataflow) send(to Node, products bdd.Set) {
	if len(f.arriving[to]) == 0 {
		f.waiting++
	}
	f.arriving[to] = append(f.arriving[to], products)
}

// receive adds what has arrived at a node to its set, and if that grows, sends it along the edges.
func (f *dataflow) receive(n Node) {
	s := f.Space
	s.Step(1 + len(f.Edges[n]))
	grown := s.Or(f.sets[n], s.Union(f.arriving[n]...))
	f.arriving[n] = f.arriving[n][:0]
	f.waiting--
	if grown == f.sets[n] {
		return
	}
	f.sets[n] = grown
	for _, e := range f.Edges[n] {
		if f.sets[e.To] != bdd.All && f.sets[e.To] != grown {
			f.send(e.To, s.And(grown, e.Guard))
		}
	}
}

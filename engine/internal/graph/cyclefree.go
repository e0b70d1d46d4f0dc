package graph

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/space"
)

// A path is cycle-free if it enters no class of nodes twice. Whether one leads to a goal is NP-hard,
// and there can be exponentially many, so the products that have one are closed in from both sides.

// A Class groups nodes. The root is alone in class 0.
type Class int32

// quotient returns the graph of the classes.
func (g *Graph) quotient(classes []Class) *Graph {
	q := &Graph{g.Space, make([][]Edge, slices.Max(classes)+1)}
	for _, from := range g.reversePostorder(Root) {
		for _, e := range g.Edges[from] {
			q.Edges[classes[from]] = append(q.Edges[classes[from]], Edge{To: Node(classes[e.To])})
		}
	}
	return q
}

// ranks returns the place of each node in the order, from 1, or 0 if it has none.
func (g *Graph) ranks(order []Node) []int32 {
	rank := make([]int32, len(g.Edges))
	for i, n := range order {
		rank[n] = int32(i + 1)
	}
	return rank
}

// dominators returns a test of whether every path from the root to b passes a, guards aside
// (Cooper, Harvey and Kennedy, 2001).
func (g *Graph) dominators() func(a, b Node) bool {
	order, back := g.reversePostorder(Root), g.reversed()
	rank, nearest := g.ranks(order), slices.Repeat([]Node{unreached}, len(g.Edges))
	nearest[Root] = Root
	common := func(a, b Node) Node {
		for a != b {
			if rank[a] < rank[b] {
				a, b = b, a
			}
			a = nearest[a]
		}
		return a
	}
	for changed := true; changed; {
		changed = false
		for _, n := range order[1:] {
			g.Space.Poll()
			found := unreached
			for _, e := range back.Edges[n] {
				switch {
				case nearest[e.To] == unreached:
				case found == unreached:
					found = e.To
				default:
					found = common(found, e.To)
				}
			}
			changed, nearest[n] = changed || nearest[n] != found, found
		}
	}
	return func(a, b Node) bool {
		for rank[b] > rank[a] && b != Root {
			b = nearest[b]
		}
		return a == b
	}
}

// WithoutReturns drops the edges into a class that every path to their source has entered already.
// Every cycle-free path is kept. Where each loop has one entry, no other path is.
func (g *Graph) WithoutReturns(classes []Class) *Graph {
	dominates := g.quotient(classes).dominators()
	return g.Filter(func(from Node, e Edge) bool { return !dominates(Node(classes[e.To]), Node(classes[from])) })
}

// ascending keeps edges so that every path is cycle-free, among them those of the given one.
func (g *Graph) ascending(classes []Class, path Path) *Graph {
	q, from := g.quotient(classes), Root
	for _, e := range path.Edges {
		to := Node(classes[e.To])
		q.Edges[from], from = slices.Insert(q.Edges[from], 0, Edge{To: to}), to
	}
	rank := q.ranks(q.reversePostorder(Root))
	return g.Filter(func(from Node, e Edge) bool { return rank[classes[from]] < rank[classes[e.To]] })
}

// CycleFree returns the products that have a cycle-free path to a node whose goal holds them. As
// soon as it knows one such product, it tells found.
//
// It relaxes the problem, so that only some classes must not be entered twice, and looks at the
// shortest path of a product that is still in question. If that repeats a class, the class is watched
// from then on. If not, the path suggests an order of the classes, which settles many products at once.
func (g *Graph) CycleFree(classes []Class, goals []bdd.Set, found func(space.Product, Path)) bdd.Set {
	s, certain := g.Space, bdd.Empty
	live := g.LeadingTo(goals)
	g = g.Filter(func(_ Node, e Edge) bool { return live[e.To] != bdd.Empty }).WithoutReturns(classes)
	watched := map[Class]int{}
	r := g.relax(classes, watched, goals)
	for open := r.products; s.Possible(open); open = s.Without(r.products, certain) {
		product := s.Pick(open)
		path := r.walk(product.Valuation)
		if class, repeats := repeated(classes, path); repeats {
			watched[class] = len(watched)
			r = g.relax(classes, watched, goals)
			continue
		}
		if certain == bdd.Empty {
			found(product, path)
		}
		certain = s.Or(certain, g.ascending(classes, path).LeadingTo(goals)[Root])
	}
	return certain
}

func repeated(classes []Class, path Path) (Class, bool) {
	seen := map[Class]bool{}
	for _, e := range path.Edges {
		if seen[classes[e.To]] {
			return classes[e.To], true
		}
		seen[classes[e.To]] = true
	}
	return 0, false
}

// A visit is a node, and a bit for each watched class that says whether it has been entered.
type visit struct {
	node    Node
	entered string
}

type relaxation struct {
	*Explored[visit]
	goals    []bdd.Set
	products bdd.Set
}

func (g *Graph) relax(classes []Class, watched map[Class]int, goals []bdd.Set) relaxation {
	next := func(v visit, emit Emit[visit]) {
		for _, e := range g.Edges[v.node] {
			to := visit{e.To, v.entered}
			if bit, ok := watched[classes[e.To]]; ok {
				entered := []byte(v.entered)
				if entered[bit/8]>>(bit%8)&1 != 0 {
					continue
				}
				entered[bit/8] |= 1 << (bit % 8)
				to.entered = string(entered)
			}
			emit(e.Label, to, e.Guard)
		}
	}
	start := visit{Root, string(make([]byte, len(watched)/8+1))}
	r := relaxation{Explored: Explore(g.Space, func(emit Emit[visit]) { next(start, emit) }, next)}
	r.goals = r.Mark(func(v visit) bdd.Set { return goals[v.node] })
	r.products = r.LeadingTo(r.goals)[Root]
	return r
}

// walk returns a shortest path of the product, in the nodes of the graph that was relaxed.
func (r relaxation) walk(product space.Valuation) Path {
	path := r.Walk(Root, product, r.goals)
	for i, e := range path.Edges {
		path.Edges[i].To = r.Nodes[e.To].node
	}
	path.End = r.Nodes[path.End].node
	return path
}

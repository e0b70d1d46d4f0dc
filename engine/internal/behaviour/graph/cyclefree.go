package graph

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// A path is cycle-free if it enters no class of nodes twice. Whether one leads to a goal is NP-hard,
// and there can be exponentially many, so the products that have one are closed in from both sides.

// A Class groups nodes. The root is alone in class 0.
type Class int32

// A Watcher follows a search for cycle-free paths.
type Watcher struct {
	// Found is told of products that have one, with the path of one of them.
	Found func(products bdd.Set, one sets.Product, path Path)
	// RuledOut is told of products that have none.
	RuledOut func(products bdd.Set)
}

// CycleFree returns the products that have a cycle-free path to a node whose goal holds them.
//
// It relaxes the problem, so that only some classes must not be entered twice, and looks at the
// shortest path of a product that is still in question. If that repeats a class, the relaxation is
// refined to watch the class. If not, the path suggests an order of the classes, which settles many
// products at once.
func (g *Graph) CycleFree(classes []Class, goals []bdd.Set, watcher Watcher) bdd.Set {
	s := g.Space
	live := g.LeadingTo(goals)
	g = g.Filter(func(_ Node, e Edge) bool { return live[e.To] != bdd.Empty }).WithoutReturns(classes)

	// The answer lies between certain and relaxed.products.
	certain := bdd.Empty
	watched := map[Class]int{}
	relaxed := g.relax(classes, watched, goals)
	for {
		watcher.RuledOut(s.Not(relaxed.products))
		open := s.Without(relaxed.products, certain)
		if !s.Possible(open) {
			return certain
		}
		product := s.Pick(open)
		path := relaxed.walk(product.Valuation)
		if class, repeats := repeated(classes, path); repeats {
			watched[class] = len(watched)
			relaxed = g.relax(classes, watched, goals)
			continue
		}
		certain = s.Or(certain, g.ascending(classes, path).LeadingTo(goals)[Root])
		watcher.Found(certain, product, path)
	}
}

// Deepening tells found of some products that have a cycle-free path to a goal, if it sees any. It is far quicker than
// CycleFree, since it tries only the paths that enter the classes in the order of their first nodes.
func (g *Graph) Deepening(classes []Class, goals []bdd.Set, found func(bdd.Set, sets.Product, Path)) {
	first := make([]Node, slices.Max(classes)+1)
	for n, class := range slices.Backward(classes) {
		first[class] = Node(n)
	}
	onward := g.Filter(func(from Node, e Edge) bool { return first[classes[from]] < first[classes[e.To]] })
	if products := onward.LeadingTo(goals)[Root]; g.Space.Possible(products) {
		product := g.Space.Pick(products)
		found(products, product, onward.Walk(Root, product.Valuation, goals))
	}
}

// WithoutReturns drops the edges into a class that every path to their source has entered already.
// Every cycle-free path is kept. Where each loop has one entry, no other path is.
func (g *Graph) WithoutReturns(classes []Class) *Graph {
	dominates := g.quotient(classes).dominators()
	return g.Filter(func(from Node, e Edge) bool {
		return !dominates(Node(classes[e.To]), Node(classes[from]))
	})
}

// quotient returns the graph of the classes, as far as the root reaches them.
func (g *Graph) quotient(classes []Class) *Graph {
	reached := g.reversePostorder(Root)
	return g.Rebuilt(int(slices.Max(classes))+1, func(add func(Node, Edge)) {
		for _, from := range reached {
			for _, e := range g.Edges[from] {
				add(Node(classes[from]), Edge{To: Node(classes[e.To])})
			}
		}
	})
}

// ascending keeps edges so that every path is cycle-free. Those of the given cycle-free path are kept.
func (g *Graph) ascending(classes []Class, path Path) *Graph {
	// A depth-first search that tries the path first ranks its classes in their order.
	q := g.quotient(classes)
	from := Root
	for _, e := range path.Edges {
		to := Node(classes[e.To])
		q.Edges[from] = slices.Insert(q.Edges[from], 0, Edge{To: to})
		from = to
	}
	rank := q.ranks(q.reversePostorder(Root))
	return g.Filter(func(from Node, e Edge) bool { return rank[classes[from]] < rank[classes[e.To]] })
}

// repeated returns the first class that the path enters again.
func repeated(classes []Class, path Path) (Class, bool) {
	seen := map[Class]bool{}
	for _, e := range path.Edges {
		class := classes[e.To]
		if seen[class] {
			return class, true
		}
		seen[class] = true
	}
	return 0, false
}

// A visit is a node, with the watched classes that were entered on the way there.
type visit struct {
	node    Node
	entered bitset
}

// A bitset is a string so that it can be part of the key of a map.
type bitset string

const bitsInByte = 8

func emptyBitset(size int) bitset { return bitset(make([]byte, size/bitsInByte+1)) }

func (b bitset) has(bit int) bool { return b[bit/bitsInByte]&(1<<(bit%bitsInByte)) != 0 }

func (b bitset) with(bit int) bitset {
	bytes := []byte(b)
	bytes[bit/bitsInByte] |= 1 << (bit % bitsInByte)
	return bitset(bytes)
}

// A relaxation has the paths that enter no watched class twice.
type relaxation struct {
	*Explored[visit]
	goals []bdd.Set
	// products holds those that have such a path to a goal.
	products bdd.Set
}

// relax returns the relaxation for the watched classes, which are numbered from 0.
func (g *Graph) relax(classes []Class, watched map[Class]int, goals []bdd.Set) relaxation {
	next := func(v visit, emit Emit[visit]) {
		for _, e := range g.Edges[v.node] {
			bit, isWatched := watched[classes[e.To]]
			switch {
			case !isWatched:
				emit(e.Label, visit{e.To, v.entered}, e.Guard)
			case !v.entered.has(bit):
				emit(e.Label, visit{e.To, v.entered.with(bit)}, e.Guard)
			}
		}
	}
	start := func(emit Emit[visit]) { next(visit{Root, emptyBitset(len(watched))}, emit) }
	r := relaxation{Explored: Explore(g.Space, start, next)}
	r.goals = r.Mark(func(v visit) bdd.Set { return goals[v.node] })
	r.products = r.LeadingTo(r.goals)[Root]
	return r
}

// walk returns a shortest path of the product, in the nodes of the graph that was relaxed.
func (r relaxation) walk(product sets.Valuation) Path {
	path := r.Walk(Root, product, r.goals)
	for i, e := range path.Edges {
		path.Edges[i].To = r.Nodes[e.To].node
	}
	path.End = r.Nodes[path.End].node
	return path
}

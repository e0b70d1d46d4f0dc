package graph

import (
	"iter"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

// A graph is explored with only an upper bound on who reaches each node. The exact sets grow with
// every feature even where all is well, so a bound that keeps growing is widened to all products, as
// in abstract interpretation.

// A bound is widened once it has grown more often, or has more BDD nodes, than this.
const (
	maxMayGrowths = 4
	maxMayNodes   = 32
)

// An Explored graph has a value of type N for each node but the root.
type Explored[N comparable] struct {
	Graph
	Nodes []N
	// May holds, for each node, at least the products that reach it.
	May   []bdd.Set
	index map[N]Node
}

// An Emit adds an edge to the node with the given value.
type Emit[N comparable] func(label Label, to N, guard bdd.Set)

// Explore builds the graph that start and next describe, leaving out what it can cheaply see that no
// valid product reaches. What is computed on it for a node holds for the products that reach that node.
func Explore[N comparable](s *sets.Space, start func(Emit[N]), next func(N, Emit[N])) *Explored[N] {
	return ExploreWatched(s, start, next, func(*Explored[N], Node) {})
}

// ExploreWatched is like Explore, and shows watch each node with the graph so far, before going on from it.
func ExploreWatched[N comparable](
	s *sets.Space, start func(Emit[N]), next func(N, Emit[N]), watch func(*Explored[N], Node),
) *Explored[N] {
	x := newExplorer[N](s)
	emit := x.emit
	start(emit)
	x.keepEdges()
	for queue := []Node{Root}; len(queue) > 0; queue = queue[1:] {
		s.Poll()
		x.from = queue[0]
		if !x.progress[x.from].expanded {
			x.progress[x.from].expanded = true
			watch(x.Explored, x.from)
			next(x.Nodes[x.from], emit)
			x.keepEdges()
		}
		x.progress[x.from].queued = false
		for _, e := range x.Edges[x.from] {
			gained := x.propagate(e)
			if gained && !x.progress[e.To].queued {
				x.progress[e.To].queued = true
				queue = append(queue, e.To)
			}
		}
	}
	return x.Explored
}

// An explorer holds what is needed only while a graph is being built.
type explorer[N comparable] struct {
	*Explored[N]
	from     Node       // whose edges are being added or followed
	progress []progress // by node
	emitted  []Edge     // those of from, until they are all known
}

type progress struct {
	expanded bool
	queued   bool
	growths  uint8
}

func newExplorer[N comparable](s *sets.Space) *explorer[N] {
	onlyRoot := &Explored[N]{
		Graph: *New(s, 1),
		Nodes: make([]N, 1),
		May:   []bdd.Set{bdd.All},
		index: map[N]Node{},
	}
	return &explorer[N]{Explored: onlyRoot, from: Root, progress: []progress{{expanded: true, queued: true}}}
}

func (x *explorer[N]) emit(label Label, value N, guard bdd.Set) {
	if !x.Space.Possible(guard) {
		return
	}
	to, known := x.index[value]
	if !known {
		to = Node(len(x.Nodes))
		x.index[value] = to
		x.Nodes = append(x.Nodes, value)
		x.Edges = append(x.Edges, nil)
		x.May = append(x.May, bdd.Empty)
		x.progress = append(x.progress, progress{})
	}
	x.emitted = append(x.emitted, Edge{Label: label, To: to, Guard: guard})
}

// keepEdges gives a node its edges, in no more room than they need.
func (x *explorer[N]) keepEdges() {
	x.Edges[x.from] = append([]Edge(nil), x.emitted...)
	x.emitted = x.emitted[:0]
}

// propagate lets the products that may be at the source of an edge along it, and reports whether its
// target gained any.
func (x *explorer[N]) propagate(e Edge) bool {
	s := x.Space
	products, before := x.May[x.from], x.May[e.To]
	if before == bdd.All || before == products {
		return false
	}
	after := s.Or(before, s.And(products, e.Guard))
	if after == before || before == bdd.Empty && !s.Possible(after) {
		return false
	}
	x.progress[e.To].growths++
	_, small := s.Nodes(after, maxMayNodes)
	if !small || x.progress[e.To].growths > maxMayGrowths {
		after = bdd.All
	}
	x.May[e.To] = after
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

// Mark returns a set for each node: what f says, or Empty where none of those products goes.
func (g *Explored[N]) Mark(f func(N) bdd.Set) []bdd.Set {
	s := g.Space
	sets := make([]bdd.Set, len(g.Nodes))
	for n, value := range g.All() {
		s.Poll()
		set := f(value)
		if s.Possible(s.And(g.May[n], set)) {
			sets[n] = set
		}
	}
	return sets
}

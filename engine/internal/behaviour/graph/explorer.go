package graph

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/bulk"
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

// Options say how to keep a large graph.
type Options[N comparable] struct {
	// Hint, if it is not nil, gives each value a small number that few others have. Finding a node by that is
	// quicker than hashing.
	Hint func(N) int
	// Forgets says that only the nodes are wanted. Edges are then kept only while a bound may grow along them.
	Forgets bool
}

// An Explorer builds a graph breadth first, a node at a time. Several searches may share one, and take turns to advance it.
type Explorer[N comparable] struct {
	*Explored[N]
	// From is the node whose edges are being added or followed.
	From Node
	// Order has the nodes but the root in the order in which they get their edges. The first Expanded have got them.
	Order    []Node
	Expanded int

	next    func(N, Emit[N])
	emit    Emit[N]
	forgets bool
	// The nodes from queue[head] on have gained products since their edges were last followed.
	queue    []Node
	head     int
	progress []progress // by node
	emitted  []Edge     // those of From, until they are all known
	room     []Edge     // for the edges that are kept
	// isLarge remembers which bounds have too many BDD nodes.
	isLarge map[bdd.Set]bool
}

type progress struct {
	expanded bool
	queued   bool
	growths  uint8
}

// NewExplorer returns the explorer of the graph that start and next describe.
func NewExplorer[N comparable](
	s *sets.Space, start func(Emit[N]), next func(N, Emit[N]), options Options[N],
) *Explorer[N] {
	x := &Explorer[N]{
		Explored: &Explored[N]{
			Graph: *New(s, 1),
			Nodes: make([]N, 1),
			May:   []bdd.Set{bdd.All},
			hint:  options.Hint,
			index: map[N]Node{},
		},
		From:     Root,
		next:     next,
		forgets:  options.Forgets,
		progress: []progress{{expanded: true}},
		isLarge:  map[bdd.Set]bool{},
	}
	x.emit = x.add
	start(x.emit)
	x.follow(x.keepEdges())
	return x
}

// IsComplete reports whether the whole graph has been built.
func (x *Explorer[N]) IsComplete() bool { return x.head == len(x.queue) }

// Finish builds the rest of the graph.
func (x *Explorer[N]) Finish() *Explored[N] {
	for !x.IsComplete() {
		x.Advance()
		x.Space.Step(0)
	}
	return x.Explored
}

// Advance follows the edges of the next node, and first asks for them if it has not done so before. It counts
// its steps, but leaves it to the caller to pause.
func (x *Explorer[N]) Advance() {
	x.From = x.queue[x.head]
	x.head++
	if x.head > len(x.queue)/2 { // so the queue takes room in proportion to the frontier
		x.queue = x.queue[:copy(x.queue, x.queue[x.head:])]
		x.head = 0
	}
	here := &x.progress[x.From]
	here.queued = false
	if here.expanded {
		x.follow(x.Edges[x.From])
		return
	}
	here.expanded = true
	x.next(x.Nodes[x.From], x.emit)
	x.follow(x.keepEdges())
	x.Expanded++
	x.Space.Pace.States++
}

func (x *Explorer[N]) add(label Label, value N, guard bdd.Set) {
	if guard != bdd.All && !x.Space.Possible(guard) {
		return
	}
	to, known := x.Find(value)
	if !known {
		to = x.addNode(value)
	}
	x.emitted = append(x.emitted, Edge{Label: label, To: to, Guard: guard})
}

func (x *Explorer[N]) addNode(value N) Node {
	n := Node(len(x.Nodes))
	x.Nodes = bulk.Append(x.Nodes, value)
	x.May = bulk.Append(x.May, bdd.Empty)
	x.progress = bulk.Append(x.progress, progress{})
	if !x.forgets {
		x.Edges = bulk.Append(x.Edges, nil)
	}
	if x.hint != nil {
		hint := x.hint(value)
		for len(x.byHint) <= hint {
			x.byHint = bulk.Append(x.byHint, Root)
		}
		if x.byHint[hint] == Root {
			x.byHint[hint] = n
			return n
		}
	}
	x.index[value] = n
	return n
}

// maxRoom is how many edges get their room at once.
const maxRoom = 1 << 14

// keepEdges gives a node its edges, unless they can be forgotten, and returns them.
func (x *Explorer[N]) keepEdges() []Edge {
	edges := x.emitted
	x.emitted = x.emitted[:0]
	if x.forgets && x.May[x.From] == bdd.All {
		return edges
	}
	if len(x.room)+len(edges) > cap(x.room) {
		x.room = make([]Edge, 0, max(len(edges), min(2*cap(x.room), maxRoom)))
	}
	first := len(x.room)
	x.room = append(x.room, edges...)
	for len(x.Edges) <= int(x.From) {
		x.Edges = bulk.Append(x.Edges, nil)
	}
	x.Edges[x.From] = slices.Clip(x.room[first:])
	return edges
}

// follow lets the products that may be at From along its edges, and queues the targets that gain any.
func (x *Explorer[N]) follow(edges []Edge) {
	x.Space.Pace.Steps += 1 + len(edges)
	for _, e := range edges {
		before := x.May[e.To]
		if before == bdd.All || !x.propagate(e) {
			continue
		}
		if before == bdd.Empty {
			x.Order = bulk.Append(x.Order, e.To)
		}
		if !x.progress[e.To].queued {
			x.progress[e.To].queued = true
			x.queue = append(x.queue, e.To)
		}
	}
}

// propagate lets the products that may be at the source of an edge along it, and reports whether its
// target gained any.
func (x *Explorer[N]) propagate(e Edge) bool {
	s := x.Space
	products, before := x.May[x.From], x.May[e.To]
	if before == products {
		return false
	}
	after := s.Or(before, s.And(products, e.Guard))
	if after == before || before == bdd.Empty && !s.Possible(after) {
		return false
	}
	x.progress[e.To].growths++
	if after != bdd.All && (x.progress[e.To].growths > maxMayGrowths || x.hasManyNodes(after)) {
		after = bdd.All
	}
	x.May[e.To] = after
	return true
}

func (x *Explorer[N]) hasManyNodes(set bdd.Set) bool {
	isLarge, known := x.isLarge[set]
	if !known {
		_, isSmall := x.Space.Nodes(set, maxMayNodes)
		isLarge = !isSmall
		x.isLarge[set] = isLarge
	}
	return isLarge
}

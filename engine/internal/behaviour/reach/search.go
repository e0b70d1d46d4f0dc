package reach

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// Most questions are settled by a few of the states, if those come early. Breadth first, they come late: the end
// of a chain of 50 signals lies behind the 2^50 ways to have several signals under way. So a search has two
// more rules for what it expands next.
//
// A move that is met for the first time is followed at once. That walks down the chain.
//
// The other nodes wait in three queues, by the inputs that it takes to get there, and the queues take turns.
// A lamp that shows a variable doubles the states, but only if inputs may come before it has shown the last
// change. The queue that gives inputs only after silence never sees those states, and gets deep sooner.

// A Search finds out which products reach each node of a graph, which it builds as it goes. It works in rounds,
// so that it can stop once a question is settled, and go on later for another.
type Search struct {
	// Graph has the edges of the nodes that have been expanded.
	Graph *graph.Graph
	// Expanded lists those in order.
	Expanded []graph.Node
	// Reached holds, by node, products that reach it. Between rounds they are all that do so in the graph.
	Reached []bdd.Set
	// Edges counts those of the graph.
	Edges int

	alphabet *system.Alphabet
	expand   Expand
	nodes    []nodeStatus

	// urgent is the stack of the nodes that a new move has led to.
	urgent  []graph.Node
	waiting [queues][]graph.Node
	turn    queue
	met     map[explore.Move]bool
	// grown lists the expanded nodes that have gained products which their successors may lack.
	grown []graph.Node

	// from is being expanded, and added has its edges so far.
	from  graph.Node
	added []graph.Edge
}

// An Expand gives a node its edges by calling [Search.Add], and returns the products that are quiescent there.
type Expand func(from graph.Node) (quiescent bdd.Set)

// A queue says which inputs lead to a node, from the start or from the last new move.
type queue uint8

const (
	noInputs queue = iota
	inputsAfterSilence
	anyInputs
	queues
)

type nodeStatus struct {
	// queue is the first that the node has been put in, or queues if there is none.
	queue               queue
	isExpanded, isGrown bool
}

// firstRound is how many nodes the first round expands. Each later one doubles the total.
const firstRound = 8

// InitialNode is where a search starts. The caller numbers the others on from there, without large gaps.
const InitialNode = graph.Root + 1

// NewSearch returns a search for the given products, which has expanded nothing yet.
func NewSearch(s *sets.Space, alphabet *system.Alphabet, products bdd.Set, expand Expand) *Search {
	x := &Search{
		Graph:    graph.New(s, 0),
		alphabet: alphabet,
		expand:   expand,
		met:      map[explore.Move]bool{},
	}
	x.makeRoom(InitialNode)
	x.Graph.Add(graph.Root, graph.Edge{To: InitialNode, Guard: bdd.All})
	x.Reached[graph.Root] = products
	x.Reached[InitialNode] = products
	x.enqueue(InitialNode, noInputs)
	return x
}

func (x *Search) makeRoom(n graph.Node) {
	for len(x.nodes) <= int(n) {
		x.Graph.Edges = append(x.Graph.Edges, nil)
		x.Reached = append(x.Reached, bdd.Empty)
		x.nodes = append(x.nodes, nodeStatus{queue: queues})
	}
}

// Add adds an edge to the node that is being expanded. The moves, which may be left out, are those of its step.
func (x *Search) Add(e graph.Edge, moves []explore.Move) {
	s := x.Graph.Space
	x.makeRoom(e.To)
	x.added = append(x.added, e)
	isNew := func(move explore.Move) bool { return !x.met[move] }
	if x.nodes[e.To].queue != queues || !slices.ContainsFunc(moves, isNew) {
		return
	}
	if s.Possible(s.And(x.Reached[x.from], e.Guard)) {
		for _, move := range moves {
			x.met[move] = true
		}
		x.nodes[e.To].queue = noInputs
		x.urgent = append(x.urgent, e.To)
	}
}

// Favour puts the target of an edge that has been added in the first queue, whatever inputs lead there.
func (x *Search) Favour(n graph.Node) { x.enqueue(n, noInputs) }

// IsComplete reports whether every node that a product reaches has been expanded.
func (x *Search) IsComplete() bool {
	for q := range queues {
		for len(x.waiting[q]) > 0 && x.nodes[x.waiting[q][0]].isExpanded {
			x.waiting[q] = x.waiting[q][1:] // it was in another queue too
		}
		if len(x.waiting[q]) > 0 {
			return false
		}
	}
	return len(x.urgent) == 0
}

// Round expands as many nodes again as have been expanded, if there are that many.
func (x *Search) Round() {
	for range max(firstRound, len(x.Expanded)) {
		if x.IsComplete() {
			break
		}
		if n := x.next(); !x.nodes[n].isExpanded {
			x.visit(n)
		}
	}
	x.propagate()
}

// next takes a node from the stack, or else from the queue whose turn it is. There must be one.
func (x *Search) next() graph.Node {
	if last := len(x.urgent) - 1; last >= 0 {
		n := x.urgent[last]
		x.urgent = x.urgent[:last]
		return n
	}
	x.turn = (x.turn + 1) % queues
	for len(x.waiting[x.turn]) == 0 {
		x.turn = (x.turn + 1) % queues
	}
	n := x.waiting[x.turn][0]
	x.waiting[x.turn] = x.waiting[x.turn][1:]
	return n
}

// visit expands a node, and queues its successors.
func (x *Search) visit(from graph.Node) {
	s := x.Graph.Space
	s.Poll()
	x.from = from
	x.added = x.added[:0]
	x.nodes[from].isExpanded = true
	x.Expanded = append(x.Expanded, from)
	quiescent := x.expand(from)
	x.Graph.Edges[from] = slices.Clone(x.added)
	x.Edges += len(x.added)

	own := x.nodes[from].queue
	for _, e := range x.added {
		x.send(from, e)
		if x.nodes[e.To].isExpanded || x.nodes[e.To].queue <= own {
			continue
		}
		taking := s.And(x.Reached[from], e.Guard)
		switch {
		case !s.Possible(taking):
		case !x.alphabet.IsInput(e.Label):
			x.enqueue(e.To, own)
		case s.Possible(s.And(taking, quiescent)):
			x.enqueue(e.To, max(own, inputsAfterSilence))
		default:
			x.enqueue(e.To, anyInputs)
		}
	}
}

// enqueue puts a node in a queue, unless it is in that or an earlier one.
func (x *Search) enqueue(n graph.Node, q queue) {
	if q < x.nodes[n].queue {
		x.nodes[n].queue = q
		x.waiting[q] = append(x.waiting[q], n)
	}
}

// send lets the products at a node along one of its edges, and reports whether the target gains any.
func (x *Search) send(from graph.Node, e graph.Edge) bool {
	s := x.Graph.Space
	before := x.Reached[e.To]
	if before == x.Reached[from] {
		return false
	}
	after := s.Or(before, s.And(x.Reached[from], e.Guard))
	if after == before {
		return false
	}
	x.Reached[e.To] = after
	if to := &x.nodes[e.To]; to.isExpanded && !to.isGrown {
		to.isGrown = true
		x.grown = append(x.grown, e.To)
	}
	return true
}

// propagate passes on what expanded nodes have gained, until none gains more. Only those are looked at, so what
// earlier rounds have worked out is not worked out again.
func (x *Search) propagate() {
	s := x.Graph.Space
	for ; len(x.grown) > 0; x.grown = x.grown[1:] {
		s.Poll()
		from := x.grown[0]
		x.nodes[from].isGrown = false
		for _, e := range x.Graph.Edges[from] {
			if x.send(from, e) && x.nodes[e.To].queue == queues && s.Possible(x.Reached[e.To]) {
				x.enqueue(e.To, max(x.nodes[from].queue, inputsAfterSilence))
			}
		}
	}
}

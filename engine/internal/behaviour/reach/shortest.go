package reach

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// A survey dives, and so the first violation that it meets need not be the nearest. That is found breadth first, for
// all products at once: layer k has, for each node and state of the monitor, the products that first get there after
// k visible actions. The first layer with a violation gives a product, and the same search for that one its run.

// A walk is such a search in the graph of a [caseSearch].
type walk struct {
	*caseSearch
	// seeksFault says that the goal is a fault in the guard, and not a violation.
	seeksFault bool
	// patience is nil if the walk keeps to the nodes that the survey has expanded. Otherwise it is the work that is
	// left for others, and negative once one has been left out. Beyond has their edges.
	patience *int
	beyond   map[graph.Node][]graph.Edge
}

// A monitoredNode is a node, with the state of the monitor.
type monitoredNode struct {
	node    graph.Node
	isArmed bool
}

// An arrival is some products that enter a layer at a node. Its parent and label say how the first of them did.
type arrival struct {
	monitoredNode
	products bdd.Set
	parent   int32 // an index into the arrivals
	label    graph.Label
}

// witness returns the shortest that one of the products has, or nil if none has one of less than the given depth.
func (w *walk) witness(products bdd.Set, depth int) *Witness {
	s := w.monitor.space
	nearest := w.layers(products, depth, func(guard bdd.Set) bdd.Set { return guard })
	if nearest == nil {
		return nil
	}
	product := s.Pick(nearest[len(nearest)-1].products)
	only := Question{Only: product.Valuation}
	path := w.layers(bdd.All, depth, func(guard bdd.Set) bdd.Set { return only.View(s, guard) })
	end := path[len(path)-1].node
	found := &Witness{Product: product, End: system.State(end), Part: w.part, Flat: w.flat}
	step := func(from, to graph.Node, action system.Action) {
		found.Run = append(found.Run, system.Transition{From: system.State(from), To: system.State(to), Action: action})
	}
	for i, next := range path[1:] {
		step(path[i].node, next.node, next.label)
		if next.label != graph.Silent {
			found.depth++
		}
	}
	if !w.monitor.isInvariant && !w.seeksFault {
		edges, _ := w.edges(end)
		offence := w.monitor.offence(end, edges, product.Valuation)
		step(end, offence.To, offence.Label)
	}
	return found
}

// A layer lists arrivals by index. Waiting has those that have not been followed yet, so more products can join them.
type layer struct {
	arrivals []int32
	waiting  map[monitoredNode]int32
}

// layers returns the arrivals that lead from the initial node to the first goal, or nil if the given number of layers
// has none. The last arrival has products for which it is a goal. Every guard is seen through view.
func (w *walk) layers(products bdd.Set, most int, view func(bdd.Set) bdd.Set) []arrival {
	s := w.monitor.space
	var arrivals []arrival
	seen := map[monitoredNode]bdd.Set{}
	enter := func(l *layer, a arrival) {
		if s.Without(a.products, seen[a.monitoredNode]) == bdd.Empty {
			return
		}
		if i, isWaiting := l.waiting[a.monitoredNode]; isWaiting {
			arrivals[i].products = s.Or(arrivals[i].products, a.products)
			return
		}
		l.waiting[a.monitoredNode] = int32(len(arrivals))
		l.arrivals = append(l.arrivals, int32(len(arrivals)))
		arrivals = append(arrivals, a)
	}
	next := &layer{waiting: map[monitoredNode]int32{}}
	start := monitoredNode{w.search.Graph.Edges[graph.Root][0].To, w.monitor.startsArmed}
	enter(next, arrival{monitoredNode: start, products: products})
	for depth := 0; depth < most && len(next.arrivals) > 0; depth++ {
		present := next
		next = &layer{waiting: map[monitoredNode]int32{}}
		for ; len(present.arrivals) > 0; present.arrivals = present.arrivals[1:] {
			s.Poll()
			i := present.arrivals[0]
			here := arrivals[i].monitoredNode
			delete(present.waiting, here)
			fresh := s.Without(arrivals[i].products, seen[here])
			if !s.Possible(fresh) {
				continue
			}
			seen[here] = s.Or(seen[here], fresh)
			edges, isKnown := w.edges(here.node)
			if !isKnown {
				continue
			}
			if goal := s.And(fresh, view(w.goal(here, edges))); s.Possible(goal) {
				arrivals[i].products = goal
				return pathTo(arrivals, i)
			}
			for _, e := range edges {
				to := monitoredNode{e.To, w.monitor.next(here.isArmed, e.Label)}
				a := arrival{to, s.And(fresh, view(e.Guard)), i, e.Label}
				if e.Label == graph.Silent {
					enter(present, a)
				} else if depth+1 < most {
					enter(next, a)
				}
			}
		}
	}
	return nil
}

func pathTo(arrivals []arrival, end int32) []arrival {
	path := []arrival{arrivals[end]}
	for ; end > 0; end = arrivals[end].parent {
		path = append(path, arrivals[arrivals[end].parent])
	}
	slices.Reverse(path)
	return path
}

// goal returns the products for which a place is one.
func (w *walk) goal(at monitoredNode, edges []graph.Edge) bdd.Set {
	if !at.isArmed {
		return bdd.Empty
	}
	violating, faulty := w.offendersAt(at.node, edges)
	if w.seeksFault {
		return faulty
	}
	return violating
}

// edges returns those of a node, and reports false if they are not known and may not be worked out.
func (w *walk) edges(n graph.Node) (_ []graph.Edge, isKnown bool) {
	if x := w.search; int(n) < len(x.nodes) && x.nodes[n].isExpanded {
		return x.Graph.Edges[n], true
	}
	edges, isKnown := w.beyond[n]
	if isKnown || w.patience == nil || *w.patience < 0 {
		return edges, isKnown
	}
	w.part.Steps(system.State(n), w.part.Space.Possible, func(step explore.Step) {
		if step.Fault == nil {
			edges = append(edges, graph.Edge{Label: step.Action, To: system.Node(step.To), Guard: step.Guard})
		}
	})
	*w.patience -= work(w.part, 1+len(edges))
	if w.beyond == nil {
		w.beyond = map[graph.Node][]graph.Edge{}
	}
	w.beyond[n] = edges
	return edges, true
}

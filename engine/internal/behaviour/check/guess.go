package check

import (
	"math/rand/v2"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// Where the sufficient condition fails, it shows a trace whose loops must not be cut out. Another spine may still serve
// that trace, but often none does, and it is a witness. So such traces are tried beside the exact search, which would
// come to them only after all shorter ones.
//
// Which of two equally short traces is tried can matter. With ?call before ?press, a subsequence may keep the ?call that
// the other order loses with its loop. So each round goes by a random order of its own, and by another product.

// A guesser tries the traces on which the sufficient condition fails.
type guesser struct {
	*orthogonality
	cuts *graph.Explored[cut]
	// doubts has, by node of the cuts, the products for which the condition fails there.
	doubts map[graph.Node]bdd.Set
	random *rand.Rand
	// tried has the products that have had a round since all last had one.
	tried bdd.Set
	// It has a round whenever the steps of its search have come to due.
	due int
}

func (o *orthogonality) newGuesser(cuts *graph.Explored[cut], violated []obligation) *guesser {
	g := &guesser{
		orthogonality: o,
		cuts:          cuts,
		doubts:        map[graph.Node]bdd.Set{},
		random:        rand.New(rand.NewPCG(0, 0)),
		due:           o.space.Pace.OwnSteps() + o.SpineEffort, // a quick exact search gives a shortest witness
	}
	for _, each := range violated {
		g.doubts[each.cut] = o.space.Or(g.doubts[each.cut], each.products)
	}
	return g
}

// keepUp has a round for one of the open products, if the caller has made as many steps since the last as that took.
// After a round that finds a witness it has another at once.
func (g *guesser) keepUp(open bdd.Set) {
	s := g.space
	for s.Pace.OwnSteps() >= g.due {
		open = s.And(open, g.tally.Open())
		if !s.Possible(open) {
			return
		}
		before := s.Pace.OwnSteps()
		if w := g.round(open); w != nil {
			g.tally.Fail(s.And(g.SharingOrthogonal(*w), open), func() Witness { return *w })
			continue
		}
		g.due = 1 + s.Pace.OwnSteps() + (s.Pace.OwnSteps() - before)
	}
}

// tracesInRound is how many are tried for one product, before the next has its turn.
const tracesInRound = 32

// round returns a witness for one of the open products, or nil if it finds none.
func (g *guesser) round(open bdd.Set) *Witness {
	s := g.space
	if !s.Possible(s.Without(open, g.tried)) {
		g.tried = bdd.Empty
	}
	product, only := g.pick(s.Without(open, g.tried)), bdd.All
	if g.Product == nil {
		only = s.Only(product.Valuation)
	}
	g.tried = s.Or(g.tried, only)

	trial := g.newTraceTrial(product, only)
	var doubtful []int32
	paths := g.search(&g.cuts.Graph, graph.Root, trial.has, func(n graph.Node, entry int32) bool {
		if trial.has(g.doubts[n]) {
			doubtful = append(doubtful, entry)
		}
		return false
	})
	for range min(tracesInRound, len(doubtful)) {
		// The nearer ones have fewer spines, and so are more likely to do.
		i := g.random.IntN(1 + g.random.IntN(len(doubtful)))
		entry := doubtful[i]
		doubtful = slices.Delete(doubtful, i, i+1)
		if trace, isReal := g.withLoops(paths, entry, trial.has); isReal {
			if w := trial.try(trace, g.old.Nodes[g.cuts.Nodes[paths.values[entry]].node]); w != nil {
				return w
			}
		}
	}
	return nil
}

// search goes breadth first through a graph in a random order, along the edges whose guard has is true for. It shows
// isEnd each node with its entry, and stops if that says so.
func (g *guesser) search(
	in *graph.Graph, from graph.Node, has func(bdd.Set) bool, isEnd func(graph.Node, int32) bool,
) *traceTree[graph.Node] {
	tree := &traceTree[graph.Node]{}
	tree.add(from, noParent, system.Tau, nothingNew)
	seen := map[graph.Node]bool{from: true}
	for at := range tree.growing() {
		if isEnd(tree.values[at], at) {
			break
		}
		edges := in.Edges[tree.values[at]]
		g.space.Step(1 + len(edges))
		for _, i := range g.random.Perm(len(edges)) {
			if e := edges[i]; !seen[e.To] && has(e.Guard) {
				seen[e.To] = true
				tree.add(e.To, at, e.Label, nothingNew)
			}
		}
	}
	return tree
}

// withLoops returns an old trace that has the steps of a path among the cuts, and a loop for each run of its silent
// edges. It reports false if the product has no such loop.
func (g *guesser) withLoops(paths *traceTree[graph.Node], entry int32, has func(bdd.Set) bool) ([]system.Action, bool) {
	cuts := slices.Collect(paths.back(entry))
	slices.Reverse(cuts)
	actions := paths.trace(entry) // the first is that of an edge from the root
	var trace []system.Action
	at := g.cuts.Nodes[cuts[1]].node
	for i := 1; i < len(actions); i++ {
		to := g.cuts.Nodes[cuts[i+1]].node
		switch {
		case actions[i] != system.Tau:
			trace = append(trace, actions[i])
		case i+1 < len(actions) && actions[i+1] == system.Tau:
			continue
		default:
			loop, isReal := g.wayBetween(at, to, has)
			if !isReal {
				return nil, false
			}
			trace = append(trace, loop...)
		}
		at = to
	}
	return trace, true
}

// wayBetween returns a shortest trace from one old node to another, if there is one.
func (g *guesser) wayBetween(from, to graph.Node, has func(bdd.Set) bool) ([]system.Action, bool) {
	end := int32(noParent)
	tree := g.search(&g.old.Graph, from, has, func(n graph.Node, entry int32) bool {
		if n == to {
			end = entry
		}
		return n == to
	})
	if end == noParent {
		return nil, false
	}
	return tree.trace(end), true
}

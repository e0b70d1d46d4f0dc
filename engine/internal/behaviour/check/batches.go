package check

import (
	"cmp"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// A large graph of pairs is explored on two cores. The automata of S and M share nothing, so a helper works out the
// arrows of M for the next batch of nodes, while the owner of the graph does those of S for the present batch, and
// joins the two. The graph is the same as on one core.

// batches holds the arrows of M that have been worked out in advance.
type batches struct {
	// ready is for the nodes that are next to get their edges, and coming for those after them.
	ready, coming batch

	// These are scratch.
	specArrows   []system.Arrow
	specs, impls []system.Branch
}

// A batch has the arrows of some kernels, end to end.
type batch struct {
	kernels []system.Kernel
	arrows  []system.Arrow
	ends    []int32 // by kernel
	// taken is how many of the kernels have been dealt with.
	taken int
}

func (b *batch) clear() {
	b.kernels = b.kernels[:0]
	b.taken = 0
}

func (b *batch) left() int { return len(b.kernels) - b.taken }

// fill works out the arrows of the kernels.
func (b *batch) fill(a *system.Automaton) {
	// These are local, since the other core uses what lies next to the batch in memory.
	arrows, ends := b.arrows[:0], b.ends[:0]
	for _, k := range b.kernels {
		arrows = a.AppendArrows(arrows, k)
		ends = append(ends, int32(len(arrows)))
	}
	b.arrows, b.ends = arrows, ends
}

// take returns the arrows of the next kernel.
func (b *batch) take() []system.Arrow {
	start := int32(0)
	if b.taken > 0 {
		start = b.ends[b.taken-1]
	}
	b.taken++
	return b.arrows[start:b.ends[b.taken-1]]
}

// A second core is not worth waking for less than this share of a batch.
const leastShareOfBatch = 16

// batchOnOneCore is the size of a batch where no second core helps.
const batchOnOneCore = 256

// advanceByBatch gives the nodes of the ready batch their edges, and makes the next batch ready.
func (g *pairGraph) advanceByBatch() {
	s := g.setting
	waiting := g.Order[g.Expanded+g.ready.left():]
	size := min(len(waiting), cmp.Or(s.Batch, batchOnOneCore))
	if g.ready.left() == 0 {
		size = min(size, (len(waiting)+1)/2) // or else the helper would have nothing to do next time
	}
	g.coming.clear()
	for _, n := range waiting[:size] {
		g.coming.kernels = append(g.coming.kernels, g.Nodes[n].impl)
	}
	prepare := func() { g.coming.fill(s.Impl) }
	if s.Batch > 0 && min(size, g.ready.left()) > s.Batch/leastShareOfBatch {
		s.Impl.Calculator.Beside(prepare, g.useReady)
	} else {
		g.useReady()
		prepare()
	}
	g.ready, g.coming = g.coming, g.ready
}

// useReady advances until the ready batch is used up, or if no node waits for its edges, until one does.
func (g *pairGraph) useReady() {
	for !g.IsComplete() && (g.ready.left() > 0 || g.Expanded == len(g.Order)) {
		g.Advance()
	}
}

// nextByArrows is like [pairGraph.next]. It does not touch M, whose arrows are in the ready batch.
func (g *pairGraph) nextByArrows(p pair, emit graph.Emit[pair]) {
	g.specArrows = g.setting.Spec.AppendKeptArrows(g.specArrows[:0], p.spec)
	specs, impls := g.specArrows, g.ready.take()
	for len(specs) > 0 || len(impls) > 0 {
		// Arrows with one action have no product in common. So two that are alike have no other partner.
		if len(specs) > 0 && len(impls) > 0 && specs[0].Action == impls[0].Action && specs[0].Guard == impls[0].Guard {
			if to := (pair{specs[0].To, impls[0].To}); to != p {
				emit(specs[0].Action, to, specs[0].Guard)
			}
			specs = specs[1:]
			impls = impls[1:]
			continue
		}
		specs, impls = g.joinFirstAction(specs, impls, emit)
	}
}

// joinFirstAction deals with the arrows of the first action that either list has, and returns the others.
func (g *pairGraph) joinFirstAction(specs, impls []system.Arrow, emit graph.Emit[pair]) (_, _ []system.Arrow) {
	var action system.Action
	if len(impls) == 0 || len(specs) > 0 && specs[0].Action < impls[0].Action {
		action = specs[0].Action
	} else {
		action = impls[0].Action
	}
	g.specs = appendBranches(g.specs[:0], specs, action)
	g.impls = appendBranches(g.impls[:0], impls, action)
	g.compare(g.From, action, g.enabled(g.specs), g.enabled(g.impls))
	system.Pairs(g.Space, g.specs, g.impls, func(spec, impl system.Kernel, guard bdd.Set) {
		emit(action, pair{spec, impl}, guard)
	})
	return specs[len(g.specs):], impls[len(g.impls):]
}

// appendBranches appends those of the arrows at the start of a list that have the action.
func appendBranches(branches []system.Branch, arrows []system.Arrow, action system.Action) []system.Branch {
	for _, arrow := range arrows {
		if arrow.Action != action {
			break
		}
		branches = append(branches, arrow.Branch)
	}
	return branches
}

func (g *pairGraph) enabled(branches []system.Branch) bdd.Set {
	products := bdd.Empty
	for _, b := range branches {
		products = g.Space.Or(products, b.Guard)
	}
	return products
}

package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// The graph of the traces that S and M share is the largest that a check builds, and where all is well, the only one.
// Its edges are then never looked at again. So a large one is first explored without keeping them, and only if S and
// M turn out to differ is it explored again.

// A surplus is a kind of action that one side has after a trace of both, and the other has not.
type surplus uint8

const (
	implObservation surplus = iota // a failure
	implInput
	specObservation
	specInput // M is blocked
	surpluses
)

// A mark says that some products have a surplus at a node, if they get there.
type mark struct {
	node     graph.Node
	products bdd.Set
}

// A pairGraph is the graph of the traces that S and M share, as far as it has been explored.
type pairGraph struct {
	*graph.Explorer[pair]
	setting *Setting
	// marks is by surplus. It has only those that are wanted, but hasSurplus tells of all.
	marks      [surpluses][]mark
	hasSurplus [surpluses]bool
	// ahead is by surplus, and then by node: the products with such a surplus there or later. It is nil until the
	// graph is complete and somebody has asked.
	ahead [surpluses]shared[[]bdd.Set]

	// compared is how many nodes of the order have their marks, until the graph is large.
	compared int
	// watchers is by surplus. Each is nil, or is called whenever some search has advanced the graph.
	watchers [surpluses]func()

	// isLarge says that it is explored by batches, and forgets that it does not keep its edges.
	isLarge, forgets bool
	// keepsEdges says that it must never forget them.
	keepsEdges bool
	batches
}

func (s *Setting) pairGraph() *pairGraph {
	if s.pairs == nil {
		g := &pairGraph{setting: s}
		g.restart()
		s.pairs = g
	}
	return s.pairs
}

// restart throws the graph away. The automata keep their states, so it is quicker to build again.
func (g *pairGraph) restart() {
	options := graph.Options[pair]{Hint: pair.hint, Forgets: g.forgets}
	g.Explorer = graph.NewExplorer(g.setting.space, g.setting.start, g.next, options)
	g.marks = [surpluses][]mark{}
	g.compared = 0
	g.ready.clear()
}

// isMarked reports whether some node has a surplus that is wanted.
func (g *pairGraph) isMarked() bool {
	return slices.ContainsFunc(g.marks[:], func(marks []mark) bool { return len(marks) > 0 })
}

// advance explores a little further, and may pause.
func (g *pairGraph) advance() {
	s := g.setting
	switch {
	case g.isLarge:
		g.advanceByBatch()
		if g.forgets && g.isMarked() {
			g.forgets = false
			g.restart()
		}
	case len(g.Nodes) > s.SmallGraph && s.Impl.Table == nil:
		g.isLarge = true
		if !g.isMarked() && !g.keepsEdges {
			g.forgets = true
			g.restart()
		}
	case !g.compareNext():
		g.Advance()
	}
	for _, watch := range g.watchers {
		if watch != nil {
			watch()
		}
	}
	s.space.Step(0)
}

// finish explores the rest. The graph has its edges unless it has no mark.
func (g *pairGraph) finish() *pairGraph {
	for !g.IsComplete() {
		g.advance()
	}
	return g
}

// common returns the whole graph of the traces that S and M share, with its edges.
func (s *Setting) common() *graph.Explored[pair] {
	g := s.pairGraph()
	g.needsEdges()
	return g.finish().Explored
}

// needsEdges makes sure that the graph keeps its edges, marked or not.
func (g *pairGraph) needsEdges() {
	g.keepsEdges = true
	if g.forgets {
		g.forgets = false
		g.restart()
	}
}

// compareNext marks what only one side has at the next pair to get its edges. It reports false if that has been done.
// Where the moves lead can take exponential time to work out, and must not hide a failure that is plain to see.
func (g *pairGraph) compareNext() bool {
	if g.compared > g.Expanded || g.compared == len(g.Order) {
		return false
	}
	s := g.setting
	n := g.Order[g.compared]
	eachAction(s.Spec.MoveList(g.Nodes[n].spec), s.Impl.MoveList(g.Nodes[n].impl), func(ofSpec, ofImpl *system.Move) {
		g.compare(n, max(ofSpec.Action, ofImpl.Action), ofSpec.Enabled, ofImpl.Enabled)
	})
	g.compared++
	return true
}

// next emits the edges of a pair.
func (g *pairGraph) next(p pair, emit graph.Emit[pair]) {
	if g.isLarge {
		g.nextByArrows(p, emit)
		return
	}
	s := g.setting
	eachAction(s.Spec.MoveList(p.spec), s.Impl.MoveList(p.impl), func(ofSpec, ofImpl *system.Move) {
		s.both(ofSpec, ofImpl, emit)
	})
}

// noMove stands for an action that one side lacks. It is never changed.
var noMove = &system.Move{}

// eachAction calls visit with the two moves for each action that either list has.
func eachAction(specs, impls []system.Move, visit func(ofSpec, ofImpl *system.Move)) {
	for len(specs) > 0 || len(impls) > 0 {
		switch {
		case len(impls) == 0 || len(specs) > 0 && specs[0].Action < impls[0].Action:
			visit(&specs[0], noMove)
			specs = specs[1:]
		case len(specs) == 0 || impls[0].Action < specs[0].Action:
			visit(noMove, &impls[0])
			impls = impls[1:]
		default:
			visit(&specs[0], &impls[0])
			specs = specs[1:]
			impls = impls[1:]
		}
	}
}

// compare marks the products that have an action on one side only.
func (g *pairGraph) compare(n graph.Node, action system.Action, ofSpec, ofImpl bdd.Set) {
	if ofSpec == ofImpl {
		return
	}
	s := g.setting
	onlySpec, onlyImpl := specObservation, implObservation
	if s.Spec.IsInput(action) {
		onlySpec, onlyImpl = specInput, implInput
	}
	g.mark(n, onlySpec, s.space.Without(ofSpec, ofImpl))
	g.mark(n, onlyImpl, s.space.Without(ofImpl, ofSpec))
}

func (g *pairGraph) mark(n graph.Node, kind surplus, products bdd.Set) {
	isWanted := kind == implObservation || kind == specInput || g.setting.ComparesTraces
	if !isWanted && g.hasSurplus[kind] || !g.Space.Possible(products) {
		return
	}
	g.hasSurplus[kind] = true
	if isWanted {
		g.marks[kind] = append(g.marks[kind], mark{n, products})
	}
}

// marked returns, by node, the products of the marks that may get there.
func marked[N comparable](g *graph.Explored[N], lists ...[]mark) []bdd.Set {
	s := g.Space
	here := make([]bdd.Set, len(g.Nodes))
	var same []bdd.Set
	for _, marks := range lists {
		s.Pace.Steps += len(marks)
		for i, m := range marks {
			same = append(same, m.products)
			if i+1 < len(marks) && marks[i+1].node == m.node {
				continue
			}
			if products := s.Union(same...); s.Possible(s.And(g.May[m.node], products)) {
				here[m.node] = s.Or(here[m.node], products)
			}
			same = same[:0]
		}
	}
	return here
}

// leadingTo returns, by node of the complete graph, the products with a surplus there or later.
func (g *pairGraph) leadingTo(kind surplus) []bdd.Set {
	g.finish()
	if len(g.marks[kind]) == 0 {
		return make([]bdd.Set, len(g.Nodes))
	}
	return g.ahead[kind].get(g.Space, func() []bdd.Set { return g.LeadingTo(marked(g.Explored, g.marks[kind])) })
}

// reaching returns the products that come to a surplus.
func (g *pairGraph) reaching(kind surplus) bdd.Set {
	if len(g.finish().marks[kind]) == 0 {
		return bdd.Empty
	}
	return g.leadingTo(kind)[graph.Root]
}

// differing returns the products that come to any surplus, in what there is of the graph.
func (g *pairGraph) differing() bdd.Set {
	if !g.isMarked() {
		return bdd.Empty
	}
	return g.LeadingTo(marked(g.Explored, g.marks[:]...))[graph.Root]
}

// A shared value is worked out by the first search that needs it. Others wait for that one.
type shared[T any] struct {
	value            T
	isKnown, isBegun bool
}

func (v *shared[T]) get(s *sets.Space, work func() T) T {
	for v.isBegun {
		s.Poll()
		s.Pace.Wait()
	}
	if !v.isKnown {
		v.isBegun = true
		defer func() { v.isBegun = false }() // also if the search is stopped
		v.value = work()
		v.isKnown = true
	}
	return v.value
}

// Covers reports, for S and for M, whether the searches have met every state that a product reaches. They have if the
// other side can follow all its traces.
func (s *Setting) Covers() (spec, impl bool) {
	if s.pairs == nil || !s.pairs.IsComplete() {
		return false, false
	}
	has := s.pairs.hasSurplus
	return !has[specObservation] && !has[specInput], !has[implObservation] && !has[implInput]
}

// HasMetDifference reports whether a search has met a surplus that it looks for.
func (s *Setting) HasMetDifference() bool { return s.pairs != nil && s.pairs.isMarked() }

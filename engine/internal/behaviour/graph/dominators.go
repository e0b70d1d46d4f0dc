package graph

import "slices"

// Dominators are found by the simple algorithm of Lengauer and Tarjan (1979), in O(m log n) for m edges
// and n nodes. Gonum has it too, but on graphs made of maps, and by recursion as deep as the graph.

// dominators returns a test, in constant time, of whether every path from the root to b passes a,
// guards aside. A node that the root does not reach is dominated only by itself.
func (g *Graph) dominators() func(a, b Node) bool {
	tree := New(g.Space, len(g.Edges))
	for n, dominator := range g.immediateDominators() {
		if dominator != noNode {
			tree.Add(dominator, Edge{To: Node(n)})
		}
	}
	// A search of the tree enters the descendants of a node after it, and before it leaves it.
	entered := make([]int32, len(g.Edges))
	left := make([]int32, len(g.Edges))
	clock := int32(0)
	enter := func(n, _ Node) {
		clock++
		entered[n] = clock
	}
	tree.depthFirst([]Node{Root}, enter, func(n Node) { left[n] = clock })
	return func(a, b Node) bool {
		return a == b || entered[a] < entered[b] && entered[b] <= left[a]
	}
}

// immediateDominators returns the nearest dominator of each node other than itself, or noNode.
func (g *Graph) immediateDominators() []Node {
	var preorder []Node
	parent := make([]Node, len(g.Edges))
	f := newForest(len(g.Edges))
	enter := func(n, from Node) {
		f.semi[n] = int32(len(preorder))
		parent[n] = from
		preorder = append(preorder, n)
	}
	g.depthFirst([]Node{Root}, enter, func(Node) {})

	back := g.reversed()
	dominator := slices.Repeat([]Node{noNode}, len(g.Edges))
	semidominated := make([][]Node, len(g.Edges)) // by semidominator, until that is linked
	for _, n := range slices.Backward(preorder[1:]) {
		g.Space.Step(1 + len(back.Edges[n]))
		for _, e := range back.Edges[n] {
			f.semi[n] = min(f.semi[n], f.semi[f.least(e.To)])
		}
		semi := preorder[f.semi[n]]
		semidominated[semi] = append(semidominated[semi], n)
		f.ancestor[n] = parent[n]
		for _, waiting := range semidominated[parent[n]] {
			// Its dominator is its semidominator, or else that of the least node between them.
			dominator[waiting] = parent[n]
			if least := f.least(waiting); f.semi[least] < f.semi[waiting] {
				dominator[waiting] = least
			}
		}
		semidominated[parent[n]] = nil
	}
	for _, n := range preorder[1:] {
		if dominator[n] != preorder[f.semi[n]] {
			dominator[n] = dominator[dominator[n]]
		}
	}
	return dominator
}

// A forest holds the edges of the search tree that have been dealt with. All its lists are by node.
type forest struct {
	// semi is the place of the semidominator in the preorder. It is past the end for an unreached node.
	semi     []int32
	ancestor []Node
	// best is the node of least semi from a node up to its ancestor, without that.
	best []Node
	path []Node // scratch
}

func newForest(nodes int) *forest {
	f := &forest{
		semi:     slices.Repeat([]int32{int32(nodes)}, nodes),
		ancestor: slices.Repeat([]Node{noNode}, nodes),
		best:     make([]Node, nodes),
	}
	for n := range f.best {
		f.best[n] = Node(n)
	}
	return f
}

// least returns the node of least semi from n up to the root of its tree, without that root unless it
// is n. It compresses the path.
func (f *forest) least(n Node) Node {
	f.path = f.path[:0]
	for at := n; f.ancestor[at] != noNode && f.ancestor[f.ancestor[at]] != noNode; at = f.ancestor[at] {
		f.path = append(f.path, at)
	}
	for _, at := range slices.Backward(f.path) {
		above := f.ancestor[at]
		if f.semi[f.best[above]] < f.semi[f.best[at]] {
			f.best[at] = f.best[above]
		}
		f.ancestor[at] = f.ancestor[above]
	}
	return f.best[n]
}

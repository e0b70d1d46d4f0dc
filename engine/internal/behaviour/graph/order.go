package graph

import "slices"

// depthFirst searches from each source in turn, guards aside. It calls enter when it first comes to
// a node, with noNode as the parent of a source, and leave when all the node's edges have been followed.
func (g *Graph) depthFirst(sources []Node, enter func(n, parent Node), leave func(Node)) {
	type frame struct {
		node     Node
		followed int // how many of its edges
	}
	var stack []frame
	seen := make([]bool, len(g.Edges))
	visit := func(n, parent Node) {
		if !seen[n] {
			seen[n] = true
			enter(n, parent)
			stack = append(stack, frame{node: n})
		}
	}
	for _, source := range sources {
		visit(source, noNode)
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			if top.followed == len(g.Edges[top.node]) {
				leave(top.node)
				stack = stack[:len(stack)-1]
				continue
			}
			e := g.Edges[top.node][top.followed]
			top.followed++
			visit(e.To, top.node)
		}
	}
}

// reversePostorder lists the nodes that the sources reach, guards aside. Only the edges that close a
// cycle in a depth-first search lead backwards in it.
func (g *Graph) reversePostorder(sources ...Node) []Node {
	var order []Node
	g.depthFirst(sources, func(_, _ Node) {}, func(n Node) { order = append(order, n) })
	slices.Reverse(order)
	return order
}

// ranks returns the place of each node in the order, from 1, or 0 if it has none.
func (g *Graph) ranks(order []Node) []int32 {
	rank := make([]int32, len(g.Edges))
	for i, n := range order {
		rank[n] = int32(i + 1)
	}
	return rank
}

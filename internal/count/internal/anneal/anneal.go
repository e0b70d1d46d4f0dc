// Package anneal improves an order of elimination by simulated annealing on a tree of products (Kalachev, Panteleev and
// Yung, 2021).
//
// The leaves of the tree are tables, and each other node multiplies its two children. A variable is summed out at the
// lowest node that has all its tables below it. A move turns (a b) c into (a c) b, which changes the variables of just
// one node, so it takes only a few operations on sets.
package anneal

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

const (
	// sweeps is how often a move is tried at each node.
	sweeps = 1500
	// A move that doubles the cells of its two nodes is made with the chance e^-coldness, which grows from the first
	// value to the last.
	firstColdness = 1
	lastColdness  = 15
)

// Order returns an order of the variables from 0 to vars-1, for tables with the given scopes. It starts from the order
// of their numbers, and may return a worse one. If ctx ends, it does less.
func Order(ctx context.Context, vars int, scopes [][]int) []int {
	t := newTree(vars, scopes)
	rng := rand.New(rand.NewPCG(1, 1))
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		coldness := firstColdness + (lastColdness-firstColdness)*float64(sweep)/sweeps
		for _, n := range t.products {
			t.tryMove(n, coldness, rng)
		}
	}
	return t.order()
}

// A set has variables as bits.
type set []uint64

func (s set) has(v int) bool { return s[v/64]>>(v%64)&1 == 1 }

func union(a, b set) set {
	both := slices.Clone(a)
	for i, word := range b {
		both[i] |= word
	}
	return both
}

type node struct {
	// children are nil in a leaf.
	children [2]*node
	// open has the variables that are both below the node and elsewhere, and in a leaf all of its own.
	open set
}

func (n *node) isLeaf() bool { return n.children[0] == nil }

type tree struct {
	vars     int
	root     *node
	products []*node
	spare    set
}

// newTree returns the tree that eliminates the variables in the order of their numbers.
func newTree(vars int, scopes [][]int) *tree {
	t := &tree{vars: vars, spare: make(set, vars/64+1)}
	// The last bucket has the nodes that have no variable left.
	buckets := make([][]*node, vars+1)
	put := func(n *node, from int) {
		for from < vars && !n.open.has(from) {
			from++
		}
		buckets[from] = append(buckets[from], n)
	}
	for _, leaf := range t.leavesFor(scopes) {
		put(leaf, 0)
	}
	for v := range buckets {
		if len(buckets[v]) == 0 {
			continue
		}
		t.root = buckets[v][0]
		for _, other := range buckets[v][1:] {
			t.root = &node{[2]*node{t.root, other}, union(t.root.open, other.open)}
			t.products = append(t.products, t.root)
		}
		if v < vars {
			put(t.root, v+1)
		}
	}
	if t.root != nil {
		t.root.keepOpen(slices.Clone(t.spare))
	}
	return t
}

// leavesFor returns one for each scope that is in no other.
func (t *tree) leavesFor(scopes [][]int) (leaves []*node) {
	scopes = slices.Clone(scopes)
	slices.SortStableFunc(scopes, func(a, b []int) int { return len(b) - len(a) })
	leavesOf := make([][]*node, t.vars)
	for _, scope := range scopes {
		includes := func(n *node) bool { return !slices.ContainsFunc(scope, func(v int) bool { return !n.open.has(v) }) }
		if slices.ContainsFunc(leavesOf[scope[0]], includes) {
			continue
		}
		leaf := &node{open: make(set, len(t.spare))}
		for _, v := range scope {
			leaf.open[v/64] |= 1 << (v % 64)
			leavesOf[v] = append(leavesOf[v], leaf)
		}
		leaves = append(leaves, leaf)
	}
	return leaves
}

// keepOpen is for a node whose set has all the variables below it. It leaves those that are also outside.
func (n *node) keepOpen(outside set) {
	if n.isLeaf() {
		return
	}
	a, b := n.children[0], n.children[1]
	outsideA, outsideB := union(outside, b.open), union(outside, a.open)
	a.keepOpen(outsideA)
	b.keepOpen(outsideB)
	for i := range n.open {
		n.open[i] &= outside[i]
	}
}

// tryMove may turn the node (a b) c into (a c) b.
func (t *tree) tryMove(n *node, coldness float64, rng *rand.Rand) {
	choice := rng.Uint64()
	side, innerSide := choice&1, choice>>1&1
	if n.children[side].isLeaf() {
		side ^= 1
	}
	inner := n.children[side]
	if inner.isLeaf() {
		return
	}
	a, b, c := inner.children[innerSide].open, inner.children[innerSide^1].open, n.children[side^1].open
	var innerBefore, outerBefore, innerAfter, outerAfter int
	for i := range t.spare {
		t.spare[i] = (a[i] | c[i]) & (b[i] | n.open[i])
		innerBefore += bits.OnesCount64(a[i] | b[i])
		outerBefore += bits.OnesCount64(inner.open[i] | c[i])
		innerAfter += bits.OnesCount64(a[i] | c[i])
		outerAfter += bits.OnesCount64(t.spare[i] | b[i])
	}
	if worse := logOfSum(innerAfter, outerAfter) - logOfSum(innerBefore, outerBefore); worse > 0 {
		if rng.ExpFloat64() < coldness*worse {
			return
		}
	}
	copy(inner.open, t.spare)
	inner.children[innerSide^1], n.children[side^1] = n.children[side^1], inner.children[innerSide^1]
}

// logOfSum returns about the logarithm to base 2 of 2^a + 2^b. It uses only operations that every processor does alike.
func logOfSum(a, b int) float64 {
	return float64(max(a, b)) + math.Ldexp(1, -max(a-b, b-a))
}

// order returns the variables from the bottom of the tree to its top.
func (t *tree) order() (order []int) {
	listed := make([]bool, t.vars)
	list := func(isDue func(v int) bool) {
		for v := range t.vars {
			if !listed[v] && isDue(v) {
				listed[v] = true
				order = append(order, v)
			}
		}
	}
	var walk func(n *node)
	walk = func(n *node) {
		if n == nil || n.isLeaf() {
			return
		}
		a, b := n.children[0], n.children[1]
		walk(a)
		walk(b)
		list(func(v int) bool { return (a.open.has(v) || b.open.has(v)) && !n.open.has(v) })
	}
	walk(t.root)
	list(func(int) bool { return true })
	return order
}

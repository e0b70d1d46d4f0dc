package twise

import (
	"cmp"
	"context"
	"math"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A graph says which interactions of a pool exclude each other.
type graph struct {
	pool     []interaction
	clique   int         // the vertices below this number are known to exclude each other
	extra    [][]int     // by vertex: others that it excludes though their closures agree
	closures [][]sat.Lit // by vertex: what propagation makes of it
	implying []vertexSet // by literal: the vertices whose closures have it
	known    []bitset    // by vertex: the result of compatible, or nil
	effort   int
}

// A vertexSet is a list until that is longer than a bitset. Most literals are implied by few vertices.
type vertexSet struct {
	list []int32
	bits bitset
}

func (s *vertexSet) add(v, vertices int) {
	if s.bits != nil {
		s.bits.add(v)
		return
	}
	s.list = append(s.list, int32(v))
	if len(s.list) > wordsFor(vertices)/2 {
		bits := newBitset(vertices)
		s.addTo(bits)
		*s = vertexSet{bits: bits}
	}
}

func (s *vertexSet) addTo(set bitset) (effort int) {
	for _, v := range s.list {
		set.add(int(v))
	}
	for w, word := range s.bits {
		set[w] |= word
	}
	return 1 + len(s.list)/2 + len(s.bits)/8
}

func (b *bounder) newGraph(ctx context.Context, pool []interaction) *graph {
	g := &graph{
		pool:     pool,
		clique:   len(b.clique),
		extra:    make([][]int, len(pool)),
		implying: make([]vertexSet, len(b.value)),
		known:    make([]bitset, len(pool)),
	}
	for v, i := range pool {
		halt.Poll(ctx)
		b.assume(i[:b.required.strength]...)
		g.closures = append(g.closures, slices.Clone(b.trail))
		for _, l := range b.trail {
			g.implying[l].add(v, len(pool))
		}
		b.undo(0)
	}
	return g
}

// likeliestFirst orders the vertices by their promise. If a clique is as large as the sample, each row is the only one
// to cover some member. So an interaction without rivals in its row is a member, and one with few is likely to be.
// Among equals, those that imply most come first.
func (g *graph) likeliestFirst(rivals map[interaction]int) []int {
	order := make([]int, len(g.pool))
	odds := make([]int, len(g.pool))
	for v, i := range g.pool {
		order[v] = v
		odds[v] = cmp.Or(rivals[i], math.MaxInt)
	}
	slices.SortStableFunc(order, func(u, v int) int {
		return cmp.Or(cmp.Compare(odds[u], odds[v]), cmp.Compare(len(g.closures[v]), len(g.closures[u])))
	})
	return order
}

// exclude adds an edge.
func (g *graph) exclude(u, v int) {
	for range 2 {
		if g.known[u] == nil {
			g.extra[u] = append(g.extra[u], v)
		} else {
			g.known[u].remove(v)
		}
		u, v = v, u
	}
}

// compatible returns the vertices that v is not known to exclude.
func (g *graph) compatible(v int) bitset {
	if g.known[v] != nil {
		return g.known[v]
	}
	set := newBitset(len(g.known))
	for _, l := range g.closures[v] {
		g.effort += g.implying[l.Not()].addTo(set)
	}
	for _, u := range g.extra[v] {
		set.add(u)
	}
	for u := 0; v < g.clique && u < g.clique; u++ {
		set.add(u)
	}
	set.remove(v)
	for w := range set {
		set[w] = ^set[w]
	}
	set[len(set)-1] &= ^uint64(0) >> (len(set)*wordBits - len(g.known))
	g.known[v] = set
	return set
}

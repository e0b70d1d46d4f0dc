package count

import (
	"context"
	"math/bits"
	"slices"
)

// The second stage of a tree decomposition removes, each time, the vertex whose neighbours lack the
// fewest edges between them. Those numbers are kept up to date as edges come and go.

type bitset []uint64

func (s bitset) has(i int32) bool { return s[i>>6]>>(i&63)&1 != 0 }
func (s bitset) flip(i int32)     { s[i>>6] ^= 1 << (i & 63) }

// without counts the members of s that are not in t.
func (s bitset) without(t bitset) (n int32) {
	for i, word := range s {
		n += int32(bits.OnesCount64(word &^ t[i]))
	}
	return n
}

// both appends the members of s that are also in t.
func (s bitset) both(t bitset, members []int32) []int32 {
	for i, word := range s {
		for word &= t[i]; word != 0; word &= word - 1 {
			members = append(members, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// denseGraph keeps for each vertex the number of edges that its elimination would add.
type denseGraph struct {
	rows   []bitset
	fill   []int32
	common []int32
}

func (g *denseGraph) link(a, b int32) {
	g.common = g.rows[a].both(g.rows[b], g.common[:0])
	for _, u := range g.common {
		g.fill[u]--
	}
	g.fill[a] += g.rows[a].without(g.rows[b])
	g.fill[b] += g.rows[b].without(g.rows[a])
	g.rows[a].flip(b)
	g.rows[b].flip(a)
}

func (g *denseGraph) eliminate(v int32) []int32 {
	bag := g.rows[v].both(g.rows[v], nil)
	for i, a := range bag {
		for _, b := range bag[:i] {
			if g.fill[v] > 0 && !g.rows[a].has(b) {
				g.link(a, b)
			}
		}
	}
	for _, u := range bag {
		g.rows[u].flip(v)
		g.fill[u] -= g.rows[u].without(g.rows[v])
	}
	return bag
}

// eliminateDense removes all that is left. A core too large for a matrix becomes a path, by degree.
func (g *sparseGraph) eliminateDense(ctx context.Context, e *elimination) {
	var core []vertex
	index := make([]int32, len(g.gone))
	for v, gone := range g.gone {
		if !gone {
			index[v], core = int32(len(core)), append(core, vertex(v))
		}
	}
	if len(core) > maxDense {
		slices.SortStableFunc(core, func(a, b vertex) int { return int(g.degree[a] - g.degree[b]) })
		for i, v := range core {
			e.bags[v], e.order = core[i+1:min(i+2, len(core))], append(e.order, v)
		}
		return
	}
	words := (len(core) + 63) / 64
	d := denseGraph{rows: slices.Collect(slices.Chunk(make(bitset, words*len(core)), max(words, 1))), fill: make([]int32, len(core))}
	for i, v := range core {
		for _, u := range g.neighbours[v] {
			if !g.gone[u] {
				d.rows[i].flip(index[u])
			}
		}
	}
	left := make([]int32, len(core))
	for i, row := range d.rows {
		d.common = row.both(row, d.common[:0])
		for _, u := range d.common {
			d.fill[i] += row.without(d.rows[u]) - 1
		}
		d.fill[i], left[i] = d.fill[i]/2, int32(i)
	}
	for len(left) > 0 && ctx.Err() == nil {
		best := 0
		for i, v := range left {
			if b := left[best]; d.fill[v] < d.fill[b] || d.fill[v] == d.fill[b] && g.degree[core[v]] < g.degree[core[b]] {
				best = i
			}
		}
		v := left[best]
		left[best], left = left[len(left)-1], left[:len(left)-1]
		bag := d.eliminate(v)
		for i, u := range bag {
			bag[i] = core[u]
		}
		e.bags[core[v]], e.order = bag, append(e.order, core[v])
	}
}

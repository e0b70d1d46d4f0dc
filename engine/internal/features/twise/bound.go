package twise

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/halt"
)

// Interactions of which no two fit in one solution need a row each, so their number is a lower bound. Two
// exclude each other if propagation makes some variable true for one and false for the other. There are far
// too many for a graph of them all, so each round searches a pool: the clique so far, interactions
// that exclude most of it, those that the local search finds hard, and some that a small sample covers only
// once, as it must most members of a clique that is nearly as large.

// A bounder raises the lower bound.
type bounder struct {
	*propagator
	required   *table
	random     *rand.Rand
	best       []interaction // the largest clique so far
	clique     []interaction // the one that is being worked on
	hard       []interaction // what the local search finds hardest, in that order
	restarts   int
	antichains *antichains // nil at strength 1
	counted    int         // the best bound from those, which is one on all rows, kept or not
}

const (
	// basePool is the least size of a pool, which has room for a few interactions of each row besides.
	basePool = 2000
	// phases is how often at most in a round the graph is sharpened and searched.
	phases = 3
	// tooManyForSwap is the number of members that fit with a vertex at which no single move takes it in.
	tooManyForSwap = 2
)

// poolSize is how many interactions a pool gets from each of its sources.
func poolSize(rows int) int { return basePool + 2*rows }

// improve searches one pool, given a complete sample.
func (b *bounder) improve(ctx context.Context, rows []row, effort int) {
	pool, rivals := b.pool(ctx, rows)
	g := b.newGraph(ctx, pool)
	order := g.likeliestFirst(rivals)
	members := make([]int, len(b.clique))
	for v := range members {
		members[v] = v
	}
	for range phases {
		size := len(members)
		before := b.effort
		b.sharpen(ctx, g, members)
		sharpening := b.effort - before // the search gets as much at least
		members = b.searchFrom(ctx, g, members, order, max(effort/phases, sharpening), len(rows))
		b.adopt(g, members)
		if len(members) == size || len(members) == len(rows) {
			break
		}
	}
	b.effort += g.effort
	if b.antichains != nil {
		known := max(b.counted, len(b.best))
		if counted := b.antichains.beside(ctx, b.refuting(b.clique), known); counted > known {
			halt.Check(b.checkClique(b.clique))
			b.counted = counted
		}
	}
	if len(members) == g.clique {
		b.restart()
	}
}

// adopt makes some vertices the clique that is being worked on.
func (b *bounder) adopt(g *graph, members []int) {
	b.clique = nil
	for _, v := range members {
		b.clique = append(b.clique, g.pool[v])
	}
	if len(b.clique) >= len(b.best) && !slices.Equal(b.clique, b.best) {
		halt.Check(b.checkClique(b.clique))
		b.best = b.clique
	}
}

// searchFrom returns a clique that is as large as the given one at least. It first adds the vertices that fit, in the
// given order, and stops at the target size.
func (b *bounder) searchFrom(ctx context.Context, g *graph, members, order []int, effort, target int) []int {
	c := newCliqueSearch(len(g.pool), g.compatible, b.random)
	for _, v := range slices.Concat(members, order) {
		if ctx.Err() != nil && len(c.members) >= len(members) {
			break
		}
		if !slices.ContainsFunc(c.misses, func(digit bitset) bool { return digit.has(v) }) {
			c.add(v)
		}
	}
	best := slices.Clone(c.members)
	for end := c.effort + g.effort + effort; c.effort+g.effort < end && len(best) < target; {
		if ctx.Err() != nil || !c.step() {
			break
		}
		if len(c.members) >= len(best) {
			best = append(best[:0], c.members...)
		}
	}
	b.effort += c.effort
	return best
}

// sharpen adds the edges to members of a clique that only propagating both ends together shows. That is
// too slow for all edges, so it leaves a vertex once too many members fit with it for a swap.
func (b *bounder) sharpen(ctx context.Context, g *graph, members []int) {
	strength := b.required.strength
	fitting := make([]int, len(g.pool))
	for _, member := range members {
		halt.Poll(ctx)
		b.assume(g.pool[member][:strength]...)
		mark := len(b.trail)
		for v := range g.compatible(member).all() {
			b.effort++
			if fitting[v] >= tooManyForSwap || v == member {
				continue
			}
			if b.assume(g.pool[v][:strength]...) {
				b.undo(mark)
				fitting[v]++
			} else {
				g.exclude(member, v)
			}
		}
		b.undo(0)
	}
}

// A reservoir keeps a uniform sample of the interactions that it is offered.
type reservoir struct {
	kept    []interaction
	offered int
}

func (r *reservoir) offer(i interaction, size int, random *rand.Rand) {
	r.offered++
	if len(r.kept) < size {
		r.kept = append(r.kept, i)
	} else if place := random.IntN(r.offered); place < size {
		r.kept[place] = i
	}
}

// pool returns different interactions, starting with the clique. For some that only one row covers, it also says how
// many rivals they have: the interactions that only the same row covers.
func (b *bounder) pool(ctx context.Context, rows []row) (pool []interaction, rivals map[interaction]int) {
	size := poolSize(len(rows))
	m := newMatrix(rows, b.required.variables)
	byRow := make([]reservoir, len(rows))
	share := size/len(rows) + 1
	m.scarce(b.required, func() { halt.Poll(ctx) }, func(i interaction, owner int) {
		if owner != noRow {
			byRow[owner].offer(i, share, b.random)
		}
	})
	b.effort += m.effort
	all := slices.Concat(b.clique, b.nearClique(ctx, size), b.hard)
	rivals = map[interaction]int{}
	for _, r := range byRow {
		all = append(all, r.kept...)
		for _, i := range r.kept {
			rivals[i] = r.offered
		}
	}
	seen := map[interaction]bool{}
	return slices.DeleteFunc(all, func(i interaction) bool {
		repeated := seen[i]
		seen[i] = true
		return repeated
	}), rivals
}

// refuting returns for each shown literal the members of a clique that make it false.
func (b *bounder) refuting(clique []interaction) []bitset {
	return b.refutingAmong(2*b.required.variables, clique)
}

// refutingAmong is like refuting, for the given number of literals.
func (p *propagator) refutingAmong(literals int, clique []interaction) []bitset {
	refuting := make([]bitset, literals)
	for l := range refuting {
		refuting[l] = newBitset(len(clique))
	}
	for member, i := range clique {
		p.assume(i.literals()...)
		for _, l := range p.trail {
			if int(l) < len(refuting) {
				refuting[l.Not()].add(member)
			}
		}
		p.undo(0)
	}
	return refuting
}

// maxMisses is the most members of the clique that an interaction may fit with and still be near it.
const maxMisses = 7

// nearClique returns up to size required interactions with literals that nearly all members make false.
func (b *bounder) nearClique(ctx context.Context, size int) []interaction {
	if len(b.clique) == 0 {
		return nil
	}
	refuting := b.refuting(b.clique)
	counts := make([]int, len(refuting))
	for l, members := range refuting {
		counts[l] = population(members)
	}
	var byMisses [maxMisses + 1]reservoir
	allowed := min(maxMisses, len(b.clique)/2)
	byStem := newBitset(len(b.clique))
	for s := range b.required.stems() {
		clear(byStem)
		for _, l := range s[:b.required.strength-1] {
			for w, word := range refuting[l] {
				byStem[w] |= word
			}
		}
		left := len(b.clique) - population(byStem)
		if left > len(b.clique)-(len(b.clique)-allowed)/2 {
			continue // another stem of the interaction does better
		}
		halt.Poll(ctx)
		line := b.required.line(s)
		for l := range line.within(line) {
			b.effort++
			if left-counts[l] > allowed {
				continue
			}
			misses := left
			for w, word := range refuting[l] {
				misses -= bits.OnesCount64(word &^ byStem[w])
			}
			b.effort += len(byStem) / 2
			if misses <= allowed {
				byMisses[misses].offer(s.with(l), size/2, b.random)
			}
			if misses < allowed && byMisses[misses].offered > size {
				allowed = misses + 1
			}
		}
	}
	var near []interaction
	for _, r := range byMisses {
		near = append(near, r.kept...)
	}
	return near[:min(size, len(near))]
}

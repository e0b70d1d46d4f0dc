package count

import (
	"cmp"
	"context"
	"slices"

	"spinal/internal/count/internal/buckets"
	"spinal/sat"
)

// A table for a constraint on n variables has 2^n entries. So for bucket elimination a long one becomes a chain: a new
// variable stands for the disjunction of its first few literals, the next for that and a few more, and so on. The new
// variables are defined by the old ones, so the count stays the same. If the chain takes the literals in the order in
// which a walk round the tree decomposition meets them, it adds at most two variables to a bag.

// linkLength is how many literals a new variable stands for, of which the first may be the variable before it.
const linkLength = buckets.MaxLength - 1

// forBuckets returns a formula with the same count and the same first variables, and an order for it. If ctx ends, it
// is of no use.
func forBuckets(ctx context.Context, f formula) buckets.Formula {
	goodOrder := func(f formula) elimination { return annealed(ctx, f, decomposeWith(ctx, f, buckets.MaxLength)) }
	e := goodOrder(f)
	if ctx.Err() == nil && len(e.order) > f.vars {
		f = withChains(f, e)
		e = goodOrder(f)
	}
	ready := buckets.Formula{Clauses: f.clauses, Groups: f.groups, Cells: e.cells()}
	for _, v := range e.order {
		ready.Order = append(ready.Order, sat.Var(v))
	}
	return ready
}

// withChains returns a formula with the same count whose constraints fit into tables. e is a decomposition of f.
func withChains(f formula, e elimination) formula {
	rank := e.walkRanks()
	out := f
	out.clauses = &sat.CNF{Vars: f.vars}
	out.groups = &sat.CNF{}
	chain := func(literals []sat.Lit, define func(block []sat.Lit) sat.Lit) []sat.Lit {
		if len(literals) <= buckets.MaxLength {
			return literals
		}
		literals = slices.Clone(literals)
		slices.SortFunc(literals, func(a, b sat.Lit) int { return cmp.Compare(rank[a.Var()], rank[b.Var()]) })
		for len(literals) > linkLength {
			link := define(literals[:linkLength])
			literals = literals[linkLength-1:]
			literals[0] = link
		}
		return literals
	}
	for clause := range f.clauses.Clauses() {
		out.clauses.Add(chain(clause, out.defineOr)...)
	}
	for group := range f.groups.Clauses() {
		out.groups.Add(chain(group, out.defineSubgroup)...)
	}
	out.vars = out.clauses.Vars
	return out
}

// walkRanks returns, by vertex, its place in a walk round the tree that leaves each bag after all those below it.
func (e elimination) walkRanks() []int32 {
	parents := e.parents()
	size := make([]int32, len(e.bags)) // of the tree below the vertex, with it
	for _, v := range e.order {
		size[v]++
		if parent := parents[v]; parent != v {
			size[parent] += size[v]
		}
	}
	rank := make([]int32, len(e.bags))
	next := make([]int32, len(e.bags)) // by vertex: the first place below it that is not taken
	nextRoot := int32(0)
	for _, v := range slices.Backward(e.order) {
		start := &nextRoot
		if parent := parents[v]; parent != v {
			start = &next[parent]
		}
		next[v] = *start
		*start += size[v]
		rank[v] = *start - 1
	}
	return rank
}

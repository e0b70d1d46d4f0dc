package twise

import (
	"math/bits"
	"slices"

	"spinal/sat"
)

// If the literals of a group exclude each other, and so do those of another, then the pairs across the two are
// a clique. That bound takes no search, and is often near the best where a model has large alternative groups.

// groupsTried is how many groups are formed, from the most constrained literals on.
const groupsTried = 32

// groupBound returns a number of rows that it takes to cover the feasible pairs.
func groupBound(pairs *table) (bound int) {
	groups := exclusiveGroups(pairs)
	for n, group := range groups {
		bound = max(bound, population(group))
		for _, other := range groups[:n] {
			across := 0
			for l := range group.within(group) {
				for w, word := range pairs.line(stem{l, none}) {
					across += bits.OnesCount64(word & other[w])
				}
			}
			bound = max(bound, across)
		}
	}
	return bound
}

// exclusiveGroups returns disjoint sets of literals, in each of which no two are a feasible pair.
func exclusiveGroups(pairs *table) (groups []literalSet) {
	partners := make([]int, 2*pairs.variables)
	for s := range pairs.stems() {
		partners[s[0]] = population(pairs.line(s))
	}
	every := everyLiteral(pairs.variables)
	left := slices.SortedStableFunc(every.within(every), func(a, b sat.Lit) int { return partners[a] - partners[b] })
	for len(left) > 0 && len(groups) < groupsTried {
		group := newLiteralSet(pairs.variables)
		for _, l := range left {
			if !pairs.line(stem{l, none}).meets(group) {
				group.add(l)
			}
		}
		left = slices.DeleteFunc(left, group.has)
		groups = append(groups, group)
	}
	return groups
}

package twise

import (
	"context"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// A clique cannot show that many independent features need more than four rows. Counting can. If any two of
// some literals occur together and each without the other, then their sets of rows intersect and none holds
// another, and n rows have at most C(n, n/2+1) such sets (Milner, 1968). If any two are absent together as
// well, it takes one more row (Kleitman and Spencer, 1973). In the first case, the members of a clique that
// make all those literals false need rows of their own besides.

// rowsForAntichain returns the fewest rows that have the given number of intersecting sets, of which none holds
// another.
func rowsForAntichain(sets int) int {
	rows := 0
	for choose(int64(rows), rows/2+1) < int64(sets) {
		rows++
	}
	return rows
}

// An antichains finds such literals.
type antichains struct {
	pairs *table    // the feasible ones
	order []sat.Lit // those of the least constrained variables first
}

func newAntichains(pairs *table) *antichains {
	partners := make([]int, pairs.variables)
	for s := range pairs.stems() {
		partners[s[0].Var()] += population(pairs.line(s))
	}
	every := everyLiteral(pairs.variables)
	order := slices.SortedStableFunc(every.within(every), func(a, b sat.Lit) int {
		return partners[b.Var()] - partners[a.Var()]
	})
	return &antichains{pairs, order}
}

// size picks an antichain from the candidates, which it uses up. If independent is set, any two of its literals
// can be absent together.
func (a *antichains) size(candidates literalSet, independent bool) (size int) {
	for _, l := range a.order {
		if !candidates.has(l) {
			continue
		}
		size++
		with := a.pairs.line(stem{l, none})
		without := a.pairs.line(stem{l.Not(), none})
		for w := range candidates {
			negated := w ^ 1
			candidates[w] &= with[w] & with[negated] & without[w]
			if independent {
				candidates[w] &= without[negated]
			}
		}
	}
	return size
}

// alone returns the bound that independent variables give.
func (a *antichains) alone() int {
	return 1 + rowsForAntichain(a.size(everyLiteral(a.pairs.variables), true))
}

// beside returns a bound of at least the known one, from an antichain and some members of a clique.
// Refuting has for each shown literal the members that make it false.
func (a *antichains) beside(ctx context.Context, refuting []bitset, known int) int {
	most := rowsForAntichain(a.pairs.variables)
	sets := slices.DeleteFunc(slices.Clone(refuting), func(set bitset) bool { return population(set)+most <= known })
	slices.SortFunc(sets, slices.Compare)
	candidates := newLiteralSet(a.pairs.variables)
	for _, members := range slices.CompactFunc(sets, slices.Equal) {
		halt.Poll(ctx)
		clear(candidates)
		for l, set := range refuting {
			if set.includes(members) {
				candidates.add(sat.Lit(l))
			}
		}
		if population(members)+rowsForAntichain(population(candidates)) > known {
			known = max(known, population(members)+rowsForAntichain(a.size(candidates, false)))
		}
	}
	return known
}

package twise

import (
	"context"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// If a implies b, then a row that covers an interaction with a covers the same one with b in its place,
// which therefore needs no attention (Fekete, Keldenich, Krupke and Perk, ALENEX 2026). Few are left.

// dropImplied fills required with interactions whose covering covers all the feasible ones. Pairs holds
// the feasible pairs; single literals are all kept.
func dropImplied(ctx context.Context, required, feasible, pairs *table) {
	copy(required.words, feasible.words)
	if feasible.strength == 1 {
		return
	}
	every := everyLiteral(feasible.variables)
	for l := range every.within(every) {
		halt.Poll(ctx)
		stronger := implicants(l, pairs, every)
		if feasible.strength == 2 {
			dropReplaceable(required.line(stem{l, none}), feasible, stronger, none)
			continue
		}
		for other := range pairs.line(stem{l, none}).within(every) {
			dropReplaceable(required.line(stemOf(l, other)), feasible, stronger, other)
		}
	}
	required.symmetrise(func() { halt.Poll(ctx) })
}

// implicants returns the literals of other variables that imply l. Of two equivalent literals only the
// lesser is an implicant of the other, so that no interaction is dropped in favour of itself.
func implicants(l sat.Lit, pairs *table, every literalSet) []sat.Lit {
	var stronger []sat.Lit
	with := pairs.line(stem{l, none})
	for w, without := range pairs.line(stem{l.Not(), none}) {
		for word := every[w] &^ without; word != 0; word &= word - 1 {
			other := lowestLiteral(w, word)
			if other.Var() != l.Var() && (other < l || with.has(other.Not())) {
				stronger = append(stronger, other)
			}
		}
	}
	return stronger
}

// dropReplaceable removes from a line what is feasible with one of the stronger literals and the rest of the stem.
func dropReplaceable(line literalSet, feasible *table, stronger []sat.Lit, rest sat.Lit) {
	for w, word := range line {
		for _, l := range stronger {
			if word == 0 {
				break
			}
			if l.Var() != rest.Var() {
				word &^= feasible.line(stemOf(l, rest))[w]
			}
		}
		line[w] = word
	}
}

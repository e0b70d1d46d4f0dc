package twise

import (
	"iter"
	"math/bits"
	"slices"

	"spinal/sat"
)

const wordBits = 64

func wordsFor(n int) int { return (n + wordBits - 1) / wordBits }

// A bitset is a set of small numbers.
type bitset []uint64

func newBitset(n int) bitset { return make(bitset, wordsFor(n)) }

func (s bitset) has(i int) bool { return s[uint(i)/wordBits]>>(uint(i)%wordBits)&1 != 0 }
func (s bitset) add(i int)      { s[uint(i)/wordBits] |= 1 << (uint(i) % wordBits) }
func (s bitset) remove(i int)   { s[uint(i)/wordBits] &^= 1 << (uint(i) % wordBits) }
func (s bitset) flip(i int)     { s[uint(i)/wordBits] ^= 1 << (uint(i) % wordBits) }

func (s bitset) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(w*wordBits + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (s bitset) includes(other bitset) bool {
	for w, word := range other {
		if word&^s[w] != 0 {
			return false
		}
	}
	return true
}

func population(words []uint64) (n int) {
	for _, word := range words {
		n += bits.OnesCount64(word)
	}
	return n
}

// A row is a solution of the reduced formula: the set of its true variables.
type row bitset

func (r row) has(l sat.Lit) bool { return bitset(r).has(int(l.Var())) == l.Positive() }

// literal returns the literal of v that the row has.
func (r row) literal(v int) sat.Lit { return sat.Var(v).Is(bitset(r).has(v)) }

// A literalSet has two words for every 64 variables: their positive literals, then their negative ones.
// So a word of a row picks the literals that it has from a pair of words at once.
type literalSet []uint64

func newLiteralSet(variables int) literalSet { return make(literalSet, 2*wordsFor(variables)) }

func wordOf(l sat.Lit) int    { return int(uint(l.Var())/wordBits*2) | int(l&1) }
func maskOf(l sat.Lit) uint64 { return 1 << (uint(l.Var()) % wordBits) }

// lowestLiteral returns the literal of the lowest bit that is set in the w'th word of a set.
func lowestLiteral(w int, word uint64) sat.Lit {
	return sat.Lit((w>>1*wordBits+bits.TrailingZeros64(word))<<1 | w&1)
}

func (s literalSet) has(l sat.Lit) bool { return s[wordOf(l)]&maskOf(l) != 0 }
func (s literalSet) add(l sat.Lit)      { s[wordOf(l)] |= maskOf(l) }
func (s literalSet) remove(l sat.Lit)   { s[wordOf(l)] &^= maskOf(l) }

func (s literalSet) removeVariable(l sat.Lit) {
	s.remove(l)
	s.remove(l.Not())
}

func (s literalSet) isEmpty() bool { return !s.meets(s) }

func (s literalSet) intersect(other literalSet) {
	for w, word := range other {
		s[w] &= word
	}
}

// removeRow removes the literals of a row, and reports whether any others are left.
func (s literalSet) removeRow(r row) bool {
	var left uint64
	for w, values := range r[:len(s)/2] {
		s[2*w] &^= values
		s[2*w+1] &= values
		left |= s[2*w] | s[2*w+1]
	}
	return left != 0
}

func (s literalSet) meets(other literalSet) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

// everyLiteral returns both literals of each variable below the given number.
func everyLiteral(variables int) literalSet {
	s := newLiteralSet(variables)
	for l := range sat.Lit(2 * variables) {
		s.add(l)
	}
	return s
}

// literalsOf returns the literals that some of the rows have, of the variables below the given number.
func literalsOf(rows []row, variables int) literalSet {
	absent := everyLiteral(variables)
	for _, r := range rows {
		absent.removeRow(r)
	}
	s := everyLiteral(variables)
	for w, word := range absent {
		s[w] &^= word
	}
	return s
}

// within yields the literals that are also in the other set.
func (s literalSet) within(other literalSet) iter.Seq[sat.Lit] {
	return func(yield func(sat.Lit) bool) {
		for w, word := range s {
			for word &= other[w]; word != 0; word &= word - 1 {
				if !yield(lowestLiteral(w, word)) {
					return
				}
			}
		}
	}
}

// none fills the places that an interaction or a stem does not need.
const none sat.Lit = -1

// An interaction is up to three literals of different variables, the greatest first.
type interaction [MaxStrength]sat.Lit

// A stem is an interaction less one of its literals, the greatest first.
type stem [MaxStrength - 1]sat.Lit

func stemOf(a, b sat.Lit) stem { return stem{max(a, b), min(a, b)} }

func (s stem) with(l sat.Lit) interaction {
	switch {
	case l > s[0]:
		return interaction{l, s[0], s[1]}
	case l > s[1]:
		return interaction{s[0], l, s[1]}
	}
	return interaction{s[0], s[1], l}
}

func (i *interaction) literals() []sat.Lit {
	if n := slices.Index(i[:], none); n >= 0 {
		return i[:n]
	}
	return i[:]
}

// without returns the stem that lacks the literal at the given place.
func (i interaction) without(place int) stem {
	switch place {
	case 0:
		return stem{i[1], i[2]}
	case 1:
		return stem{i[0], i[2]}
	}
	return stem{i[0], i[1]}
}

// keyBits is enough for the literals of any table of pairs or triples that fits in memory.
const keyBits = 21

// key identifies an interaction among those of its strength.
func (i interaction) key() uint64 {
	return uint64(i[0]) | uint64(i[1]+1)<<keyBits | uint64(i[2]+1)<<(2*keyBits)
}

// interactionOf is the reverse of key. A single literal may take more than keyBits.
func interactionOf(key uint64, strength int) interaction {
	if strength == 1 {
		return interaction{sat.Lit(key), none, none}
	}
	const mask = 1<<keyBits - 1
	return interaction{sat.Lit(key & mask), sat.Lit(key>>keyBits&mask) - 1, sat.Lit(key>>(2*keyBits)) - 1}
}

func (r row) covers(i *interaction) bool {
	return r.has(i[0]) && (i[1] == none || r.has(i[1])) && (i[2] == none || r.has(i[2]))
}

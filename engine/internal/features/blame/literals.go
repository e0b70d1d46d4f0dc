package blame

import (
	"iter"
	"math/bits"
	"slices"

	"spinal/sat"
)

// An Interaction is a choice of on or off for some features.
type Interaction []sat.Lit

// These are sizes of interactions. MaxSize is the most features that a cause can have.
const (
	pair    = 2
	MaxSize = 3
)

// A literalSet has a bit for each literal of a feature. That of a product has one literal of each shown feature.
type literalSet []uint64

const wordBits = 64

func newLiteralSet(features int) literalSet { return make(literalSet, 2*features/wordBits+1) }

func (s literalSet) has(l sat.Lit) bool { return s[uint(l)/wordBits]>>(uint(l)%wordBits)&1 != 0 }
func (s literalSet) add(l sat.Lit)      { s[uint(l)/wordBits] |= 1 << (uint(l) % wordBits) }
func (s literalSet) remove(l sat.Lit)   { s[uint(l)/wordBits] &^= 1 << (uint(l) % wordBits) }

func (s literalSet) hasAll(i Interaction) bool {
	for _, l := range i {
		if !s.has(l) {
			return false
		}
	}
	return true
}

// all yields the literals in ascending order.
func (s literalSet) all() iter.Seq[sat.Lit] {
	return func(yield func(sat.Lit) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(sat.Lit(w*wordBits + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// subtract removes the literals of another set, and reports whether any are left.
func (s literalSet) subtract(other literalSet) bool {
	var left uint64
	for w := range s {
		s[w] &^= other[w]
		left |= s[w]
	}
	return left != 0
}

// countWithout returns how many literals of s the other set lacks.
func (s literalSet) countWithout(other literalSet) (n int) {
	for w := range s {
		n += bits.OnesCount64(s[w] &^ other[w])
	}
	return n
}

// selected returns how many features a product has.
func (s literalSet) selected() (n int) {
	const positive = 0x5555_5555_5555_5555 // the even literals
	for _, word := range s {
		n += bits.OnesCount64(word & positive)
	}
	return n
}

// inAll returns the literals of s that each of the products has.
func (s literalSet) inAll(products ...literalSet) literalSet {
	common := slices.Clone(s)
	for _, product := range products {
		for w := range common {
			common[w] &= product[w]
		}
	}
	return common
}

// inSome returns the literals of s that at least one of the products has.
func (s literalSet) inSome(products []literalSet) literalSet {
	inNone := slices.Clone(s)
	for _, product := range products {
		if !inNone.subtract(product) {
			break
		}
	}
	some := slices.Clone(s)
	some.subtract(inNone)
	return some
}

// having returns the products that have an interaction.
func having(products []literalSet, i Interaction) (those []literalSet) {
	for _, product := range products {
		if product.hasAll(i) {
			those = append(those, product)
		}
	}
	return those
}

// lacking returns the products that have none of the interactions.
func lacking(products []literalSet, interactions ...Interaction) (those []literalSet) {
	for _, product := range products {
		if !slices.ContainsFunc(interactions, product.hasAll) {
			those = append(those, product)
		}
	}
	return those
}

// countHaving returns how many of the products have an interaction.
func countHaving(products []literalSet, i Interaction) (n int) {
	for _, product := range products {
		if product.hasAll(i) {
			n++
		}
	}
	return n
}

// indexOf returns the place of a product in a list, or -1.
func indexOf(products []literalSet, product literalSet) int {
	return slices.IndexFunc(products, func(other literalSet) bool { return slices.Equal(other, product) })
}

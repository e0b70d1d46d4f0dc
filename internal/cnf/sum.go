package cnf

import (
	"math/bits"
	"slices"
)

// Other bounds than one are checked by adding up the members in binary, in a tree. That takes a few
// gates for each member whatever the bounds are, and few variables cross any cut, which is what a
// counter needs. A unary counter propagates better, but [10..20] of 40 cannot be counted with it.

// A number has its least significant bit first. If it is cut short, its last bit says that one of
// the bits from there on is set.
type number []int32

// sum returns how many of the literals are true, exactly enough to be compared with up to bound.
func (e *encoder) sum(literals []int32, bound int) number {
	if len(literals) == 1 {
		return number{literals[0]}
	}
	a, b := e.sum(literals[:len(literals)/2], bound), e.sum(literals[len(literals)/2:], bound)
	exact := bits.Len(uint(bound))
	var total, carry number
	for i := range min(bits.Len(uint(len(literals))), exact+1) {
		column := slices.Concat(a[min(i, len(a)):min(i+1, len(a))], b[min(i, len(b)):min(i+1, len(b))], carry)
		switch carry = nil; {
		case i == exact || i+1 == bits.Len(uint(len(literals))) || len(column) == 1: // nothing is carried on
			total = append(total, e.or(column...))
		case len(column) == 2:
			total, carry = append(total, e.xor(column[0], column[1])), number{e.and(column...)}
		default:
			odd := e.xor(column[0], column[1])
			total, carry = append(total, e.xor(odd, column[2])), number{e.or(e.and(column[:2]...), e.and(odd, column[2]))}
		}
	}
	return total
}

func (e *encoder) xor(a, b int32) int32 { return e.and(-e.and(a, b), e.or(a, b)) }

// atLeast returns a literal that is true exactly if n is k or more. K is from 1 to the bound of n,
// and to the number of its literals.
func (e *encoder) atLeast(n number, k int) int32 {
	lowest := bits.TrailingZeros(uint(k))
	result := n[lowest]
	for i := lowest + 1; i < len(n); i++ {
		if k>>i&1 == 1 {
			result = e.and(n[i], result)
		} else {
			result = e.or(n[i], result)
		}
	}
	return result
}

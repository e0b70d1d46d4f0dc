package cnf

import (
	"math/big"
	"slices"
)

// Other bounds than one are checked by adding up the members in binary, in a tree. That takes a few
// gates for each member whatever the bounds are, and few variables cross any cut, which is what a
// counter needs. A unary counter propagates better, but [10..20] of 40 cannot be counted with it.

// An addend is a literal, and the positive weight that it adds if it is true.
type addend struct {
	literal int32
	weight  *big.Int
}

func totalOf(addends []addend) *big.Int {
	total := new(big.Int)
	for _, a := range addends {
		total.Add(total, a.weight)
	}
	return total
}

// A number has its least significant bit first. If it is cut short, its last bit says that one of
// the bits from there on is set.
type number []int32

// neverSet stands in a number for a bit that is always false.
const neverSet = 0

// bit returns the literal of bit i, or none if that is never set.
func (n number) bit(i int) []int32 {
	if i >= len(n) || n[i] == neverSet {
		return nil
	}
	return n[i : i+1]
}

// howMany returns how many of the literals are true, exactly enough to be compared with up to bound.
func (e *encoder) howMany(literals []int32, bound int) number {
	one := big.NewInt(1)
	addends := make([]addend, len(literals))
	for i, l := range literals {
		addends[i] = addend{l, one}
	}
	sum, _ := e.sum(addends, big.NewInt(int64(bound)))
	return sum
}

// sum returns what the addends come to, exactly enough to be compared with up to bound, and what they come to at most.
// There must be at least one, and none may weigh more than the bound.
func (e *encoder) sum(addends []addend, bound *big.Int) (sum number, most *big.Int) {
	if len(addends) == 1 {
		only := addends[0]
		for i := range only.weight.BitLen() {
			sum = append(sum, only.literal*int32(only.weight.Bit(i)))
		}
		return sum, only.weight
	}
	half := len(addends) / 2
	a, mostOfA := e.sum(addends[:half], bound)
	b, mostOfB := e.sum(addends[half:], bound)
	most = new(big.Int).Add(mostOfA, mostOfB)
	width := min(most.BitLen(), bound.BitLen()+1)
	var carry number
	for i := range width {
		column := slices.Concat(a.bit(i), b.bit(i), carry)
		carry = nil
		switch {
		case len(column) == 0:
			sum = append(sum, neverSet)
		case i == width-1 || len(column) == 1: // nothing is carried on
			sum = append(sum, e.or(column...))
		default:
			low, high := e.addBits(column)
			sum = append(sum, low)
			carry = number{high}
		}
	}
	return sum, most
}

// addBits returns the two bits of the sum of two or three: it is a half adder or a full one.
func (e *encoder) addBits(column []int32) (low, high int32) {
	a, b := column[0], column[1]
	odd := e.xor(a, b)
	if len(column) == 2 {
		return odd, e.and(a, b)
	}
	c := column[2]
	low = e.xor(odd, c)
	high = e.or(e.and(a, b), e.and(odd, c))
	return low, high
}

// atLeast returns a literal that is true exactly if n is k or more. K is from 1 to the bound of n,
// and to the most that it can be.
func (e *encoder) atLeast(n number, k *big.Int) int32 {
	lowest := int(k.TrailingZeroBits())
	result := n[lowest] // compares the bits so far
	for i := lowest + 1; i < len(n); i++ {
		isNeeded := k.Bit(i) == 1
		switch {
		case isNeeded && (n[i] == neverSet || result == neverSet):
			result = neverSet
		case isNeeded:
			result = e.and(n[i], result)
		case result == neverSet:
			result = n[i]
		case n[i] != neverSet:
			result = e.or(n[i], result)
		}
	}
	return result
}

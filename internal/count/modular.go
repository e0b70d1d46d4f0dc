package count

import (
	"math/big"
	"math/bits"
)

// A residue is a number modulo the prime of a [field], in Montgomery's form: x is kept as x·2⁶⁴, so that a product
// needs no division.
type residue uint64

// A field is the whole numbers modulo an odd prime below 2⁶³.
type field struct {
	prime   uint64
	inverse uint64 // of the prime, modulo 2⁶⁴
}

// primeBits is how many bits of a count each field is good for, at least.
const primeBits = 62

func newField(prime uint64) field {
	wordRange := new(big.Int).Lsh(one, 64)
	return field{prime, new(big.Int).ModInverse(new(big.Int).SetUint64(prime), wordRange).Uint64()}
}

// isPrime is exact, as the test of Baillie and others is below 2⁶⁴.
func isPrime(n uint64) bool { return new(big.Int).SetUint64(n).ProbablyPrime(0) }

// fieldsWithRoots returns some large fields that have roots of unity of an order.
func fieldsWithRoots(order uint64, count int) (fields []field) {
	const largest = 1<<(primeBits+1) - 1
	for multiple := (largest - 1) / order * order; len(fields) < count; multiple -= order {
		if isPrime(multiple + 1) {
			fields = append(fields, newField(multiple+1))
		}
	}
	return fields
}

// rootOfUnity returns one of an order, which must be a prime that the field was made for.
func (f field) rootOfUnity(order uint64) residue {
	for base := int64(2); ; base++ {
		if root := f.power(f.of(big.NewInt(base)), (f.prime-1)/order); root != f.of(one) {
			return root
		}
	}
}

func (f field) of(n *big.Int) residue {
	shifted := new(big.Int).Lsh(n, 64)
	return residue(shifted.Mod(shifted, new(big.Int).SetUint64(f.prime)).Uint64())
}

// number returns the least that has a residue.
func (f field) number(a residue) *big.Int { return new(big.Int).SetUint64(uint64(f.times(a, 1))) }

// raised adds the prime to a difference if that is negative. It has no branch, which could not be predicted.
func (f field) raised(difference uint64) residue {
	return residue(difference + f.prime&uint64(int64(difference)>>63))
}

func (f field) plus(a, b residue) residue { return f.raised(uint64(a+b) - f.prime) }

func (f field) minus(a, b residue) residue { return f.raised(uint64(a - b)) }

func (f field) times(a, b residue) residue {
	high, low := bits.Mul64(uint64(a), uint64(b))
	excess, _ := bits.Mul64(low*f.inverse, f.prime) // a multiple of the prime with the same low word
	return f.raised(high - excess)
}

func (f field) power(base residue, exponent uint64) residue {
	result := f.of(one)
	for ; exponent > 0; exponent >>= 1 {
		if exponent&1 == 1 {
			result = f.times(result, base)
		}
		base = f.times(base, base)
	}
	return result
}

// over divides by Fermat's little theorem.
func (f field) over(a, b residue) residue { return f.times(a, f.power(b, f.prime-2)) }

// numberWith returns the least number that has a residue in each field, by the Chinese remainder theorem.
func numberWith(residues []residue, fields []field) *big.Int {
	number, modulus := new(big.Int), big.NewInt(1)
	for i, f := range fields {
		multiples := f.number(f.over(f.minus(residues[i], f.of(number)), f.of(modulus)))
		number.Add(number, multiples.Mul(multiples, modulus))
		modulus.Mul(modulus, new(big.Int).SetUint64(f.prime))
	}
	return number
}

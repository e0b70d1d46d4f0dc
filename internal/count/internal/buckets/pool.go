package buckets

import (
	"context"
	"hash/maphash"
	"math/big"
	"unsafe"

	"spinal/sat"
)

// The tables from which the cases start do not hold numbers, but entries of a pool. Those are quick to copy and to
// compare, and a table that has the same entries for both values of a variable does not depend on it.
//
// For a count, two entries are the same if their numbers are. That will not do for the count of each variable. Take
// x <=> a & b: eliminating x leaves 1 for all values of a and b, yet how often x is true depends on both. So each
// variable then has a mark, a number 1 that is like no other, by which the solutions that have the variable are
// multiplied. The table is (1, 1, 1, mark), and two entries are the same only if the same operations have made them.
// The count of x is the derivative of the whole count by its mark (Darwiche, 2003).

// An entry is an index into a pool.
type entry int32

const (
	zero entry = iota
	one
	firstMark
)

// An operation is how an entry was made. A mark has none.
type operation struct {
	isSum bool
	a, b  entry
}

// A pool is not changed once the cases have begun.
type pool struct {
	// marks is how many variables have one.
	marks int
	// These are by entry.
	numbers    []*big.Int
	operations []operation
	// rounded is nil unless there are to be draws.
	rounded []rounded

	results map[operation]entry
	// byHash finds the entry of a number, unless there are marks.
	byHash map[uint64]entry
	seed   maphash.Seed
	bytes  int
}

func newPool(marks int) *pool {
	p := &pool{marks: marks, results: map[operation]entry{}, byHash: map[uint64]entry{}, seed: maphash.MakeSeed()}
	p.numbers = []*big.Int{zero: new(big.Int), one: big.NewInt(1)}
	for range marks {
		p.numbers = append(p.numbers, p.numbers[one])
	}
	p.operations = make([]operation, len(p.numbers))
	return p
}

// markOf returns one for a variable that has none.
func (p *pool) markOf(v sat.Var) entry {
	if int(v) < p.marks {
		return firstMark + entry(v)
	}
	return one
}

func (p *pool) times(a, b entry) entry {
	a, b = min(a, b), max(a, b)
	switch a {
	case zero:
		return zero
	case one:
		return b
	default:
		return p.resultOf(operation{a: a, b: b})
	}
}

func (p *pool) plus(a, b entry) entry {
	a, b = min(a, b), max(a, b)
	if a == zero {
		return b
	}
	return p.resultOf(operation{isSum: true, a: a, b: b})
}

// bytesOfResult is about what the pool keeps for one operation, without the digits.
const bytesOfResult = 100

func (p *pool) resultOf(o operation) entry {
	result, isKnown := p.results[o]
	if isKnown {
		return result
	}
	n := new(big.Int)
	if o.isSum {
		n.Add(p.numbers[o.a], p.numbers[o.b])
	} else {
		n.Mul(p.numbers[o.a], p.numbers[o.b])
	}
	result = p.entryFor(n, o)
	p.results[o] = result
	p.bytes += bytesOfResult + len(n.Bits())*wordBytes
	return result
}

const wordBytes = int(unsafe.Sizeof(big.Word(0)))

// entryFor needs a number above zero.
func (p *pool) entryFor(n *big.Int, o operation) entry {
	fresh := entry(len(p.numbers))
	if p.marks == 0 {
		digits := n.Bits()
		hash := maphash.Bytes(p.seed, unsafe.Slice((*byte)(unsafe.Pointer(&digits[0])), len(digits)*wordBytes))
		if known, isKnown := p.byHash[hash]; isKnown && p.numbers[known].Cmp(n) == 0 {
			return known
		}
		p.byHash[hash] = fresh
	}
	p.numbers = append(p.numbers, n)
	p.operations = append(p.operations, o)
	return fresh
}

// perVariable is given, by entry, the derivatives of the count through the core alone. It passes them back through the
// operations, and returns those of the marks. The error is the cause of ctx.
func (p *pool) perVariable(ctx context.Context, derivatives []big.Int) ([]big.Int, error) {
	const entriesPerPoll = 1 << 12
	firstResult := firstMark + entry(p.marks)
	var product big.Int
	pass := func(to entry, amount *big.Int) {
		if to != one {
			derivatives[to].Add(&derivatives[to], amount)
		}
	}
	for e := entry(len(p.numbers) - 1); e >= firstResult; e-- {
		if e%entriesPerPoll == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		own, o := &derivatives[e], p.operations[e]
		if o.isSum {
			pass(o.a, own)
			pass(o.b, own)
		} else {
			pass(o.a, product.Mul(own, p.numbers[o.b]))
			pass(o.b, product.Mul(own, p.numbers[o.a]))
		}
		*own = big.Int{}
	}
	return derivatives[firstMark:firstResult], nil
}

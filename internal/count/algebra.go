package count

import (
	"math/big"

	"spinal/sat"
)

// An algebra puts sets of solutions together from the gates of a circuit. The zero T is the empty set.
type algebra[T comparable] interface {
	// of returns the solutions of a gate other than noSolution.
	of(g gateID) T
	// and is as a conjunction of positive literals, free variables and inputs, none of which is empty.
	and(literals []sat.Lit, free []sat.Var, inputs ...T) T
	// or joins two disjoint sets, neither of which is empty.
	or(a, b T) T
	// bytes returns about how much memory is in use for kept sets.
	bytes(kept int) int
}

// termBytes is the size of a term of a polynomial.
const termBytes = 2 * wordBytes

// gateAlgebra adds a gate to the circuit for each set.
type gateAlgebra struct {
	circuit            *circuit
	count, spare, view big.Int
}

func (*gateAlgebra) of(g gateID) gateID { return g }

func (a *gateAlgebra) and(literals []sat.Lit, free []sat.Var, inputs ...gateID) gateID {
	c := a.circuit
	count := a.count.SetUint64(1)
	spare := &a.spare
	for _, input := range inputs {
		spare.Mul(count, c.countOf(input, &a.view))
		count, spare = spare, count
	}
	c.literals = append(c.literals, literals...)
	c.free = append(c.free, free...)
	c.inputs = append(c.inputs, inputs...)
	return c.finishGate(conjunction, count.Lsh(count, uint(len(free))))
}

func (a *gateAlgebra) or(first, second gateID) gateID {
	c := a.circuit
	a.count.Set(c.countOf(first, &a.view))
	a.count.Add(&a.count, c.countOf(second, &a.view))
	c.inputs = append(c.inputs, first, second)
	return c.finishGate(disjunction, &a.count)
}

func (a *gateAlgebra) bytes(kept int) int { return a.circuit.bytes() + kept*termBytes }

// numberAlgebra knows only how many solutions a set has. Its numbers are never changed.
type numberAlgebra struct {
	circuit     *circuit
	numberBytes int // at most
	// A budget in cents takes tens of millions of additions, so their results are allocated in blocks.
	numbers []big.Int
	digits  []big.Word
}

func newNumberAlgebra(c *circuit) *numberAlgebra {
	const headerWords = 6
	words := len(c.countOf(c.root, new(big.Int)).Bits()) + headerWords
	return &numberAlgebra{circuit: c, numberBytes: words * wordBytes}
}

func (a *numberAlgebra) of(g gateID) *big.Int { return a.circuit.countOf(g, new(big.Int)) }

func (*numberAlgebra) and(_ []sat.Lit, free []sat.Var, inputs ...*big.Int) *big.Int {
	product := one
	if len(free) > 0 {
		product = new(big.Int).Lsh(one, uint(len(free)))
	}
	for _, input := range inputs {
		switch {
		case product.BitLen() == 1:
			product = input
		case input.BitLen() > 1:
			product = new(big.Int).Mul(product, input)
		}
	}
	return product
}

func (a *numberAlgebra) or(x, y *big.Int) *big.Int {
	const block = 1024
	size := max(len(x.Bits()), len(y.Bits())) + 1
	if len(a.numbers) == 0 {
		a.numbers = make([]big.Int, block)
	}
	if len(a.digits) < size {
		a.digits = make([]big.Word, block+size)
	}
	sum := a.numbers[0].SetBits(a.digits[:0:size])
	a.numbers = a.numbers[1:]
	a.digits = a.digits[size:]
	return sum.Add(x, y)
}

func (a *numberAlgebra) bytes(kept int) int {
	return a.circuit.bytes() + kept*(termBytes+a.numberBytes)
}

package cnf

import (
	"math/big"
	"math/bits"

	"spinal/models"
)

// linear translates an OpSum node.
func (e *encoder) linear(f *models.Formula) term {
	// A negative weight moves to the negation: -3a <= -2 is 3!a <= 1.
	most := new(big.Int).Set(f.Sum.Most)
	for _, weight := range f.Sum.Weights {
		if weight.Sign() < 0 {
			most.Sub(most, weight)
		}
	}
	var parts []term
	var addends []addend
	for i, weight := range f.Sum.Weights {
		operand := e.term(f.Operands[i])
		if weight.Sign() < 0 {
			operand = operand.not()
		}
		switch {
		case weight.CmpAbs(most) > 0 && weight.Sign() != 0: // too heavy by itself
			parts = append(parts, operand.not())
		case weight.Sign() != 0:
			addends = append(addends, addend{e.define(operand).literal, new(big.Int).Abs(weight)})
		}
	}
	if most.Sign() < 0 {
		return term{}.not()
	}
	if totalOf(addends).Cmp(most) > 0 {
		parts = append(parts, term{literal: e.atMost(addends, most)})
	}
	return e.all(parts...)
}

// atMost returns a literal that is true exactly if the addends come to at most the bound. Each of them keeps to it by
// itself, and all together do not.
func (e *encoder) atMost(addends []addend, most *big.Int) int32 {
	most = divideByCommonFactor(addends, most)
	total := totalOf(addends)
	if total.BitLen() > maxCountedBits {
		return e.compare(addends, most)
	}

	var holds int32
	sum := e.apart(func() { holds = e.compare(addends, most) })
	// With a weight above the total for the result itself, the two sides of the bound fall into one range. Take
	// 2a + 3b <= 3. Where that holds, 2a + 3b + 6 is from 6 to 9, and where it does not, 2a + 3b is 5: so from 4 to 9.
	// A wrong result is outside, at 3 or less, or at 11.
	sum.Defined = holds
	sum.DefinedWeight = int(total.Int64()) + 1
	sum.Least = int(most.Int64()) + 1
	sum.Most = int(most.Int64()) + sum.DefinedWeight
	for _, a := range addends {
		sum.Members = append(sum.Members, a.literal)
		sum.Weights = append(sum.Weights, int(a.weight.Int64()))
	}
	e.sums = append(e.sums, sum)
	return holds
}

const (
	// maxCountedBits bounds the total weight of a [Sum], so that a few times as much still fits in an int.
	maxCountedBits = bits.UintSize - 5
	// maxSumsInConstraint is how many sums of one constraint are pointed out to a counter. It works through them one
	// after the other, and each makes the next harder. The many cases of an average are quicker as clauses.
	maxSumsInConstraint = 4
)

// divideByCommonFactor makes the weights as small as they can be, and returns the bound that goes with them.
func divideByCommonFactor(addends []addend, most *big.Int) *big.Int {
	factor := new(big.Int)
	for _, a := range addends {
		factor.GCD(nil, nil, factor, a.weight)
	}
	for _, a := range addends {
		a.weight.Quo(a.weight, factor)
	}
	return new(big.Int).Quo(most, factor)
}

// compare makes the gates for atMost. The addends stay in the order of the features, so that a subtree has adders of
// its own, and what a solver learns about its cheapest choice is short. Sorting networks, which propagate more, make
// analyses and samples slower.
func (e *encoder) compare(addends []addend, most *big.Int) int32 {
	tooMuch := new(big.Int).Add(most, big.NewInt(1))
	sum, _ := e.sum(addends, tooMuch)
	return -e.atLeast(sum, tooMuch)
}

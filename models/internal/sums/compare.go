package sums

import (
	"maps"
	"math/big"
	"slices"

	"spinal/internal/decimal"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// An average is linear once the number of its features is known, so there is a case for each number. With the sizes
// 2 for A and 6 for B, "avg(size) > C.size" is
//
//	none of A, B & 0 > C.size  |  one of A, B & 2A + 6B > C.size  |  both & A + 3B > C.size
//
// Against a constant, all cases but the first are one: the mean is above 3 if the features are above 3 in total,
// which is -A + 3B > 0.

// maxWeights bounds the weights of all the cases of one comparison together. Each takes some dozens of clauses.
const maxWeights = 100_000

// hasPlainAverage reports whether v is one average and a constant.
func (v *value) hasPlainAverage() bool { return len(v.averages) == 1 && v.weights.areZero() }

func (r resolver) checkSize(v *value) {
	if len(v.averages) == 0 || v.hasPlainAverage() {
		return
	}
	size := len(v.weights)
	for _, a := range v.averages {
		size += len(a.of)
	}
	for _, a := range v.averages {
		size *= len(a.of) + 1
		if size > maxWeights {
			syntax.Fail(r.at, "an average of so many features can be compared only with a number: "+
				"this comparison passes the limit of %d weights", maxWeights)
		}
	}
}

// compared returns a formula for "v sign 0".
func (r resolver) compared(v *value, sign string) *models.Formula {
	if len(v.averages) == 0 {
		return r.linear(v, sign)
	}
	a := v.averages[0]
	with := func(share *big.Rat) *value {
		rest := newValue()
		rest.add(&value{constant: v.constant, weights: v.weights, averages: v.averages[1:]}, big.NewRat(1, 1))
		rest.weights.add(a.of, share.Mul(share, a.factor))
		return rest
	}
	none := r.hasNumber(a.of, 0)
	cases := []*models.Formula{models.And(none, r.compared(with(new(big.Rat)), sign))}
	if v.hasPlainAverage() {
		total := with(big.NewRat(1, 1))
		total.weights.add(a.of.all(total.constant), big.NewRat(1, 1))
		total.constant = new(big.Rat)
		return models.Or(cases[0], models.And(models.Not(none), r.linear(total, sign)))
	}
	for n := int64(1); n <= int64(len(a.of)); n++ {
		cases = append(cases, models.And(r.hasNumber(a.of, n), r.compared(with(big.NewRat(1, n)), sign)))
	}
	return models.Or(cases...)
}

// hasNumber returns a formula for the products that have just n of the features.
func (r resolver) hasNumber(features weights, n int64) *models.Formula {
	return r.linear(&value{constant: big.NewRat(-n, 1), weights: features.all(big.NewRat(1, 1))}, "==")
}

// linear is compared for a value without averages.
func (r resolver) linear(v *value, sign string) *models.Formula {
	switch sign {
	case "<=":
		return r.atMostZero(v, 1, false)
	case "<":
		return r.atMostZero(v, 1, true)
	case ">=":
		return r.atMostZero(v, -1, false)
	case ">":
		return r.atMostZero(v, -1, true)
	case "==":
		return models.And(r.linear(v, "<="), r.linear(v, ">="))
	default:
		return models.Not(r.linear(v, "=="))
	}
}

// atMostZero returns the sum which says that v, times 1 or -1, is at most zero; or if it is strict, below zero.
func (r resolver) atMostZero(v *value, factor int64, isStrict bool) *models.Formula {
	f := &models.Formula{Op: models.OpSum}
	var numbers []*big.Rat
	for _, feature := range slices.Sorted(maps.Keys(v.weights)) {
		f.Operands = append(f.Operands, models.Selected(r.model.Features[feature].Name))
		numbers = append(numbers, v.weights[feature])
	}
	whole := decimal.Whole(append(numbers, new(big.Rat).Neg(v.constant)))
	for _, n := range whole {
		n.Mul(n, big.NewInt(factor))
	}
	f.Sum = &models.Sum{Weights: whole[:len(numbers)], Most: whole[len(numbers)]}
	if isStrict {
		f.Sum.Most.Sub(f.Sum.Most, big.NewInt(1))
	}
	return f
}

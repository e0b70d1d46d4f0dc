package sums

import (
	"maps"
	"math/big"

	"spinal/models"
)

// A value is what a term comes to in a product: a constant, the weights of the selected features, and some averages.
type value struct {
	constant *big.Rat
	weights  weights
	averages []average
}

type weights map[models.FeatureID]*big.Rat

// An average is the mean weight of the selected features, or 0 if there are none, times a factor.
type average struct {
	of     weights // never changed
	factor *big.Rat
}

func newValue() *value { return &value{constant: new(big.Rat), weights: weights{}} }

// add adds a multiple of another value.
func (v *value) add(other *value, factor *big.Rat) {
	v.constant.Add(v.constant, new(big.Rat).Mul(other.constant, factor))
	v.weights.add(other.weights, factor)
	for _, a := range other.averages {
		v.addAverage(a.of, new(big.Rat).Mul(a.factor, factor))
	}
}

func (v *value) addAverage(of weights, factor *big.Rat) {
	for _, a := range v.averages {
		if maps.EqualFunc(a.of, of, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 }) {
			a.factor.Add(a.factor, factor)
			return
		}
	}
	v.averages = append(v.averages, average{of, factor})
}

func (w weights) add(other weights, factor *big.Rat) {
	for feature, weight := range other {
		added := new(big.Rat).Mul(weight, factor)
		if old, has := w[feature]; has {
			added.Add(added, old)
		}
		w[feature] = added
	}
}

// all returns the same weight for each of the features.
func (w weights) all(weight *big.Rat) weights {
	same := weights{}
	for feature := range w {
		same[feature] = weight
	}
	return same
}

func (w weights) areZero() bool {
	for _, weight := range w {
		if weight.Sign() != 0 {
			return false
		}
	}
	return true
}

package twise

import (
	"math/big"
	"math/bits"

	"spinal/sat"
)

// Users count interactions of features, and a reduced variable stands for all the features of its class. So an
// interaction in a table has a weight: the number of ways to pick a feature for each of its variables. The other
// interactions of features have a constant one, or two of one class, and follow from the literals and pairs.

func (r *reduction) weight(literals []sat.Lit) int64 {
	weight := int64(1)
	for _, l := range literals {
		weight *= r.features[l.Var()]
	}
	return weight
}

// weightOfSet adds up the weights of some literals.
func (r *reduction) weightOfSet(set literalSet) (sum int64) {
	for w, word := range set {
		sum += int64(bits.OnesCount64(word))
		for word &= r.merged[w/2]; word != 0; word &= word - 1 {
			sum += r.features[lowestLiteral(w, word).Var()] - 1
		}
	}
	return sum
}

// weightOfTable adds up the weights of some interactions.
func (r *reduction) weightOfTable(t *table) (sum int64) {
	for s := range t.stems() {
		sum += r.weight(s[:t.strength-1]) * r.weightOfSet(t.line(s))
	}
	return sum / int64(t.strength) // each is in t.strength lines
}

// weightOfPairs adds up the weights of the pairs that some rows cover, and takes hardly any memory.
func (r *reduction) weightOfPairs(rows []row) (sum int64) {
	later := literalsOf(rows, r.shown)
	missing := newLiteralSet(r.shown)
	for _, l := range rarestFirst(rows, r.shown) {
		if !later.has(l) {
			continue
		}
		later.remove(l)
		copy(missing, later)
		missing.remove(l.Not())
		sought := r.weightOfSet(missing)
		for _, values := range rows {
			if values.has(l) && !missing.removeRow(values) {
				break
			}
		}
		sum += r.features[l.Var()] * (sought - r.weightOfSet(missing))
	}
	return sum
}

// weightOfEveryPair adds up the weights of all pairs, whether a solution has them or not.
func (r *reduction) weightOfEveryPair() (sum int64) {
	var earlier int64
	for _, features := range r.features {
		sum += 2 * features * 2 * earlier
		earlier += features
	}
	return sum
}

// count returns how many interactions of strength features some rows cover. It is given the weight of those
// that they cover of as many reduced variables.
func (r *reduction) count(strength int, rows []row, weight int64) *big.Int {
	if len(rows) == 0 {
		return new(big.Int)
	}
	if strength == MaxStrength {
		m := newMatrix(rows, r.shown)
		return r.countWith(strength, weight, func(s stem) bool { return m.focus(s, noRow) })
	}
	literals := literalsOf(rows, r.shown)
	return r.countWith(strength, weight, func(s stem) bool { return literals.has(s[0]) })
}

// countAtMost bounds the number of all interactions of strength features. It is given a bound on the weight of
// those of as many reduced variables, and the feasible pairs or nil.
func (r *reduction) countAtMost(strength int, pairs *table, weight int64) *big.Int {
	return r.countWith(strength, weight, func(s stem) bool {
		return s[1] == none || pairs == nil || pairs.has(interaction{s[0], s[1], none})
	})
}

// countWith adds to a weight the interactions of strength features that span fewer variables. Occurs says
// which literals and pairs there are.
func (r *reduction) countWith(strength int, weight int64, occurs func(stem) bool) *big.Int {
	// varying[n] counts the interactions of n features that are not constant.
	varying := [MaxStrength + 1]int64{1}
	varying[strength] = weight
	for s := range stems(2, r.shown) {
		if strength > 1 && occurs(s) {
			for n := 1; n <= strength; n++ {
				varying[n] += choose(r.features[s[0].Var()], n)
			}
		}
	}
	if strength == MaxStrength {
		for s := range stems(MaxStrength, r.shown) {
			if occurs(s) {
				a := r.features[s[0].Var()]
				b := r.features[s[1].Var()]
				varying[2] += a * b
				varying[3] += choose(a, 2)*b + a*choose(b, 2)
			}
		}
	}
	total := new(big.Int)
	for n := range strength + 1 {
		term := big.NewInt(choose(r.constants, strength-n))
		total.Add(total, term.Mul(term, big.NewInt(varying[n])))
	}
	return total
}

// choose returns the number of ways to pick k of n things.
func choose(n int64, k int) int64 {
	ways := int64(1)
	for i := range int64(k) {
		ways = ways * (n - i) / (i + 1)
	}
	return ways
}

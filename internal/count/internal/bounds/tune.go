package bounds

import (
	"context"
	"math"
	"slices"
)

// A relaxation defines chances for the values of its copies. Its bound is least when the copies of each variable are
// equally likely to be true, and the weight lies with those that their neighbours say most about (Liu and Ihler,
// ICML 2011). Each sweep moves the shifts and weights that way. What is computed here is only a guide: an error in it
// makes the bound loose, but never wrong.

const (
	// Full steps swing to and fro where clauses are tight. So the rate of a bucket falls whenever its shifts turn
	// back, and else rises, as in resilient backpropagation (Riedmiller and Braun, 1993).
	firstRate = 0.5
	rateFall  = 0.5
	rateRise  = 1.2
	// maxLeaning is the most, in bits, that a copy is taken to favour a value. Its odds may be infinite.
	maxLeaning = 30
	// weightRate is the size of a step for the weights. At 8 they swing.
	weightRate = 2
	// minWeight keeps a copy able to win weight back.
	minWeight = 1e-3
	// hiddenSoftness stands in for the weight 0, at which the chances would jump.
	hiddenSoftness = 0.1
	// leastChance keeps log odds finite.
	leastChance = 1e-300
	// Most assignments to the neighbours of a copy are less likely than negligibleChance, and tuning skips them.
	negligibleChance = 1e-12
)

// tuning is what the latest sweep has found out about a mini-bucket.
type tuning struct {
	contexts []surrounding // by entry of the result
	entropy  float64       // of the copy, given its neighbours, in bits
	leaning  float64       // the shift that would make both values of the copy equally likely, negated
	change   float64       // the latest that was proposed for the shift
}

// A surrounding is an assignment to the neighbours of a copy.
type surrounding struct {
	chance  float32
	logOdds float32 // of the copy, to base 2; not a number if it can have neither value
}

func (m *miniBucket) softness() float64 {
	if m.weight == 0 {
		return hiddenSoftness
	}
	return m.weight
}

// tuneShifts moves the copies towards the same odds. Their products must be new.
func (r *relaxation) tuneShifts(b *bucket) {
	leaning := 0.0
	softness := 0.0
	for _, m := range b.copies {
		m.leaning = m.softness() * m.logOdds()
		leaning += m.leaning
		softness += m.softness()
		r.work += int64(sumWork * len(m.product.entries))
	}
	agreement := 0.0
	moved := 0.0
	for _, m := range b.copies {
		change := leaning*m.softness()/softness - m.leaning
		agreement += change * m.change
		m.change = change
		moved += math.Abs(change)
	}
	if agreement < 0 {
		b.rate *= rateFall
	} else if agreement > 0 {
		b.rate = min(b.rate*rateRise, 1)
	}
	if r.shifted+2*moved > r.grid.limit/2 {
		return // the other half is for the counts themselves
	}
	others := logCount(0)
	for _, m := range b.copies[1:] {
		r.setShift(m, m.shift+r.grid.nearest(b.rate*m.change))
		others += m.shift
	}
	r.setShift(b.copies[0], -others)
}

func (r *relaxation) setShift(m *miniBucket, shift logCount) {
	r.shifted += math.Abs(float64(shift)) - math.Abs(float64(m.shift))
	m.shift = shift
}

// logOdds returns the logarithm to base 2 of the odds of the copy, as the new product makes them.
func (m *miniBucket) logOdds() float64 {
	off, on := leastChance, leastChance
	sharpness := 1 / m.softness()
	for i, c := range m.contexts {
		if c.chance < negligibleChance {
			continue
		}
		a, b := chancesOf(float64(m.product.entries[2*i+1]+m.shift-m.product.entries[2*i]) * sharpness)
		off += a * float64(c.chance)
		on += b * float64(c.chance)
	}
	return min(max(math.Log2(on/off), -maxLeaning), maxLeaning)
}

// chancesOf returns the chances of false and true, given the logarithm to base 2 of the odds.
func chancesOf(logOdds float64) (off, on float64) {
	switch {
	case logOdds > softplusEnd:
		return 0, 1
	case logOdds < -softplusEnd:
		return 1, 0
	case math.IsNaN(logOdds):
		return 0, 0
	}
	odds := roughExp2(logOdds)
	off = 1 / (1 + odds)
	return off, off * odds
}

// noteOdds keeps what the way back needs of the product.
func (m *miniBucket) noteOdds() {
	sharpness := 1 / m.softness()
	for i := range m.contexts {
		m.contexts[i].logOdds = float32(float64(m.product.entries[2*i+1]+m.shift-m.product.entries[2*i]) * sharpness)
	}
}

// tuneWeights takes a step of exponentiated gradient descent. The gradient of a weight is the entropy of its copy.
func tuneWeights(b *bucket) {
	if b.copies[0].weight == 0 {
		return
	}
	sum := 0.0
	for _, m := range b.copies {
		m.weight = max(m.weight*math.Exp(-weightRate*m.entropy), minWeight/float64(len(b.copies)))
		sum += m.weight
	}
	for _, m := range b.copies {
		m.setWeight(m.weight / sum)
	}
}

// spreadChances goes back through the eliminations, from the roots. The error is the cause of ctx.
func (r *relaxation) spreadChances(ctx context.Context) error {
	for _, b := range slices.Backward(r.buckets) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		off, on := leastChance, leastChance
		for _, m := range b.copies {
			ownOff, ownOn := r.findJoint(m)
			off += ownOff * m.softness()
			on += ownOn * m.softness()
			m.passBack(r.joint)
			r.work += int64(tableWork + 2*sumWork*len(m.contexts))
		}
		r.logOdds[b.variable] = math.Log(on) - math.Log(off)
	}
	return nil
}

// A likelyEntry is one of a product whose chance is not negligible.
type likelyEntry struct {
	index  int32
	chance float32
}

// findJoint sets r.joint to the likely entries of the product, and finds the entropy. It returns the chances of the
// values of the copy.
func (r *relaxation) findJoint(m *miniBucket) (off, on float64) {
	r.joint = r.joint[:0]
	m.entropy = 0
	for i, c := range m.contexts {
		if c.chance < negligibleChance {
			continue
		}
		chance := float64(c.chance)
		a, b := chancesOf(float64(c.logOdds))
		if distance := math.Abs(float64(c.logOdds)); distance < softplusEnd {
			m.entropy += chance * (softplus(distance) + min(a, b)*distance)
		}
		off += a * chance
		on += b * chance
		if a > 0 {
			r.joint = append(r.joint, likelyEntry{int32(2 * i), float32(a * chance)})
		}
		if b > 0 {
			r.joint = append(r.joint, likelyEntry{int32(2*i + 1), float32(b * chance)})
		}
	}
	return off, on
}

// passBack gives their chances to the mini-buckets whose results are factors of m.
func (m *miniBucket) passBack(joint []likelyEntry) {
	for _, f := range m.factors {
		if f.source == nil {
			continue
		}
		contexts := f.source.contexts
		for i := range contexts {
			contexts[i].chance = 0
		}
		var buffer [projectionBuffer]int32
		p := newProjection(m.product.vars, f.vars, buffer[:])
		for _, entry := range joint {
			contexts[p.of(entry.index)].chance += entry.chance
		}
	}
}

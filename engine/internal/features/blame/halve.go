package blame

// A product that has half of a group's candidates leaves half of them, whether it passes or fails. That is adaptive
// group testing, or the halving algorithm of learning theory, and takes one run for each doubling of the candidates.
//
// The product starts as the group's common literals, which have every candidate. Those are negated one by one, in a
// random order, until half of the candidates are gone. The solver repairs each step, so what the model's rules change
// as well is counted too.

import (
	"math/bits"
	"slices"

	"spinal/sat"
)

// One in mutationOdds of the features that no candidate mentions differs from the group's first failure. Such a product
// keeps about half of that failure's pairs and triples, so its run tells much even if the group is wrong.
const mutationOdds = 4

// halvings returns how many runs are expected to leave one candidate.
func (s shortlist) halvings() int { return bits.Len(uint(s.count - 1)) }

// halve returns a new product with the required literals that has about half of the candidates, or nil if it finds
// none that tells any two apart.
func (c *chooser) halve(s shortlist, required []sat.Lit) literalSet {
	mentioned := c.shuffled(slices.Compact(sorted(slices.Concat(s.drawn...))))
	rest := slices.Concat(mentioned, c.mutated(s.group[0], mutationOdds))
	required = slices.Clone(required)
	var best literalSet
	kept := s.drawn // those that best has
	for _, l := range mentioned {
		if !s.isNearerHalf(len(kept)-countMentioning(kept, l), len(kept)) {
			continue
		}
		product := c.find(append(required, l.Not()), rest)
		if product == nil {
			continue
		}
		has := slices.DeleteFunc(slices.Clone(s.drawn), func(i Interaction) bool { return !product.hasAll(i) })
		if s.isNearerHalf(len(has), len(kept)) {
			required = append(required, l.Not())
			best = product
			kept = has
		}
	}
	return best
}

// isNearerHalf reports whether a is nearer to half of the drawn candidates than b is.
func (s shortlist) isNearerHalf(a, b int) bool {
	return min(a, len(s.drawn)-a) > min(b, len(s.drawn)-b)
}

func countMentioning(interactions []Interaction, l sat.Lit) (n int) {
	for _, i := range interactions {
		if slices.Contains(i, l) {
			n++
		}
	}
	return n
}

package twise

import (
	"cmp"
	"slices"
)

// The local search gives weight to the interactions that it fails to cover with one row fewer. Those are the likely
// reason why it fails, so the proofs of a lower bound look at them first.

// maxHard is how many of them are handed on.
const maxHard = 4000

// hardest returns up to limit interactions that have gained weight, the heaviest first.
func (s *search) hardest(limit int) []interaction {
	all := slices.Clone(s.uncovered)
	for key, r := range s.records {
		if r.weight > 1 { // that of an uncovered interaction is 0
			all = append(all, weighted{interactionOf(key, s.required.strength), r.weight})
		}
	}
	slices.SortFunc(all, func(a, b weighted) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.key(), b.key()))
	})
	var hardest []interaction
	for _, w := range all[:min(limit, len(all))] {
		hardest = append(hardest, w.interaction)
	}
	return hardest
}

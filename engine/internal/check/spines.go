package check

import (
	"slices"

	"spinal/engine/internal/space"
	"spinal/engine/internal/system"
)

// A trace can have exponentially many spines, and a witness lists only so many.
const (
	maxSpines     = 100
	maxSpineSteps = 1_000_000
)

// spinesOf returns spines of a trace of the product, the shortest first. There is at least one.
func (s *Setting) spinesOf(trace []system.Action, product space.Product) [][]system.Action {
	has := s.Has(product)
	start, end, cut := s.Spec.Follow(nil, has), s.Spec.Follow(trace, has).Plain(), s.Spec.Spine(trace, has)
	spines, steps := [][]system.Action{cut}, 0

	// Each action is matched as early as it can be, so that each subsequence is met once.
	var search func(spine, rest []system.Action, x system.Kernel)
	onSpine := map[system.Kernel]bool{system.None: true}
	search = func(spine, rest []system.Action, x system.Kernel) {
		if x == end {
			if !slices.Equal(spine, cut) {
				spines = append(spines, slices.Clone(spine))
			}
			return
		}
		onSpine[x] = true
		tried := map[system.Action]bool{}
		for i, action := range rest {
			if steps++; steps > maxSpineSteps || len(spines) == maxSpines {
				break
			}
			if next := s.Spec.Step(x, action, has).Plain(); !tried[action] && !onSpine[next] {
				search(append(spine, action), rest[i+1:], next)
			}
			tried[action] = true
		}
		onSpine[x] = false
	}
	search(nil, trace, start)
	slices.SortStableFunc(spines, func(a, b []system.Action) int { return len(a) - len(b) })
	return spines
}

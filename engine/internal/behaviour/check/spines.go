package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// A trace can have exponentially many spines, so a witness lists only so many, and looks for them
// only so long.
const (
	maxSpines     = 100
	maxSpineSteps = 1_000_000
)

// spinesOf returns spines of a trace of the product, the shortest first. There is at least one.
func (s *Setting) spinesOf(trace []system.Action, product sets.Product) [][]system.Action {
	has := s.Has(product)
	search := &spineSearch{
		spec:    s.Spec,
		has:     has,
		end:     s.Spec.Follow(trace, has).Plain(),
		spines:  [][]system.Action{s.Spec.Spine(trace, has)},
		onSpine: map[system.Kernel]bool{},
	}
	search.extend(nil, s.Spec.Follow(nil, has), trace)
	slices.SortStableFunc(search.spines, func(a, b []system.Action) int { return len(a) - len(b) })
	return search.spines
}

// A spineSearch goes depth first through the cycle-free subsequences of a trace.
type spineSearch struct {
	spec *system.Automaton
	has  func(bdd.Set) bool
	end  system.Kernel
	// spines starts with the one that comes from cutting out the loops.
	spines  [][]system.Action
	onSpine map[system.Kernel]bool
	steps   int
}

// extend finds the spines that start with a prefix, which leads to the kernel at, and go on with a
// subsequence of rest. Each action is matched as early as it can be, so each subsequence is met once.
func (s *spineSearch) extend(prefix []system.Action, at system.Kernel, rest []system.Action) {
	if at == s.end {
		if !slices.Equal(prefix, s.spines[0]) {
			s.spines = append(s.spines, slices.Clone(prefix))
		}
		return
	}
	s.onSpine[at] = true
	tried := map[system.Action]bool{}
	for i, action := range rest {
		s.steps++
		if s.steps > maxSpineSteps || len(s.spines) == maxSpines {
			break
		}
		if tried[action] {
			continue
		}
		tried[action] = true
		next := s.spec.Step(at, action, s.has).Plain()
		if next != system.None && !s.onSpine[next] {
			s.extend(append(prefix, action), next, rest[i+1:])
		}
	}
	s.onSpine[at] = false
}

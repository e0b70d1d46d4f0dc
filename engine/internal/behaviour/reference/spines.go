package reference

import (
	"slices"

	"spinal/models"
)

// spines calls visit with each spine of a trace of S that M can follow, and with the states of M after it. It
// reports whether it has seen them all. It stops early if visit returns false, or when it has tried to extend a
// subsequence by an action as often as it may. A spine is valid only during the call.
func (s *Setting) spines(trace models.Trace, tries int, visit func(spine models.Trace, impl states) bool) bool {
	search := spineSearch{
		Setting: s,
		end:     s.Spec.after(s.Spec.start(), trace),
		indices: map[models.Action][]int{},
		onSpine: map[states]bool{},
		tries:   tries,
		visit:   visit,
	}
	for i, action := range trace {
		if search.indices[action] == nil {
			search.actions = append(search.actions, action)
		}
		search.indices[action] = append(search.indices[action], i)
	}
	return search.from(0, s.Spec.start(), s.Impl.start())
}

// A spineSearch goes depth first through the cycle-free subsequences of a trace. It matches each action as
// early in the trace as it can, so it meets each subsequence once.
type spineSearch struct {
	*Setting
	end     states                  // of S, after the whole trace
	actions []models.Action         // those of the trace, each once
	indices map[models.Action][]int // where the trace has each action
	visit   func(models.Trace, states) bool
	tries   int // how many are left

	spine   models.Trace    // the subsequence so far
	onSpine map[states]bool // where its prefixes lead S
}

// from finds the spines that go on with actions from an index of the trace onwards. It reports false if it
// stopped early.
func (s *spineSearch) from(index int, spec, impl states) bool {
	if spec == s.end {
		return s.visit(s.spine, impl) // a longer one would have to come back here
	}
	s.onSpine[spec] = true
	defer delete(s.onSpine, spec)
	for _, action := range s.actions {
		if s.tries--; s.tries < 0 {
			return false
		}
		s.Spec.model.meter.spend(2 * lookUpWork)
		indices := s.indices[action]
		earliest, _ := slices.BinarySearch(indices, index)
		if earliest == len(indices) {
			continue
		}
		nextSpec := s.Spec.next(spec, action)
		if nextSpec == noStates || s.onSpine[nextSpec] {
			continue
		}
		nextImpl := s.Impl.next(impl, action)
		if nextImpl == noStates {
			continue
		}
		s.spine = append(s.spine, action)
		if !s.from(indices[earliest]+1, nextSpec, nextImpl) {
			return false
		}
		s.spine = s.spine[:len(s.spine)-1]
	}
	return true
}

package reference

import (
	"errors"
	"fmt"
	"slices"

	"spinal/models"
)

// Each method here replays a witness. It returns why that does not show what it claims, or nil if it does.

var errNotFollowed = errors.New("the implementation cannot follow it")

// split parts the last action from a trace. For an empty trace it is tau, in which no witness ends.
func split(trace models.Trace) (before models.Trace, last models.Action) {
	if len(trace) == 0 {
		return nil, models.Tau()
	}
	return trace[:len(trace)-1], trace[len(trace)-1]
}

// Full replays a failure.
func (s *Setting) Full(trace models.Trace) error {
	before, last := split(trace)
	spec := s.Spec.after(s.Spec.start(), before)
	switch {
	case !last.IsObservation():
		return errors.New("it does not end in an observation")
	case spec == noStates:
		return errors.New("it leaves the specification before its end")
	case s.Spec.next(spec, last) != noStates:
		return errors.New("the specification allows it")
	case !s.Impl.Follows(trace):
		return errNotFollowed
	}
	return nil
}

// Old replays a failure after an old trace, which a tested product forbids too.
func (s *Setting) Old(trace models.Trace) error {
	before, last := split(trace)
	h := s.historyOf(before)
	switch {
	case !h.isOld():
		return errors.New("it does not follow an old trace")
	case !s.isForbiddenByTested(h, last):
		return errors.New("no tested product forbids it")
	}
	return s.Full(trace)
}

// Spinal replays a failure in the spinal suite.
func (s *Setting) Spinal(trace models.Trace) error {
	if before, _ := split(trace); !s.isInSpinalSuite(before) {
		return errors.New("it is not in the spinal suite")
	}
	return s.Full(trace)
}

// Blocked replays a trace that ends in an input which the implementation lacks.
func (s *Setting) Blocked(trace models.Trace) error {
	before, last := split(trace)
	impl := s.Impl.after(s.Impl.start(), before)
	switch {
	case last.Kind != models.Input || !s.Spec.Follows(trace):
		return errors.New("it does not end in an input that the specification offers")
	case impl == noStates:
		return errNotFollowed
	case s.Impl.next(impl, last) != noStates:
		return errors.New("the implementation takes the input")
	}
	return nil
}

// Different replays a trace that only one side has, though both have all but its last action.
func (s *Setting) Different(trace models.Trace) (isOfSpec bool, _ error) {
	before, _ := split(trace)
	isOfSpec = s.Spec.Follows(trace)
	switch {
	case isOfSpec == s.Impl.Follows(trace):
		return false, errors.New("both models have it, or neither")
	case !s.Spec.Follows(before) || !s.Impl.Follows(before):
		return false, errors.New("the models differ before its end")
	}
	return isOfSpec, nil
}

// spineTries is how many times the replay of one witness extends a subsequence by an action, beyond once for
// each action of the trace, in search of a spine that is not listed.
const spineTries = 5_000

// Orthogonal replays a trace whose action at newAt is new, and whose rest from there follows no spine of what
// comes before. It tries the listed spines, and then all the others that it finds within [spineTries].
func (s *Setting) Orthogonal(trace models.Trace, newAt int, listed []models.Trace) error {
	if newAt < 0 || newAt >= len(trace) {
		return errors.New("it has no new action")
	}
	old, rest := trace[:newAt], trace[newAt:]
	h := s.historyOf(old)
	if _, isNew := s.extend(h, rest[0]); !isNew {
		return errors.New("its action is not new")
	}
	if len(listed) == 0 {
		return errors.New("it has no spine")
	}
	const same = "the implementation does the same after the spine %s"
	for _, spine := range listed {
		if !isSubsequence(spine, old) || !s.Spec.isCycleFree(spine) || s.Spec.after(s.Spec.start(), spine) != h.spec {
			return fmt.Errorf("%s is not a spine", spine)
		}
		if s.Impl.Follows(slices.Concat(spine, rest)) {
			return fmt.Errorf(same, spine)
		}
	}
	if !s.Impl.Follows(trace) {
		return errNotFollowed
	}
	var unlisted error
	s.spines(old, len(old)+spineTries, func(spine models.Trace, impl states) bool {
		if s.Impl.after(impl, rest) != noStates {
			unlisted = fmt.Errorf(same, spine)
		}
		return unlisted == nil
	})
	return unlisted
}

func isSubsequence(part, whole models.Trace) bool {
	for _, action := range whole {
		if len(part) > 0 && part[0] == action {
			part = part[1:]
		}
	}
	return len(part) == 0
}

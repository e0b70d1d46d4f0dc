package reference

import (
	"slices"

	"spinal/models"
)

// A Setting is the systems of one check: the specification S, the implementation M, and an L for each
// tested product. S and each L are projections of the same [Model].
type Setting struct {
	Spec, Impl *Projection
	Tested     []*Projection
}

// A history is what a trace has made of S and of each L.
type history struct {
	spec   states
	tested []standing
}

// A standing is where one L is after a trace, and whether an action of the trace was new for that L.
type standing struct {
	at      states
	wasLeft bool
}

// beginning returns the history of the empty trace.
func (s *Setting) beginning() history {
	h := history{spec: s.Spec.start()}
	for _, l := range s.Tested {
		h.tested = append(h.tested, standing{at: l.start()})
	}
	return h
}

// isOld reports whether S and some L have the trace.
func (h history) isOld() bool {
	return h.spec != noStates && slices.ContainsFunc(h.tested, func(l standing) bool { return l.at != noStates })
}

// extend returns the history of a trace that is one action longer, and reports whether that action is new:
// it is new for some L, and the trace has left every L with it.
func (s *Setting) extend(h history, action models.Action) (_ history, isNew bool) {
	next := history{spec: s.Spec.next(h.spec, action), tested: make([]standing, len(h.tested))}
	isNewForSome, hasLeftAll := false, true
	for i, l := range s.Tested {
		isNewForThis := s.isNewFor(l, h.spec, h.tested[i].at, action)
		next.tested[i] = standing{l.next(h.tested[i].at, action), h.tested[i].wasLeft || isNewForThis}
		isNewForSome = isNewForSome || isNewForThis
		hasLeftAll = hasLeftAll && next.tested[i].wasLeft
	}
	return next, isNewForSome && hasLeftAll
}

func (s *Setting) historyOf(trace models.Trace) history {
	h := s.beginning()
	for _, action := range trace {
		h, _ = s.extend(h, action)
	}
	return h
}

// isNewFor reports whether an action is new for one L, after a trace that leads S and L to the given states.
// It is if S takes it by a transition that L lacks, or after a tau that L lacks, or if it is an observation
// that L has and S has withdrawn.
func (s *Setting) isNewFor(l *Projection, spec, tested states, action models.Action) bool {
	if spec == noStates || tested == noStates {
		return false
	}
	if s.Spec.next(spec, action) == noStates {
		return action.IsObservation() && l.next(tested, action) != noStates
	}
	var behindLackingTau []state
	for from := range spec.all() {
		if len(s.lacking(l, from, action)) > 0 {
			return true
		}
		behindLackingTau = append(behindLackingTau, s.lacking(l, from, models.Tau())...)
	}
	return len(behindLackingTau) > 0 && s.Spec.next(s.Spec.closure(behindLackingTau), action) != noStates
}

// lacking returns the targets of the transitions of S, from one state and with one action, that an L does not have.
func (s *Setting) lacking(l *Projection, from state, action models.Action) []state {
	targets := s.Spec.targets(from, action)
	if len(targets) == 0 {
		return nil
	}
	shared := l.targets(from, action)
	slices.Sort(shared)
	return slices.DeleteFunc(targets, func(to state) bool {
		_, isShared := slices.BinarySearch(shared, to)
		return isShared
	})
}

// isForbiddenByTested reports whether some L has the trace, and not the observation after it.
func (s *Setting) isForbiddenByTested(h history, observation models.Action) bool {
	for i, l := range s.Tested {
		if at := h.tested[i].at; at != noStates && l.next(at, observation) == noStates {
			return true
		}
	}
	return false
}

// isInSpinalSuite reports whether a trace of S is old and cycle-free, as a whole or up to a new action. The
// first new action decides, since the prefixes of a cycle-free trace are cycle-free.
func (s *Setting) isInSpinalSuite(trace models.Trace) bool {
	h := s.beginning()
	for i, action := range trace {
		var isNew bool
		h, isNew = s.extend(h, action)
		if isNew {
			return s.Spec.isCycleFree(trace[:i])
		}
	}
	return h.isOld() && s.Spec.isCycleFree(trace)
}

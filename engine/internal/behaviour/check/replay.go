package check

import (
	"errors"
	"fmt"
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A witness is replayed before anybody sees it. The replay reads the definitions as plainly as it can,
// on whole sets of states of one product, and shares nothing with the searches but the transitions.

// A Replay runs one witness on the three systems. Each of its methods returns why the witness does not
// show what the search of the same name claims, or nil if it does.
type Replay struct {
	witness    Witness
	model      *models.FeatureModel
	spec, impl projection
	tested     []projection
}

// Replay returns the replay of a witness.
func (s *Setting) Replay(w Witness) *Replay {
	has := s.Has(w.Product)
	r := &Replay{
		witness: w,
		model:   s.space.Model,
		spec:    projection{s.Spec.System, has},
		impl:    projection{s.Impl.System, has},
	}
	if s.tested != nil {
		for _, one := range s.tested.Each {
			r.tested = append(r.tested, projection{one.Tested.System, system.Everyone})
		}
	}
	return r
}

// Full replays a failure.
func (r *Replay) Full() error {
	before, last := r.split()
	switch {
	case !r.spec.IsObservation(last):
		return errors.New("it does not end in an observation")
	case !r.spec.follows(before):
		return errors.New("it leaves the specification before its end")
	case r.spec.follows(r.witness.Trace):
		return errors.New("the specification allows it")
	}
	return r.happens(r.witness.Trace)
}

// Old replays a failure after an old trace.
func (r *Replay) Old() error {
	before, _ := r.split()
	forbids := func(l projection) bool { return l.follows(before) && !l.follows(r.witness.Trace) }
	switch {
	case !r.isOld(before):
		return errors.New("it does not follow an old trace")
	case !slices.ContainsFunc(r.tested, forbids):
		return errors.New("no tested product forbids it")
	}
	return r.Full()
}

// Spinal replays a failure in the spinal suite.
func (r *Replay) Spinal() error {
	before, _ := r.split()
	old := before
	if first := slices.Index(r.newActions(before), true); first >= 0 {
		old = before[:first]
	}
	if !r.isOld(old) || !r.spec.isCycleFree(old) {
		return errors.New("it is not in the spinal suite")
	}
	return r.Full()
}

// Blocked replays a missing input.
func (r *Replay) Blocked() error {
	before, last := r.split()
	switch {
	case !r.spec.IsInput(last) || !r.spec.follows(r.witness.Trace):
		return errors.New("it does not end in an input that the specification offers")
	case r.impl.follows(r.witness.Trace):
		return errors.New("the implementation takes the input")
	}
	return r.happens(before)
}

// Orthogonal replays a trace that none of the listed spines has.
func (r *Replay) Orthogonal() error {
	w := r.witness
	old, rest := w.Trace[:w.NewAt], w.Trace[w.NewAt:]
	end := r.spec.after(old)
	if !r.newActions(w.Trace[:w.NewAt+1])[w.NewAt] {
		return errors.New("its action is not new")
	}
	if len(w.Spines) == 0 {
		return errors.New("it has no spine")
	}
	for _, spine := range w.Spines {
		if !isSubsequence(spine, old) || !r.spec.isCycleFree(spine) || !slices.Equal(r.spec.after(spine), end) {
			return fmt.Errorf("%s is not a spine", r.spec.Trace(spine))
		}
		if r.impl.follows(slices.Concat(spine, rest)) {
			return fmt.Errorf("the implementation does the same after the spine %s", r.spec.Trace(spine))
		}
	}
	return r.happens(w.Trace)
}

func (r *Replay) split() (before []system.Action, last system.Action) {
	trace := r.witness.Trace
	return trace[:len(trace)-1], trace[len(trace)-1]
}

// happens checks that the product is valid, and that its implementation has the trace.
func (r *Replay) happens(trace []system.Action) error {
	if !isValid(r.model, r.witness.Product.Selected) {
		return errors.New("its product is not valid")
	}
	if !r.impl.follows(trace) {
		return errors.New("the implementation cannot follow it")
	}
	return nil
}

// isOld reports whether some L has a trace of S.
func (r *Replay) isOld(trace []system.Action) bool {
	return slices.ContainsFunc(r.tested, func(l projection) bool { return l.follows(trace) })
}

// newActions tells for each action of a trace whether it is new.
func (r *Replay) newActions(trace []system.Action) []bool {
	forSome := make([]bool, len(trace))
	lastLeft := 0 // the index of the action with which the trace has left every L
	for _, l := range r.tested {
		left := len(trace)
		spec, tested := r.spec.after(nil), l.after(nil)
		for i, action := range trace {
			if r.isNewFor(l, spec, tested, action) {
				forSome[i] = true
				left = min(left, i)
			}
			spec = r.spec.next(spec, action)
			tested = l.next(tested, action)
		}
		lastLeft = max(lastLeft, left)
	}
	clear(forSome[:lastLeft])
	return forSome
}

// isNewFor reports whether an action is new for one L, after a trace that leads S and L to the given states.
func (r *Replay) isNewFor(l projection, spec, tested states, action system.Action) bool {
	if len(spec) == 0 || len(tested) == 0 {
		return false
	}
	var behindLacking states
	for _, state := range spec {
		for i, t := range r.spec.Leaving(state) {
			isLacking := r.spec.has(t.Guard) && l.Lacks(t, i)
			if isLacking && t.Action == action {
				return true
			}
			if isLacking && t.Action == system.Tau {
				behindLacking = append(behindLacking, t.To)
			}
		}
	}
	if len(r.spec.next(r.spec.closure(behindLacking), action)) > 0 {
		return true
	}
	isWithdrawn := len(l.next(tested, action)) > 0 && len(r.spec.next(spec, action)) == 0
	return r.spec.IsObservation(action) && isWithdrawn
}

func isSubsequence(part, whole []system.Action) bool {
	for _, action := range whole {
		if len(part) > 0 && part[0] == action {
			part = part[1:]
		}
	}
	return len(part) == 0
}

package runner

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A specState is the [session.SpecState] of a kernel.
type specState struct {
	spec *spec
	x    system.Kernel
	// wanted is the step that the test is trying to take from there, if any.
	wanted system.Action
}

func (s specState) Allowed() []models.Action {
	allowed := slices.Clone(s.spec.observations(s.x))
	if i := slices.Index(allowed, s.wanted); i > 0 {
		allowed[0], allowed[i] = allowed[i], allowed[0]
	}
	return s.spec.Trace(allowed)
}

func (s specState) After(output models.Action) session.SpecState {
	x := s.spec.next(s.x, output)
	if x == system.None {
		return nil
	}
	return specState{spec: s.spec, x: x, wanted: anyObservation}
}

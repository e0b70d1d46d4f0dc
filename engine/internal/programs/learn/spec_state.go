package learn

import (
	"slices"

	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A specState is the [session.SpecState] of a place.
type specState struct {
	spec  *Spec
	place *place
}

// Allowed has a fixed order, so that what it settles is the same in every run.
func (s specState) Allowed() []models.Action {
	allowed := slices.Clone(s.place.outputs)
	if s.place.silent {
		allowed = append(allowed, models.Delta())
	}
	return allowed
}

func (s specState) After(output models.Action) session.SpecState {
	next := s.spec.after(s.place, output)
	if next == nil {
		return nil
	}
	return specState{s.spec, next}
}

// Package reduce finds the parts of a network in which a question can be settled, and the pairs of components
// that need no exploring at all.
//
// A part that has all which can influence it, a cone, moves just as it does inside the whole: a sender never
// waits for a receiver, and an input is taken by whoever has it. So most questions about a component are settled
// in its cone.
package reduce

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A Model is a network that knows what its components depend on.
type Model struct {
	*explore.Model
	dependencies *dependencies // nil until it is needed
	// inRange has All once the ranges have been checked, and the set of each product checked by itself.
	inRange map[bdd.Set]bool
}

// New returns the model of a behaviour that is a network. The alphabet must have its actions.
func New(s *sets.Space, alphabet *system.Alphabet, b *models.Behaviour) *Model {
	return &Model{Model: explore.New(s, alphabet, b), inRange: map[bdd.Set]bool{}}
}

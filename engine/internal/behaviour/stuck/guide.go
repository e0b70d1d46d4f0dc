package stuck

import (
	"slices"

	"spinal/engine/internal/behaviour/explore"
	"spinal/models"
)

// A fault shows in two stages: the mutant comes to another state than the product, and then an observation tells them
// apart. In a flat model, the pairs that have done the first are looked at before the others.
//
// In a network, either stage can take many steps, among far too many states. Say the mutant has not set the alarm,
// and that shows only once a door is locked and then forced. So a pair goes first if it is the first to give some
// component or variable some value, among the pairs that differ in the same entries. That walks through the states of
// the door once for each kind of difference, and not once for each state of all the rest.

// A guide says which pairs of a search are promising.
type guide struct {
	part *explore.Part // nil if the model is flat
	seen map[fact]bool

	own, mutant []int32 // scratch
}

// A fact is that an entry of the product's state has a value.
type fact struct {
	// difference is a hash of the entries in which the state of the mutant differs.
	difference   uint32
	entry, value int32
}

func newGuide(part *explore.Part) *guide { return &guide{part: part, seen: map[fact]bool{}} }

// isPromising takes the states of a new pair.
func (g *guide) isPromising(own, mutant []models.StateID) bool {
	if g.part == nil {
		return !slices.Equal(own, mutant)
	}
	g.own = g.part.AppendVector(g.own[:0], own[0])
	g.mutant = g.part.AppendVector(g.mutant[:0], mutant[0])
	const multiplier = 31
	var difference uint32
	for entry, value := range g.own {
		if value != g.mutant[entry] {
			difference = difference*multiplier + uint32(entry) + 1
		}
	}
	known := len(g.seen)
	for entry, value := range g.own {
		g.seen[fact{difference, int32(entry), value}] = true
	}
	return len(g.seen) > known
}

// cost returns about how many steps isPromising is worth.
func (g *guide) cost() int { return len(g.own) }

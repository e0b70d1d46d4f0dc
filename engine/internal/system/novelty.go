package system

import (
	"slices"

	"spinal/bdd"
)

// A Novelty tells the new behaviour of a specification from that of a tested product.
type Novelty struct {
	// Spec is S, and Tested is L.
	Spec, Tested *Automaton
}

// NewNovelty returns the novelty of spec against the projection tested of the same model.
func NewNovelty(spec, tested *System) Novelty {
	return Novelty{Determinise(spec, tested), Determinise(tested, nil)}
}

// TestedStart returns the kernel of L after the empty trace.
func (n Novelty) TestedStart() Kernel { return n.Tested.Follow(nil, Everyone) }

// TestedAfter returns where the action takes L.
func (n Novelty) TestedAfter(y Kernel, action Action) Kernel {
	return n.Tested.Step(y, action, Everyone)
}

// New returns the products for which new(σ, action) holds, where σ is old and leads S to x and L to
// y: S takes the action by a lacking transition or after a lacking tau, or else has withdrawn it.
func (n Novelty) New(x, y Kernel, action Action) bdd.Set {
	s, move := n.Spec.Space, n.Spec.Move(x, action)
	if n.Spec.IsObservation(action) && n.TestedAfter(y, action) != None {
		return s.Or(move.Lacking, s.Not(move.Enabled))
	}
	return move.Lacking
}

// NewActions returns the actions that are new at x and y, where every guard of S is All or Empty.
func (n Novelty) NewActions(x, y Kernel) []Action {
	isNew := func(action Action) bool { return n.New(x, y, action) == bdd.All }
	actions := append(n.Spec.Enabled(x, isNew, Everyone), n.Tested.Enabled(y, isNew, Everyone)...)
	slices.Sort(actions)
	return slices.Compact(actions)
}

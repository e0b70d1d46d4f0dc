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
func (n Novelty) TestedAfter(tested Kernel, action Action) Kernel {
	return n.Tested.Step(tested, action, Everyone)
}

// New returns the products for which new(σ, action) holds, where σ is old and leads S and L to the
// kernels: S takes the action by a lacking transition or after a lacking tau, or else has withdrawn it.
func (n Novelty) New(spec, tested Kernel, action Action) bdd.Set {
	s := n.Spec.Space
	move := n.Spec.Move(spec, action)
	if n.Spec.IsObservation(action) && n.TestedAfter(tested, action) != None {
		return s.Or(move.Lacking, s.Not(move.Enabled))
	}
	return move.Lacking
}

// AnythingNew returns the products that have a new action or a lacking tau at the kernels.
func (n Novelty) AnythingNew(spec, tested Kernel) bdd.Set {
	var sets []bdd.Set
	for move := range n.Spec.Moves(spec) {
		sets = append(sets, move.Lacking)
	}
	for move := range n.Tested.Moves(tested) {
		sets = append(sets, n.New(spec, tested, move.Action))
	}
	for _, first := range n.Spec.statesOf(spec) {
		for _, reached := range n.Spec.closure(first) {
			sets = append(sets, reached.behindLacking)
		}
	}
	return n.Spec.Space.Union(sets...)
}

// NewActions returns the actions that are new at the kernels, where every guard of S is All or Empty.
func (n Novelty) NewActions(spec, tested Kernel) []Action {
	isNew := func(action Action) bool { return n.New(spec, tested, action) == bdd.All }
	actions := append(n.Spec.Enabled(spec, isNew, Everyone), n.Tested.Enabled(tested, isNew, Everyone)...)
	slices.Sort(actions)
	return slices.Compact(actions)
}

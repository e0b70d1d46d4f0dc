package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// System returns the flat form of the part, which is explored as it is used, for the products of its
// model's space or of one within that. A step with a fault is left out of it.
func (p *Part) System(s *sets.Space) *system.System {
	source := func(transitions []system.Transition, from models.StateID, only sets.Valuation) []system.Transition {
		if only == nil {
			transitions, _ = p.transitions(transitions, from, p.possibleAt(s, from))
			return transitions
		}
		has := func(guard bdd.Set) bool { return s.Has(guard, only) }
		transitions, faulty := p.transitions(transitions, from, has)
		if faulty {
			p.OnFault(only) // it may lie outside the space, whose ranges have been checked
		}
		return transitions
	}
	return system.Lazy(s, p.Alphabet, Initial, source)
}

// possibleAt returns the test of whether a guard matters in a state.
func (p *Part) possibleAt(s *sets.Space, state models.StateID) func(bdd.Set) bool {
	if !p.Unmerged {
		return s.Possible
	}
	present := bdd.All
	p.places = p.vector(p.places[:0], state)
	for slot, c := range p.Components {
		if PlaceID(p.places[slot]) != p.placeOf[p.Network.Components[c].Initial] {
			present = s.And(present, p.Guard(c))
		}
	}
	return func(guard bdd.Set) bool { return s.Possible(s.And(guard, present)) }
}

// transitions appends those of a state that are wanted, and reports whether a step had a fault.
func (p *Part) transitions(
	transitions []system.Transition, from models.StateID, wanted func(bdd.Set) bool,
) (_ []system.Transition, faulty bool) {
	first := len(transitions)
	add := func(step Step) {
		if step.Fault != nil {
			faulty = true
			return
		}
		t := system.Transition{From: from, To: step.To, Action: step.Action, Guard: step.Guard}
		transitions = append(transitions, t)
	}
	quiescent := p.steps(from, wanted, add, true)
	transitions = append(transitions, system.Transition{From: from, To: from, Action: system.Delta, Guard: quiescent})
	return transitions[:first+len(p.merge(transitions[first:]))], faulty
}

// merge sorts the transitions, and makes one of those that differ only in their guards, in place.
func (p *Part) merge(transitions []system.Transition) []system.Transition {
	slices.SortFunc(transitions, system.Transition.Compare)
	merged := transitions[:0]
	for _, t := range transitions {
		if last := len(merged) - 1; last >= 0 && merged[last].Compare(t) == 0 {
			merged[last].Guard = p.Space.Or(merged[last].Guard, t.Guard)
		} else {
			merged = append(merged, t)
		}
	}
	return merged
}

// Explore returns the graph of the part's states, with an edge for each step that has no fault. It shows
// see every step, with a fault or not, and the state that it leaves.
func (p *Part) Explore(see func(from models.StateID, step Step)) *graph.Explored[models.StateID] {
	start := func(emit graph.Emit[models.StateID]) { emit(system.Tau, Initial, bdd.All) }
	return graph.Explore(p.Space, start, func(from models.StateID, emit graph.Emit[models.StateID]) {
		p.Steps(from, p.Space.Possible, func(step Step) {
			see(from, step)
			if step.Fault == nil {
				emit(step.Action, step.To, step.Guard)
			}
		})
	})
}

// Written returns the written transitions that a run of the part's system starts, in order, for the
// products for which has is true.
func (p *Part) Written(run []system.Transition, has func(bdd.Set) bool) []models.Transition {
	var written []models.Transition
	for _, t := range run {
		var moves []Move
		p.Steps(t.From, has, func(step Step) {
			if moves == nil && step.Fault == nil && step.Action == t.Action && step.To == t.To {
				moves = slices.Clone(step.Moves)
			}
		})
		for _, move := range moves {
			if move.Position == 0 {
				written = append(written, p.Behaviour.Transitions[move.Rule])
			}
		}
	}
	return written
}

package novelty

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// InFlat returns what is new beyond the tested products in a system that has a table. The rule of an entry is
// the index of a transition in the table, which may be a delta loop.
func InFlat(spec *system.System, tested []sets.Valuation) []Entry {
	s := spec.Space
	projections := spec.Projections(tested)
	old := oldPlaces(spec, projections)
	places := make([][]graph.Node, len(spec.Out))
	for n, p := range old.All() {
		places[p.state] = append(places[p.state], n)
	}

	var found []Entry
	reached := old.Reached()
	router := old.Router()
	for i, t := range spec.Transitions {
		hasIt := func(projection *system.System) bool { return projection.Transitions[i].Guard != bdd.Empty }
		if slices.ContainsFunc(projections, hasIt) {
			continue
		}
		var trace []system.Action
		predicate := bdd.Empty
		for _, n := range places[t.From] {
			here := s.And(reached[n], t.Guard)
			if trace == nil && s.Possible(here) {
				trace = router.Some(n, here).Labels()
			}
			predicate = s.Or(predicate, here)
		}
		if trace != nil {
			found = append(found, Entry{Rule: network.RuleID(i), Products: predicate, Trace: trace})
		}
	}
	return found
}

// A flatPlace is one state of S, and all those of one L, after a trace of both.
type flatPlace struct {
	state  models.StateID
	tested *system.Automaton
	kernel system.Kernel
}

func oldPlaces(spec *system.System, projections []*system.System) *graph.Explored[flatPlace] {
	start := func(emit graph.Emit[flatPlace]) {
		for _, projection := range projections {
			automaton := system.Determinise(projection)
			emit(system.Tau, flatPlace{spec.Initial, automaton, automaton.Follow(nil, system.Everyone)}, bdd.All)
		}
	}
	next := func(p flatPlace, emit graph.Emit[flatPlace]) {
		for _, i := range spec.Out[p.state] {
			t := spec.Transitions[i]
			kernel := p.kernel
			if t.Action != system.Tau {
				kernel = p.tested.Step(kernel, t.Action, system.Everyone)
			}
			if kernel != system.None {
				emit(t.Action, flatPlace{t.To, p.tested, kernel}, t.Guard)
			}
		}
	}
	return graph.Explore(spec.Space, start, next)
}

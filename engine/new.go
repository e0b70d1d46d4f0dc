package engine

import (
	"context"

	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/line"
	"spinal/engine/internal/system"
	"spinal/engine/internal/work"
	"spinal/models"
)

// A NewTransition is one that the tested product lacks, and that some products can take after an old
// trace. It may be a tau or a delta loop.
type NewTransition struct {
	models.Transition
	// Products is its predicate: the products for which it is new.
	Products Products
	// Trace is an old trace that leads one of them to its source.
	Trace models.Trace
}

// NewTransitions returns the transitions of b that are new for some product in scope.
func NewTransitions(ctx context.Context, b *models.Behaviour, tested models.Product, scope Scope) (_ []NewTransition, err error) {
	defer work.Catch(&err)
	l := line.New(ctx, b)
	spec := scope.system(l, b)
	s, novelty := spec.Space, system.NewNovelty(spec, spec.Of(l.Tested(tested)))

	// A place is one state of S, and all those of L, after an old trace.
	type place struct {
		state models.StateID
		y     system.Kernel
	}
	old := graph.Explore(s,
		func(emit graph.Emit[place]) { emit(system.Tau, place{b.Initial, novelty.TestedStart()}, bdd.All) },
		func(p place, emit graph.Emit[place]) {
			for _, i := range spec.Out[p.state] {
				t, y := spec.Transitions[i], p.y
				if t.Action != system.Tau {
					y = novelty.TestedAfter(y, t.Action)
				}
				if y != system.None {
					emit(t.Action, place{t.To, y}, t.Guard)
				}
			}
		})
	places := make([][]graph.Node, len(b.States))
	for n, p := range old.All() {
		places[p.state] = append(places[p.state], n)
	}

	var found []NewTransition
	reached, router := old.Reached(), old.Router()
	for i, t := range spec.Transitions {
		if novelty.Tested.Transitions[i].Guard != bdd.Empty {
			continue
		}
		var trace models.Trace
		predicate := bdd.Empty
		for _, n := range places[t.From] {
			here := s.And(reached[n], t.Guard)
			if trace == nil && s.Possible(here) {
				trace = spec.Trace(router.Some(n, here).Labels())
			}
			predicate = s.Or(predicate, here)
		}
		if trace != nil {
			found = append(found, NewTransition{spec.Spell(int32(i)), Products{set: s.Describe(predicate)}, trace})
		}
	}
	return found, nil
}

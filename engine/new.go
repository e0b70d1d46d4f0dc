package engine

import (
	"context"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A NewTransition is one that the tested product lacks, and that some products can take after an old
// trace. It may be a tau or a delta loop.
//
// That of a network stands for many flat ones. It is a written transition that takes part in them, and that
// the tested product does not have there. Or it is a loop on a written state, whose Position and Written are
// those of a transition that the tested product has there instead: a delta, or one with StaysBehind.
// A product has some such entry exactly if it has a new transition in the flat form.
type NewTransition struct {
	models.Transition
	// Products is its predicate: the products for which it is new.
	Products Products
	// Trace is an old trace that leads one of them to its source.
	Trace models.Trace
	// StaysBehind says that the component does not react to the action, while that of the tested product does.
	StaysBehind bool
}

// NewTransitions returns the transitions of b that are new for some product in scope.
func NewTransitions(
	ctx context.Context, b *models.Behaviour, tested models.Product, scope Scope,
) ([]NewTransition, error) {
	return NewTransitionsBeyond(ctx, b, scope, tested)
}

// NewTransitionsBeyond is like [NewTransitions] for one or more tested products. A transition is new if
// they all lack it, and its source follows a trace that is old for one of them.
func NewTransitionsBeyond(
	ctx context.Context, b *models.Behaviour, scope Scope, tested models.Product, alsoTested ...models.Product,
) (_ []NewTransition, err error) {
	defer halt.Catch(&err)
	l := load.New(ctx, b)
	if b.Network != nil {
		return newInNetwork(scope.network(l, b), l.AllTested(tested, alsoTested)), nil
	}
	spec := scope.system(l, b)
	s := spec.Space
	projections := spec.Projections(l.AllTested(tested, alsoTested))
	old := oldPlaces(spec, projections)
	places := make([][]graph.Node, len(b.States))
	for n, p := range old.All() {
		places[p.state] = append(places[p.state], n)
	}

	var found []NewTransition
	reached := old.Reached()
	router := old.Router()
	for i, t := range spec.Transitions {
		hasIt := func(projection *system.System) bool { return projection.Transitions[i].Guard != bdd.Empty }
		if slices.ContainsFunc(projections, hasIt) {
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
			products := Products{set: s.Describe(predicate)}
			found = append(found, NewTransition{Transition: spec.Spell(int32(i)), Products: products, Trace: trace})
		}
	}
	return found, nil
}

// An oldPlace is one state of S, and all those of one L, after a trace of both.
type oldPlace struct {
	state  models.StateID
	tested *system.Automaton
	kernel system.Kernel
}

func oldPlaces(spec *system.System, projections []*system.System) *graph.Explored[oldPlace] {
	start := func(emit graph.Emit[oldPlace]) {
		for _, projection := range projections {
			tested := system.Determinise(projection, nil)
			emit(system.Tau, oldPlace{spec.Initial, tested, tested.Follow(nil, system.Everyone)}, bdd.All)
		}
	}
	next := func(p oldPlace, emit graph.Emit[oldPlace]) {
		for _, i := range spec.Out[p.state] {
			t := spec.Transitions[i]
			kernel := p.kernel
			if t.Action != system.Tau {
				kernel = p.tested.Step(kernel, t.Action, system.Everyone)
			}
			if kernel != system.None {
				emit(t.Action, oldPlace{t.To, p.tested, kernel}, t.Guard)
			}
		}
	}
	return graph.Explore(spec.Space, start, next)
}

package engine

import (
	"context"

	"spinal/engine/internal/behaviour/novelty"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"

	"spinal/engine/internal/behaviour/load"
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
	var found []NewTransition
	for _, entry := range novelty.InFlat(spec, l.AllTested(tested, alsoTested)) {
		found = append(found, NewTransition{
			Transition: spec.Spell(int32(entry.Rule)),
			Products:   Products{set: spec.Space.Describe(entry.Products)},
			Trace:      spec.Trace(entry.Trace),
		})
	}
	return found, nil
}

func newInNetwork(m *reduce.Model, tested []sets.Valuation) []NewTransition {
	var found []NewTransition
	entries, _ := novelty.InNetwork(m, tested, reach.AllShortcuts)
	for _, entry := range entries {
		t := m.Behaviour.Transitions[entry.Rule]
		if entry.Reason != novelty.Taken {
			t.To = t.From
			t.Guard = models.Constant(true)
			t.Written = new(*t.Written) // the loop is not the written transition, which its pointer identifies
		}
		if entry.Reason == novelty.Silent {
			t.Action = models.Delta()
		}
		found = append(found, NewTransition{
			Transition:  t,
			Products:    Products{set: m.Space.Describe(entry.Products)},
			Trace:       m.Alphabet.Trace(entry.Trace),
			StaysBehind: entry.Reason == novelty.StaysBehind,
		})
	}
	return found
}

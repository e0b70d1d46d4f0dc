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

// A Projection is what a set of products keeps of a model.
type Projection struct {
	Products Products
	// Model has the transitions that some product in scope has, as far as they can be reached along
	// one another, and the scope among its constraints.
	Model *models.Behaviour
	// Quiescence has a delta loop for each state of Model in which some product is silent.
	Quiescence []models.Transition
}

// Project returns the projection of b on the products in scope. That of a network is flat. It has no
// requirements, since it may lack the actions that they name.
func Project(ctx context.Context, b *models.Behaviour, scope Scope) (_ *Projection, err error) {
	defer halt.Catch(&err)
	b = asLearned(b.Features, b) // or else the scope could name a feature, which would then pass for learned
	l := load.Undirected(ctx, b)
	if b.Network != nil {
		// The guards of the flat form can mention fewer features, which would change what a product stands for.
		scope = Scope{Where: scope.constraints(l)}
		return Project(ctx, halt.Must(Flatten(ctx, b, scope)), scope)
	}
	sys := scope.system(l, b)
	merged := sys.Merged()
	tree := merged.Graph().Tree(graph.Root, system.Everyone)

	m := *b
	m.Constraints = slices.Concat(b.Constraints, sys.Space.Model.Constraints[len(l.Model.Constraints):])
	m.Requirements = nil
	m.States = nil
	m.Transitions = nil
	number := make([]models.StateID, len(b.States))
	for state, name := range b.States {
		if tree.Reaches(system.Node(models.StateID(state))) {
			number[state] = models.StateID(len(m.States))
			m.States = append(m.States, name)
		}
	}
	m.Initial = number[b.Initial]
	p := &Projection{Products: Products{set: sys.Space.Describe(bdd.All)}, Model: &m}
	for i, t := range merged.Transitions {
		if t.Guard == bdd.Empty || !tree.Reaches(system.Node(t.From)) {
			continue
		}
		kept := sys.Spell(int32(i))
		kept.From = number[t.From]
		kept.To = number[t.To]
		if t.Action != system.Delta {
			m.Transitions = append(m.Transitions, kept)
			continue
		}
		kept.Guard = sys.Space.Formula(sys.Transitions[i].Guard)
		if kept.Guard == nil {
			kept.Guard = quiescence(sys, t.From)
		}
		p.Quiescence = append(p.Quiescence, kept)
	}
	return p, nil
}

// Restrict returns b with the scope among its constraints, and nothing else changed: unlike a projection,
// a network keeps its components, and is not explored.
func Restrict(ctx context.Context, b *models.Behaviour, scope Scope) (_ *models.Behaviour, err error) {
	defer halt.Catch(&err)
	b = asLearned(b.Features, b)
	l := load.Undirected(ctx, b)
	added := scope.constraints(l)
	l.Space(l.Model.With(added...)) // which has to have a product
	restricted := *b
	restricted.Constraints = slices.Concat(b.Constraints, added)
	return &restricted, nil
}

// quiescence spells out who is quiescent in a state, however long that gets.
func quiescence(sys *system.System, state models.StateID) *models.Formula {
	var busy []*models.Formula
	for _, i := range sys.Out[state] {
		if t := sys.Spell(i); t.Action.Kind == models.Output || t.Action.Kind == models.Silent {
			busy = append(busy, t.Guard)
		}
	}
	return models.Not(models.Or(busy...))
}

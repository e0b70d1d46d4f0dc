package engine

import (
	"cmp"
	"context"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/line"
	"spinal/engine/internal/system"
	"spinal/engine/internal/work"
	"spinal/models"
)

// Findings are the likely mistakes in a behaviour model.
type Findings struct {
	Products Products
	// Dead transitions are those for which no product both reaches the source and satisfies the guard.
	Dead []models.Transition
	// FalseOptional transitions are not dead and have a guard other than the literal true, yet every
	// product that reaches their source has them.
	FalseOptional []models.Transition
	// HiddenDeadlocks are states that have transitions, but which some products reach with none of them.
	HiddenDeadlocks []Trap
	// Divergent has the first state of each cycle of taus that some products reach.
	Divergent []Trap
}

// A Trap is a state in which some products get stuck.
type Trap struct {
	State models.StateID
	// Position is that of a transition from the state: for a divergence, a tau.
	Position models.Position
	Products Products
	// Trace is a shortest one that leads one of the products there.
	Trace models.Trace
}

// Lint looks for mistakes in b, for all products in scope. Its actions need no directions.
func Lint(ctx context.Context, b *models.Behaviour, scope Scope) (_ *Findings, err error) {
	defer work.Catch(&err)
	sys := scope.system(line.Undirected(ctx, b), b)
	s, g := sys.Space, sys.Graph()
	reached, router := g.Reached(), g.Router()
	f := &Findings{Products: Products{set: s.Describe(bdd.All)}}

	guards := make([][]bdd.Set, len(b.States))
	for i, t := range b.Transitions {
		arriving, guard := reached[system.Node(t.From)], sys.Transitions[i].Guard
		guards[t.From] = append(guards[t.From], guard)
		switch {
		case !s.Possible(s.And(arriving, guard)):
			f.Dead = append(f.Dead, t)
		case t.Guard.Op != models.OpTrue && !s.Possible(s.Without(arriving, guard)):
			f.FalseOptional = append(f.FalseOptional, t)
		}
	}

	// trap adds the state if some of the products reach it, placed at its first transition of a kind.
	trap := func(traps *[]Trap, n graph.Node, products bdd.Set, kind func(system.Transition) bool) {
		if products = s.And(products, reached[n]); !s.Possible(products) {
			return
		}
		out := sys.Out[system.State(n)]
		first := out[slices.IndexFunc(out, func(i int32) bool { return kind(sys.Transitions[i]) })]
		trace := sys.Trace(router.Shortest(n, products).Labels())
		*traps = append(*traps, Trap{system.State(n), sys.Spell(first).Position, Products{set: s.Describe(products)}, trace})
	}
	for state := range models.StateID(len(b.States)) {
		if len(guards[state]) > 0 && !slices.Contains(guards[state], bdd.All) {
			trap(&f.HiddenDeadlocks, system.Node(state), s.Not(s.Union(guards[state]...)), func(system.Transition) bool { return true })
		}
	}
	sys.Taus().Cycles(func(n graph.Node, products bdd.Set) {
		trap(&f.Divergent, n, products, func(t system.Transition) bool { return t.Action == system.Tau })
	})
	slices.SortFunc(f.Divergent, func(a, b Trap) int { return cmp.Compare(a.State, b.State) })
	return f, nil
}

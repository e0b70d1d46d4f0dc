package engine

import (
	"context"
	"maps"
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

// LintOptions are the settings of [Lint].
type LintOptions struct {
	Scope
	// MaxTraces, if not zero, is how many traps of each kind get their trace. All the traces together
	// can be far longer than the model.
	MaxTraces int
}

// Lint looks for mistakes in b, for all products in scope. Its actions need no directions.
func Lint(ctx context.Context, b *models.Behaviour, options LintOptions) (_ *Findings, err error) {
	defer work.Catch(&err)
	sys := options.system(line.Undirected(ctx, b), b)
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
		t := Trap{State: system.State(n), Position: sys.Spell(first).Position, Products: Products{set: s.Describe(products)}}
		if options.MaxTraces == 0 || len(*traps) < options.MaxTraces {
			t.Trace = sys.Trace(router.Shortest(n, products).Labels())
		}
		*traps = append(*traps, t)
	}
	for state := range models.StateID(len(b.States)) {
		if len(guards[state]) > 0 && !slices.Contains(guards[state], bdd.All) {
			trap(&f.HiddenDeadlocks, system.Node(state), s.Not(s.Union(guards[state]...)), func(system.Transition) bool { return true })
		}
	}
	cycles := map[graph.Node]bdd.Set{}
	sys.Taus().Cycles(func(n graph.Node, products bdd.Set) { cycles[n] = products })
	for _, n := range slices.Sorted(maps.Keys(cycles)) {
		trap(&f.Divergent, n, cycles[n], func(t system.Transition) bool { return t.Action == system.Tau })
	}
	return f, nil
}

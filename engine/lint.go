package engine

import (
	"context"
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// Findings are the likely mistakes in a behaviour model.
//
// Those of a network are about its written transitions. One is dead if it takes part in no step of any
// product. It is false optional if its own guard mentions features, and they never disable it in a product
// that has its component. One trap stands for many flat states, and a product is in some trap exactly if
// it is in one of the flat form.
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
	// State is, in a network, the source of the transition at Position.
	State models.StateID
	// Position is that of a transition from the state: for a divergence, a tau.
	Position models.Position
	Products Products
	// Trace leads one of the products there. In a flat model none of them has a shorter one.
	Trace models.Trace

	// Written and Bindings are nil for a flat model. Written is the transition at Position: one that features
	// disable, or one on the cycle. Bindings is where Trace ends, less what can have no part in the trap.
	Written  *models.Written
	Bindings []models.Binding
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
	defer halt.Catch(&err)
	if b.Network != nil {
		return lintNetwork(options.network(load.Undirected(ctx, b), b), options.MaxTraces), nil
	}
	sys := options.system(load.Undirected(ctx, b), b)
	g := sys.Graph()
	l := &linter{System: sys, reached: g.Reached(), router: g.Router(), maxTraces: options.MaxTraces}
	f := &Findings{Products: Products{set: sys.Space.Describe(bdd.All)}}
	f.Dead, f.FalseOptional = l.transitions()
	f.HiddenDeadlocks = l.hiddenDeadlocks()
	f.Divergent = l.divergences()
	return f, nil
}

type linter struct {
	*system.System
	reached   []bdd.Set // by node
	router    *graph.Router
	maxTraces int
}

func (l *linter) transitions() (dead, falseOptional []models.Transition) {
	s := l.Space
	for i, t := range l.Model.Transitions {
		arriving := l.reached[system.Node(t.From)]
		guard := l.Transitions[i].Guard
		switch {
		case !s.Possible(s.And(arriving, guard)):
			dead = append(dead, t)
		case t.Guard.Op != models.OpTrue && !s.Possible(s.Without(arriving, guard)):
			falseOptional = append(falseOptional, t)
		}
	}
	return dead, falseOptional
}

func (l *linter) hiddenDeadlocks() []Trap {
	s := l.Space
	var traps []Trap
	for _, leaving := range l.Out {
		var guards []bdd.Set
		for _, i := range leaving {
			if l.Transitions[i].Action != system.Delta {
				guards = append(guards, l.Transitions[i].Guard)
			}
		}
		if len(guards) > 0 && !slices.Contains(guards, bdd.All) {
			traps = l.appendTrap(traps, leaving[0], s.Not(s.Union(guards...)))
		}
	}
	return traps
}

func (l *linter) divergences() []Trap {
	cycles := map[graph.Node]bdd.Set{}
	l.Taus().Cycles(func(n graph.Node, products bdd.Set) { cycles[n] = products })
	var traps []Trap
	for _, n := range slices.Sorted(maps.Keys(cycles)) {
		leaving := l.Out[system.State(n)]
		firstTau := slices.IndexFunc(leaving, func(i int32) bool { return l.Transitions[i].Action == system.Tau })
		traps = l.appendTrap(traps, leaving[firstTau], cycles[n])
	}
	return traps
}

// appendTrap appends the source of a transition, if some of the stuck products reach it.
func (l *linter) appendTrap(traps []Trap, transition int32, stuck bdd.Set) []Trap {
	s := l.Space
	t := l.Spell(transition)
	products := s.And(stuck, l.reached[system.Node(t.From)])
	if !s.Possible(products) {
		return traps
	}
	trap := Trap{State: t.From, Position: t.Position, Products: Products{set: s.Describe(products)}}
	if l.maxTraces == 0 || len(traps) < l.maxTraces {
		trap.Trace = l.Trace(l.router.Shortest(system.Node(t.From), products).Labels())
	}
	return append(traps, trap)
}

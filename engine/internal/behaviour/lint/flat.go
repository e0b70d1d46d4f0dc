package lint

import (
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// Flat looks for mistakes in a system that has a table, whose transitions count as its rules. No product of a
// trap has a shorter trace than the one given. Unless maxTraces is zero, only that many of each kind get one.
func Flat(sys *system.System, maxTraces int) Findings {
	g := sys.Graph()
	l := &flatLinter{System: sys, reached: g.Reached(), router: g.Router(), maxTraces: maxTraces}
	return alongside(sys.Space, reach.FlatRequirements(sys, g, l.reached), func() {}, func() (f Findings) {
		f.Dead, f.FalseOptional = l.transitions()
		f.HiddenDeadlocks = l.hiddenDeadlocks()
		f.Divergent = l.divergences()
		return f
	})
}

type flatLinter struct {
	*system.System
	reached   []bdd.Set // by node
	router    *graph.Router
	maxTraces int
}

func (l *flatLinter) transitions() (dead, falseOptional []network.RuleID) {
	s := l.Space
	for i, t := range l.Model.Transitions {
		arriving := l.reached[system.Node(t.From)]
		guard := l.Transitions[i].Guard
		switch {
		case !s.Possible(s.And(arriving, guard)):
			dead = append(dead, network.RuleID(i))
		case t.Guard.Op != models.OpTrue && !s.Possible(s.Without(arriving, guard)):
			falseOptional = append(falseOptional, network.RuleID(i))
		}
	}
	return dead, falseOptional
}

func (l *flatLinter) hiddenDeadlocks() []Trap {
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

func (l *flatLinter) divergences() []Trap {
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
func (l *flatLinter) appendTrap(traps []Trap, transition int32, stuck bdd.Set) []Trap {
	s := l.Space
	t := l.Transitions[transition]
	products := s.And(stuck, l.reached[system.Node(t.From)])
	if !s.Possible(products) {
		return traps
	}
	trap := Trap{Rule: network.RuleID(transition), Products: products}
	if l.maxTraces == 0 || len(traps) < l.maxTraces {
		trap.Trace = l.router.Shortest(system.Node(t.From), products).Labels()
	}
	return append(traps, trap)
}

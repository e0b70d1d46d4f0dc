package lint

import (
	"cmp"
	"maps"
	"slices"

	"spinal/engine/internal/behaviour/reach"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// In a hidden deadlock every component waits, and some component is stuck: the flat form has a transition for
// it, which the product's features disable.
//
// Independent groups reach their states whatever the others do. Say that a door can come to a state in which it is
// stuck, and that a radio, which shares nothing with it, can come to one without any transitions. One trace after
// the other then leads to a deadlock of the whole. If the radio always takes ?tune, there is none. So a product
// deadlocks exactly if each group can come to a halt, and one can do so with a component stuck.
//
// There is a trap for each written state in which a component is stuck, or one for several that go together.

// A haltingGroup is a group of components, with the nodes at which they all wait.
type haltingGroup struct {
	*reach.Survey
	halts    []bdd.Set // by node
	products bdd.Set   // those that reach one
}

// A stuckState is a written state, with the nodes of its group at which its component is stuck there.
type stuckState struct {
	group    *haltingGroup
	rules    map[graph.Node]network.RuleID // one that is disabled
	products bdd.Set
}

func (l *linter) hiddenDeadlocks() []Trap {
	s := l.Space
	candidates := s.And(s.Intersection(l.bounds.mayWait...), s.Union(l.bounds.mayBeStuck...))
	if !s.Possible(candidates) && l.Take(reach.Bounds) {
		return nil
	}
	regions := l.Groups(nil, slices.Collect(maps.Values(l.Listeners)))
	slices.SortStableFunc(regions, func(a, b reach.Region) int { return cmp.Compare(a.Size(), b.Size()) })
	var groups []*haltingGroup
	stuck := map[models.StateID]*stuckState{}
	for _, r := range regions {
		candidates = l.narrowInCones(r, candidates)
		if !s.Possible(candidates) {
			return nil
		}
		g := l.halting(l.survey(r, candidates), stuck)
		groups = append(groups, g)
		candidates = s.And(candidates, g.products)
	}
	return l.deadlockTraps(groups, stuck, candidates)
}

// narrowInCones returns those of the candidates in which each component of a group can come to wait. It asks
// in the cones that are smaller than the group, unless that has been explored already.
func (l *linter) narrowInCones(group reach.Region, candidates bdd.Set) bdd.Set {
	s := l.Space
	if v := l.surveys[group.Key()]; v != nil && v.IsComplete() {
		return candidates
	}
	initial := func(v network.VariableID) network.Value { return l.Variables[v].Initial }
	waitsAtStart := func(c network.ComponentID) bool {
		return !s.Possible(s.And(candidates, l.At(c, l.Start(c), initial).Able()))
	}
	inDoubt := slices.DeleteFunc(slices.Clone(group.Components), waitsAtStart)
	for _, inner := range slices.Backward(l.LargestFirst(inDoubt)) {
		if len(inner.Region.Components) >= len(group.Components) || !s.Possible(candidates) {
			break
		}
		v := l.survey(inner.Region, candidates)
		waiting := bdd.Empty
		l.explore(v, func() bool {
			v.Situations(func(n graph.Node, at explore.Situation) {
				if at.Component == inner.Component {
					waiting = s.Or(waiting, s.Without(v.Reached[n], at.Able()))
				}
			})
			return !s.Possible(s.Without(candidates, waiting))
		})
		candidates = s.And(candidates, waiting)
	}
	return candidates
}

// halting explores a group to the end, and adds the states in which its components get stuck.
func (l *linter) halting(v *reach.Survey, stuck map[models.StateID]*stuckState) *haltingGroup {
	s := l.Space
	l.explore(v, func() bool { return false })
	g := &haltingGroup{Survey: v, halts: make([]bdd.Set, len(v.Reached))}
	for _, n := range v.Expanded {
		halted := v.Reached[n]
		for _, e := range v.Graph.Edges[n] {
			halted = s.Without(halted, e.Guard)
		}
		if !s.Possible(halted) {
			continue
		}
		g.halts[n] = halted
		g.products = s.Or(g.products, halted)
		v.Part.Situations(system.State(n), func(at explore.Situation) {
			rule, isWritten := at.Written()
			if !isWritten {
				return
			}
			state := l.Rules[rule].From
			if stuck[state] == nil {
				stuck[state] = &stuckState{group: g, rules: map[graph.Node]network.RuleID{}}
			}
			stuck[state].rules[n] = rule
			stuck[state].products = s.Or(stuck[state].products, halted)
		})
	}
	return g
}

// deadlockTraps returns the traps of the products in which every group halts. A state gets none of its own
// if that of an earlier one has the same products and shows it too.
func (l *linter) deadlockTraps(groups []*haltingGroup, stuck map[models.StateID]*stuckState, halting bdd.Set) []Trap {
	s := l.Space
	var traps []Trap
	shown := map[bdd.Set][]map[*haltingGroup]graph.Node{}
	for _, state := range slices.Sorted(maps.Keys(stuck)) {
		here := stuck[state]
		products := halting
		if here.products != here.group.products {
			products = s.And(halting, here.products)
		}
		shows := func(ends map[*haltingGroup]graph.Node) bool {
			_, isStuck := here.rules[ends[here.group]]
			return isStuck
		}
		if s.Possible(products) && !slices.ContainsFunc(shown[products], shows) {
			trap, ends := l.deadlockTrap(groups, here, products)
			traps = append(traps, trap)
			shown[products] = append(shown[products], ends)
		}
	}
	slices.SortFunc(traps, func(a, b Trap) int { return cmp.Compare(a.Rule, b.Rule) })
	return traps
}

// deadlockTrap leads one of the products to a halt in one group after another, and returns where each ends.
func (l *linter) deadlockTrap(
	groups []*haltingGroup, stuck *stuckState, products bdd.Set,
) (Trap, map[*haltingGroup]graph.Node) {
	product := l.Space.Pick(products).Valuation
	trap := Trap{Products: products}
	ends := map[*haltingGroup]graph.Node{}
	// A binding has the place of its component, or after those, of its variable.
	bindings := make([]models.Binding, len(l.Components)+len(l.Variables))
	for _, g := range groups {
		goals := g.halts
		if g == stuck.group {
			goals = make([]bdd.Set, len(g.halts))
			for n := range stuck.rules {
				goals[n] = g.halts[n]
			}
		}
		path := g.Graph.Walk(graph.Root, product, goals)
		ends[g] = path.End
		trap.Trace = append(trap.Trace, path.Labels()...)
		described := g.Part.Describe(system.State(path.End))
		for i, c := range g.Part.Components {
			bindings[c] = described[i]
		}
		for i, v := range g.Part.Variables {
			bindings[len(l.Components)+int(v)] = described[len(g.Part.Components)+i]
		}
	}
	trap.Rule = stuck.rules[ends[stuck.group]]
	trap.State = slices.DeleteFunc(bindings, func(b models.Binding) bool { return b == models.Binding{} })
	return trap, ends
}

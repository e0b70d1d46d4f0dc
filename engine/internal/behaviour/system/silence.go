package system

import (
	"cmp"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/models"
)

// silence holds what an automaton has found out about taus, by state.
type silence struct {
	closures map[models.StateID][]silent
	// cycles lists in order, for a state, all that may lie on one cycle of taus with it, itself included.
	cycles map[models.StateID][]models.StateID
}

func newSilence() silence {
	return silence{closures: map[models.StateID][]silent{}, cycles: map[models.StateID][]models.StateID{}}
}

// silent is a state that some products reach by taus alone.
type silent struct {
	guarded
	behindLacking bdd.Set // those that can do so through a lacking tau
}

// noTaus returns the state that all products are in before they take a tau.
func noTaus(state models.StateID) silent { return silent{guarded: guarded{state, bdd.All}} }

func isTau(t Transition) bool { return t.Action == Tau && t.Guard != bdd.Empty }

// closure returns, in order, the states that first reaches by any number of taus.
func (a *Automaton) closure(first models.StateID) []silent {
	closure, known := a.closures[first]
	switch {
	case known:
	case a.hasTau(first):
		closure = a.exploreTaus(first)
		a.closures[first] = closure
	default:
		closure = []silent{noTaus(first)}
	}
	return closure
}

// cycle returns, in order, the states that may lie on one cycle of taus with the given one.
// It settles that for every state which the taus lead to, so each is looked at once.
func (a *Automaton) cycle(first models.StateID) []models.StateID {
	if cycle, known := a.cycles[first]; known {
		return cycle
	}
	g := graph.Explore(a.Space,
		func(emit graph.Emit[models.StateID]) { emit(Tau, first, bdd.All) },
		func(state models.StateID, emit graph.Emit[models.StateID]) {
			for _, t := range a.Leaving(state) {
				if isTau(t) && a.cycles[t.To] == nil && a.Space.Possible(t.Guard) {
					emit(Tau, t.To, bdd.All)
				}
			}
		})
	for _, component := range g.Components() {
		if component[0] == graph.Root {
			continue
		}
		cycle := make([]models.StateID, len(component))
		for i, n := range component {
			cycle[i] = g.Nodes[n]
			a.cycles[cycle[i]] = cycle
		}
		slices.Sort(cycle)
	}
	return a.cycles[first]
}

func (a *Automaton) exploreTaus(first models.StateID) []silent {
	type place struct {
		state         models.StateID
		behindLacking bool
	}
	g := graph.Explore(a.Space,
		func(emit graph.Emit[place]) { emit(Tau, place{state: first}, bdd.All) },
		func(p place, emit graph.Emit[place]) {
			for i, t := range a.Leaving(p.state) {
				if t.Action == Tau {
					emit(Tau, place{t.To, p.behindLacking || a.lacks(t, i)}, t.Guard)
				}
			}
		})
	var closure []silent
	reached := g.Reached()
	index := map[models.StateID]int{}
	for n, p := range g.All() {
		i, known := index[p.state]
		if !known {
			i = len(closure)
			index[p.state] = i
			closure = append(closure, silent{guarded: guarded{state: p.state}})
		}
		closure[i].guard = a.Space.Or(closure[i].guard, reached[n])
		if p.behindLacking {
			closure[i].behindLacking = reached[n]
		}
	}
	slices.SortFunc(closure, func(a, b silent) int { return cmp.Compare(a.state, b.state) })
	return closure
}

// silently returns the products that get from one state to another by taus alone.
func (a *Automaton) silently(from, to models.StateID) bdd.Set {
	closure := a.closure(from)
	if i, found := slices.BinarySearchFunc(closure, to, silent.compare); found {
		return closure[i].guard
	}
	return bdd.Empty
}

// Diverges reports whether a kernel has a state on a cycle of taus, in the products for which has is true.
func (a *Automaton) Diverges(k Kernel, has func(bdd.Set) bool) bool {
	for _, state := range a.States(k, has) {
		for _, t := range a.Leaving(state) {
			if t.Action == Tau && has(t.Guard) && has(a.silently(t.To, state)) {
				return true
			}
		}
	}
	return false
}

// generators returns, in order, the fewest states that have the same closure as the targets, product
// by product. A state on a cycle of taus gives way to the first state of that cycle, and one that
// another reaches by taus is left out.
func (a *Automaton) generators(targets []guarded) []guarded {
	s := a.Space
	targets = byState(s, a.firstOfCycles(targets))
	if len(targets) < 2 {
		return targets
	}
	kept := slices.Clone(targets)
	for _, t := range targets {
		for _, reached := range a.closure(t.state) {
			i, found := slices.BinarySearchFunc(kept, reached.state, guarded.compare)
			if found && reached.state != t.state {
				kept[i].guard = s.Without(kept[i].guard, s.And(t.guard, reached.guard))
			}
		}
	}
	return kept
}

// firstOfCycles replaces each target, product by product, with the first state that it shares a cycle
// of taus with.
func (a *Automaton) firstOfCycles(targets []guarded) []guarded {
	if !slices.ContainsFunc(targets, func(t guarded) bool { return a.hasTau(t.state) }) {
		return targets
	}
	s := a.Space
	var firsts []guarded
	for _, t := range targets {
		for _, other := range a.cycle(t.state) {
			if other == t.state || t.guard == bdd.Empty {
				break
			}
			mutual := s.Intersection(t.guard, a.silently(t.state, other), a.silently(other, t.state))
			firsts = append(firsts, guarded{other, mutual})
			t.guard = s.Without(t.guard, mutual)
		}
		firsts = append(firsts, t)
	}
	return firsts
}

package system

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/bulk"
	"spinal/models"
)

// silence holds what an automaton has found out about taus, by state.
type silence struct {
	closures lists[guarded]
	// cycles lists in order, for a state on a cycle of taus, those that some products have on one cycle with it.
	cycles map[models.StateID][]guarded

	// These are scratch. A state is in found if its position there holds it.
	found     []guarded
	positions []int32 // by state
	queue     []int32
	queued    []bool // by position
}

func isTau(t Transition) bool { return t.Action == Tau && t.Guard != bdd.Empty }

// closure returns, in order, the states that first reaches by any number of taus.
func (a *Automaton) closure(first models.StateID) []guarded {
	if closure, known := a.closures.get(int(first)); known {
		return closure
	}
	closure, returns := a.spread([]guarded{{first, bdd.All}})
	if returns {
		if a.cycles == nil {
			a.cycles = map[models.StateID][]guarded{}
		}
		a.cycles[first] = a.returningTo(first, closure)
	}
	return a.closures.set(int(first), closure)
}

// spread returns, in order, the states that taus lead to from the seeds, and reports whether one leads back to the first
// seed. They are valid until the next call.
func (a *Automaton) spread(seeds []guarded) (found []guarded, returns bool) {
	c := a.Calculator
	a.found = a.found[:0]
	a.queued = a.queued[:0]
	a.queue = a.queue[:0]
	for _, seed := range seeds {
		a.arrive(seed)
	}
	for next := 0; next < len(a.queue); next++ { //nolint:intrange // the queue grows
		a.queued[a.queue[next]] = false
		from := a.found[a.queue[next]]
		if !a.hasTau(from.state) {
			continue
		}
		leaving := a.Leaving(from.state)
		c.StepInside(len(leaving))
		for _, t := range leaving {
			if t.Action != Tau {
				continue
			}
			if products := c.And(from.guard, t.Guard); c.Possible(products) {
				returns = returns || t.To == seeds[0].state
				a.arrive(guarded{t.To, products})
			}
		}
	}
	sortByState(a.found)
	return a.found, returns
}

// arrive adds products to those that have been found in a state, and queues that if they are more now.
func (a *Automaton) arrive(to guarded) {
	a.positions = bulk.Extended(a.positions, int(to.state))
	at := a.positions[to.state]
	if int(at) >= len(a.found) || a.found[at].state != to.state {
		at = int32(len(a.found))
		a.positions[to.state] = at
		a.found = append(a.found, guarded{to.state, bdd.Empty})
		a.queued = append(a.queued, false)
	}
	before := a.found[at].guard
	a.found[at].guard = a.Calculator.Or(before, to.guard)
	if a.found[at].guard != before && !a.queued[at] {
		a.queued[at] = true
		a.queue = append(a.queue, at)
	}
}

// returningTo returns the states of the closure of first, with the products that get both there and back.
func (a *Automaton) returningTo(first models.StateID, closure []guarded) []guarded {
	c := a.Calculator
	entering := map[models.StateID][]Transition{}
	for _, from := range closure {
		for _, t := range a.Leaving(from.state) {
			if isTau(t) {
				entering[t.To] = append(entering[t.To], t)
			}
		}
	}
	returning := map[models.StateID]bdd.Set{first: bdd.All}
	for queue := []models.StateID{first}; len(queue) > 0; queue = queue[1:] {
		c.StepInside(len(entering[queue[0]]))
		for _, t := range entering[queue[0]] {
			if more := c.Or(returning[t.From], c.And(t.Guard, returning[t.To])); more != returning[t.From] {
				returning[t.From] = more
				queue = append(queue, t.From)
			}
		}
	}
	var cycle []guarded
	for _, each := range closure {
		if products := c.And(each.guard, returning[each.state]); products != bdd.Empty {
			cycle = append(cycle, guarded{each.state, products})
		}
	}
	return cycle
}

// cycleOf returns nil if a state is on no cycle of taus, and else its entry of cycles.
func (a *Automaton) cycleOf(state models.StateID) []guarded {
	if !a.hasTau(state) {
		return nil
	}
	if a.closure(state); a.cycles == nil {
		return nil
	}
	return a.cycles[state]
}

// Diverges reports whether a kernel has a state on a cycle of taus, in the products for which has is true.
func (a *Automaton) Diverges(k Kernel, has func(bdd.Set) bool) bool {
	for _, state := range a.States(k, has) {
		cycle := a.cycleOf(state)
		for _, t := range a.Leaving(state) {
			i, onCycle := slices.BinarySearchFunc(cycle, t.To, guarded.compare)
			if t.Action == Tau && has(t.Guard) && onCycle && has(cycle[i].guard) {
				return true
			}
		}
	}
	return false
}

// generators returns, in order, the fewest states that have the same closure as the targets, product
// by product. A state on a cycle of taus gives way to the first state of that cycle, and one that
// another reaches by taus is left out. It uses the targets up.
func (a *Automaton) generators(targets []guarded) []guarded {
	targets = a.byState(a.firstOfCycles(targets))
	if len(targets) < 2 {
		return targets
	}
	isOnCycle := func(t guarded) bool { return a.cycleOf(t.state) != nil }
	if len(targets) > shortList && !slices.ContainsFunc(targets, isOnCycle) {
		a.dropReached(targets, a.afterTaus(targets), guarded{noState, bdd.All})
		return targets
	}
	work := 0
	for _, t := range targets {
		if t.guard == bdd.Empty || !a.hasTau(t.state) {
			continue
		}
		closure := a.closure(t.state)
		work += len(closure)
		a.dropReached(targets, closure, t)
	}
	a.Calculator.StepInside(work)
	return targets
}

const noState models.StateID = -1

// dropReached takes from each target, but for the source itself, the products that reach it from there. Both lists
// are in order.
func (a *Automaton) dropReached(targets, reached []guarded, source guarded) {
	c := a.Calculator
	isSparse := len(targets) > shortList*len(reached)
	i := 0
	for _, to := range reached {
		if isSparse {
			i, _ = slices.BinarySearchFunc(targets, to.state, guarded.compare)
		}
		for i < len(targets) && targets[i].state < to.state {
			i++
		}
		if i < len(targets) && targets[i].state == to.state && to.state != source.state {
			targets[i].guard = c.Without(targets[i].guard, c.And(source.guard, to.guard))
		}
	}
}

// afterTaus returns, in order, the states that one tau or more lead to from any of the targets. The closures of many
// targets overlap, so this is far quicker than to go through each.
func (a *Automaton) afterTaus(targets []guarded) []guarded {
	var seeds []guarded
	for _, from := range targets {
		if !a.hasTau(from.state) {
			continue
		}
		for _, t := range a.Leaving(from.state) {
			if isTau(t) {
				seeds = append(seeds, guarded{t.To, a.Calculator.And(from.guard, t.Guard)})
			}
		}
	}
	a.Calculator.StepInside(len(targets) + len(seeds))
	found, _ := a.spread(seeds)
	return found
}

// firstOfCycles replaces each target, product by product, with the first state that it shares a cycle
// of taus with.
func (a *Automaton) firstOfCycles(targets []guarded) []guarded {
	c := a.Calculator
	for i, t := range targets {
		for _, other := range a.cycleOf(t.state) {
			if other.state == t.state || t.guard == bdd.Empty {
				break
			}
			targets = append(targets, guarded{other.state, c.And(t.guard, other.guard)})
			t.guard = c.Without(t.guard, other.guard)
		}
		targets[i] = t
	}
	return targets
}

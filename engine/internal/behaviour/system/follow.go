package system

import (
	"slices"

	"spinal/bdd"
	"spinal/models"
)

// What is here follows an automaton for products that behave alike. They are given by a test, has,
// of whether a guard holds them.

// Step returns where the action takes the products for which has is true, which must behave alike.
func (a *Automaton) Step(k Kernel, action Action, has func(bdd.Set) bool) Kernel {
	m := a.Move(k, action)
	if m.To != None && m.Enabled == bdd.All {
		return m.To
	}
	return Taken(a.Branches(m), has)
}

// Follow is like Step for a whole trace from the start.
func (a *Automaton) Follow(trace []Action, has func(bdd.Set) bool) Kernel {
	k := Taken(a.Start(), has)
	for _, action := range trace {
		k = a.Step(k, action, has)
	}
	return k
}

// Spine returns a trace with its loops cut out, for the products for which has is true.
func (a *Automaton) Spine(trace []Action, has func(bdd.Set) bool) []Action {
	spine := []Action{}
	visited := []Kernel{a.Follow(nil, has)}  // after each prefix of the spine
	lengths := map[Kernel]int{visited[0]: 0} // the inverse, with stale entries from loops that were cut
	for _, action := range trace {
		next := a.Step(visited[len(spine)], action, has).Plain()
		if length, met := lengths[next]; met && length < len(visited) && visited[length] == next {
			spine = spine[:length]
			visited = visited[:length+1]
		} else {
			spine = append(spine, action)
			visited = append(visited, next)
			lengths[next] = len(spine)
		}
	}
	return spine
}

// Enabled returns those of a kernel's actions that are wanted, in the products for which has is true.
func (a *Automaton) Enabled(k Kernel, wanted func(Action) bool, has func(bdd.Set) bool) []Action {
	var actions []Action
	for move := range a.Moves(k) {
		if wanted(move.Action) && has(move.Enabled) {
			actions = append(actions, move.Action)
		}
	}
	return actions
}

// Taken returns the kernel of the branch whose guard has is true for, or None.
func Taken(branches []Branch, has func(bdd.Set) bool) Kernel {
	for _, b := range branches {
		if has(b.Guard) {
			return b.To
		}
	}
	return None
}

// Everyone is the test to give to Step and States where every guard is All or Empty.
func Everyone(guard bdd.Set) bool { return guard == bdd.All }

// States returns, in order, all the states that a kernel stands for in the products for which has is true.
func (a *Automaton) States(k Kernel, has func(bdd.Set) bool) []models.StateID {
	var states []models.StateID
	for _, first := range a.statesOf(k) {
		for _, c := range a.closure(first) {
			if has(c.guard) {
				states = append(states, c.state)
			}
		}
	}
	slices.Sort(states)
	return slices.Compact(states)
}

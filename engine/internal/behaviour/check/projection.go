package check

import (
	"fmt"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// states is a set of states in ascending order.
type states []models.StateID

// A projection is a system with only the transitions whose guard has is true for.
type projection struct {
	*system.System
	has func(bdd.Set) bool
}

// targets returns where one transition with the action leads from a state.
func (p projection) targets(from models.StateID, action system.Action) states {
	var targets states
	for _, t := range p.Leaving(from) {
		if t.Action == action && p.has(t.Guard) {
			targets = append(targets, t.To)
		}
	}
	return targets
}

// closure returns what the states, which may be in any order, reach by any number of taus.
func (p projection) closure(pending states) states {
	var closure states
	seen := map[models.StateID]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		if state := pending[0]; !seen[state] {
			seen[state] = true
			closure = append(closure, state)
			pending = append(pending, p.targets(state, system.Tau)...)
		}
	}
	slices.Sort(closure)
	return closure
}

func (p projection) next(from states, action system.Action) states {
	p.Space.Poll()
	var targets states
	for _, state := range from {
		targets = append(targets, p.targets(state, action)...)
	}
	return p.closure(targets)
}

func (p projection) after(trace []system.Action) states {
	at := p.closure(states{p.Initial})
	for _, action := range trace {
		at = p.next(at, action)
	}
	return at
}

func (p projection) follows(trace []system.Action) bool { return len(p.after(trace)) > 0 }

func (p projection) isCycleFree(trace []system.Action) bool {
	at := p.after(nil)
	seen := map[string]bool{fmt.Sprint(at): true}
	for _, action := range trace {
		at = p.next(at, action)
		seen[fmt.Sprint(at)] = true
	}
	return len(at) > 0 && len(seen) == len(trace)+1
}

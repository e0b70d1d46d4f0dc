package system

import (
	"iter"

	"spinal/bdd"
)

// A step is a visible transition after any taus.
type step struct {
	action Action
	target guarded
	// isLoop says that it leaves its state as it is, in every product.
	isLoop bool
}

// visitStates calls visit with each state that a kernel stands for, and its transitions.
func (a *Automaton) visitStates(k Kernel, visit func(guarded, []Transition)) {
	states := a.statesOf(k)
	for _, first := range states {
		switch {
		case k&quiet == 0 && a.hasTau(first):
			for _, from := range a.closure(first) {
				visit(from, a.Leaving(from.state))
			}
		case len(states) == 1: // no other kernel is likely to need its transitions
			visit(guarded{first, bdd.All}, a.Passing(first))
		default:
			visit(guarded{first, bdd.All}, a.Leaving(first))
		}
	}
}

// steps returns the steps of a kernel in the order of their actions, and from how many states they are. They are valid
// until the next call.
func (a *Automaton) steps(k Kernel) (steps []step, states int) {
	a.stepList = a.stepList[:0]
	a.visitStates(k, func(from guarded, transitions []Transition) {
		a.stepList = a.appendSteps(a.stepList, from, transitions)
		states++
	})
	a.sort(a.stepList)
	return a.stepList, states
}

// appendSteps appends the visible ones among the transitions of one state of a closure.
func (a *Automaton) appendSteps(steps []step, from guarded, transitions []Transition) []step {
	c := a.Calculator
	for _, t := range transitions {
		if t.Action == Tau || t.Guard == bdd.Empty {
			continue
		}
		if guard := c.And(from.guard, t.Guard); c.Possible(guard) {
			steps = append(steps, step{t.Action, guarded{t.To, guard}, t.To == from.state && t.Guard == bdd.All})
		}
	}
	c.StepInside(len(transitions))
	return steps
}

// sort puts steps in the order of their actions, and keeps the order of those with the same. Those of each state are
// mostly in order already, so it merges such runs.
func (a *Automaton) sort(steps []step) {
	runEnd := func(start int) int {
		end := min(start+1, len(steps))
		for end < len(steps) && steps[end-1].action <= steps[end].action {
			end++
		}
		return end
	}
	for runs := len(steps); runs > 1; {
		runs = 0
		for start := 0; start < len(steps); runs++ {
			middle := runEnd(start)
			end := runEnd(middle)
			if middle < end {
				a.spareSteps = append(a.spareSteps[:0], steps[start:middle]...)
				merge(steps[start:end], a.spareSteps, steps[middle:end])
			}
			start = end
		}
	}
}

// merge fills a list with the steps of two that are in order. The second is the end of that list itself.
func merge(all, first, second []step) {
	for i := 0; len(first) > 0; i++ {
		if len(second) > 0 && second[0].action < first[0].action {
			all[i] = second[0]
			second = second[1:]
		} else {
			all[i] = first[0]
			first = first[1:]
		}
	}
}

// byAction yields each run of steps with one action.
func byAction(steps []step) iter.Seq[[]step] {
	return func(yield func([]step) bool) {
		for len(steps) > 0 {
			end := 1
			for end < len(steps) && steps[end].action == steps[0].action {
				end++
			}
			if !yield(steps[:end]) {
				return
			}
			steps = steps[end:]
		}
	}
}

func appendTargets(targets []guarded, steps []step) []guarded {
	for _, s := range steps {
		targets = append(targets, s.target)
	}
	return targets
}

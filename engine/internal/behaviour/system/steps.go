package system

import (
	"cmp"
	"iter"
	"slices"

	"spinal/bdd"
)

// A step is a visible transition after any taus.
type step struct {
	action Action
	target guarded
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

// steps returns the steps of a kernel, in the order of their actions. They are valid until the next call.
func (a *Automaton) steps(k Kernel) []step {
	a.stepList = a.stepList[:0]
	a.visitStates(k, func(from guarded, transitions []Transition) {
		a.stepList = a.appendSteps(a.stepList, from, transitions)
	})
	return sorted(a.stepList)
}

// appendSteps appends the visible ones among the transitions of one state of a closure.
func (a *Automaton) appendSteps(steps []step, from guarded, transitions []Transition) []step {
	c := a.Calculator
	for _, t := range transitions {
		if t.Action == Tau || t.Guard == bdd.Empty {
			continue
		}
		if guard := c.And(from.guard, t.Guard); c.Possible(guard) {
			steps = append(steps, step{t.Action, guarded{t.To, guard}})
		}
	}
	c.StepInside(len(transitions))
	return steps
}

// shortList is the length up to which sorting by insertion is quickest. The lists here are mostly in order already.
const shortList = 64

// sorted puts the steps in the order of their actions, and keeps the order of those with the same.
func sorted(steps []step) []step {
	if len(steps) > shortList {
		slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.action, b.action) })
		return steps
	}
	for i, next := range steps {
		for ; i > 0 && steps[i-1].action > next.action; i-- {
			steps[i] = steps[i-1]
		}
		steps[i] = next
	}
	return steps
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

// An Arrow is one branch of a move.
type Arrow struct {
	Action Action
	Branch
}

// AppendArrows appends all the branches of a kernel's moves, in the order of their actions. It is for those who come
// by only once: unlike [Automaton.Moves], it keeps nothing of them.
func (a *Automaton) AppendArrows(arrows []Arrow, k Kernel) []Arrow {
	for steps := range byAction(a.steps(k)) {
		first := steps[0]
		if len(steps) == 1 {
			if to := a.alone(first.action, first.target.state); to != None {
				arrows = append(arrows, Arrow{first.action, Branch{to, first.target.guard}})
				continue
			}
		}
		a.targetList = appendTargets(a.targetList[:0], steps)
		a.branchList = a.split(a.branchList[:0], first.action, a.targetList)
		for _, b := range a.branchList {
			arrows = append(arrows, Arrow{first.action, b})
		}
	}
	return arrows
}

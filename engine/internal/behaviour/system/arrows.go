package system

import (
	"slices"

	"spinal/bdd"
	"spinal/models"
)

// An Arrow is one branch of a move.
type Arrow struct {
	Action Action
	Branch
}

// AppendArrows appends all the branches of a kernel's moves, in the order of their actions. It is for those who come
// by only once: unlike [Automaton.Moves], it keeps nothing of them.
func (a *Automaton) AppendArrows(arrows []Arrow, k Kernel) []Arrow {
	if state, isPlain := a.plainState(k); isPlain {
		if longer, ok := a.appendPlain(arrows, k, state); ok {
			return longer
		}
	}
	all, states := a.steps(k)
	for steps := range byAction(all) {
		action := steps[0].action
		if len(steps) == states && action != Delta && areLoops(steps) {
			arrows = append(arrows, Arrow{action, Branch{k.Plain(), bdd.All}})
			continue
		}
		if only := steps[0].target; len(steps) == 1 {
			if to := a.alone(action, only.state); to != None {
				arrows = append(arrows, Arrow{action, Branch{to, only.guard}})
				continue
			}
		}
		a.targetList = appendTargets(a.targetList[:0], steps)
		a.branchList = a.split(a.branchList[:0], action, a.targetList)
		for _, b := range a.branchList {
			arrows = append(arrows, Arrow{action, b})
		}
	}
	return arrows
}

// AppendKeptArrows is like AppendArrows for those who may come by again. It keeps the arrows that take long to work out.
func (a *Automaton) AppendKeptArrows(arrows []Arrow, k Kernel) []Arrow {
	if kept, known := a.arrows.get(k.Place()); known && k == k.Plain() {
		a.Calculator.StepInside(len(kept))
		return append(arrows, kept...)
	}
	first := len(arrows)
	arrows = a.AppendArrows(arrows, k)
	if _, isPlain := a.plainState(k); !isPlain && k == k.Plain() {
		a.arrows.set(k.Place(), arrows[first:])
	}
	return arrows
}

func areLoops(steps []step) bool {
	return !slices.ContainsFunc(steps, func(s step) bool { return !s.isLoop })
}

// plainState returns the state of a kernel that stands for just one.
func (a *Automaton) plainState(k Kernel) (_ models.StateID, isPlain bool) {
	states := a.statesOf(k)
	return states[0], len(states) == 1 && k == k.Plain() && !a.hasTau(states[0])
}

// appendPlain appends the arrows of such a kernel. That is the commonest case by far, and needs no sets of states at
// all. It gives up and reports false if an action may lead to several.
func (a *Automaton) appendPlain(arrows []Arrow, k Kernel, state models.StateID) (_ []Arrow, ok bool) {
	a.spareTransitions = append(a.spareTransitions[:0], a.Passing(state)...) // since alone may ask for others
	first := len(arrows)
	latest := Tau
	for _, t := range a.spareTransitions {
		if t.Guard != bdd.All && !a.Calculator.Possible(t.Guard) {
			continue
		}
		to := k
		if t.To != state {
			to = a.alone(t.Action, t.To)
		}
		if to == None || t.Action <= latest {
			return arrows[:first], false
		}
		arrows = append(arrows, Arrow{t.Action, Branch{to, t.Guard}})
		latest = t.Action
	}
	return arrows, true
}

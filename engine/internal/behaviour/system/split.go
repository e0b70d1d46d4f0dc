package system

import (
	"cmp"
	"math/bits"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A cell is the targets that some products have.
type cell struct {
	states []models.StateID
	guard  bdd.Set
}

// alone returns the kernel of a state that is the only target of an action, or None if that depends on the product.
func (a *Automaton) alone(action Action, state models.StateID) Kernel {
	switch {
	case !a.hasTau(state):
		return a.kernel(state)
	case action == Delta && !a.merged:
		return a.kernel(state) | quiet
	case a.cycleOf(state) == nil:
		return a.kernel(state)
	}
	return None
}

// split divides the products by the kernel of the targets of an action that they have, and appends the branches.
// It makes more than one only where successors really differ. It uses the targets up.
func (a *Automaton) split(branches []Branch, action Action, targets []guarded) []Branch {
	afterDelta := action == Delta && !a.merged
	if afterDelta {
		targets = a.byState(targets) // a quiescent state has no tau
	} else {
		targets = a.generators(targets)
	}
	add := func(states []models.StateID, guard bdd.Set) {
		to := a.kernel(states...)
		if afterDelta && slices.ContainsFunc(states, a.hasTau) {
			to |= quiet
		}
		branches = append(branches, Branch{to, guard})
	}
	if states, ok := a.commonStates(targets); ok {
		add(states, bdd.All)
		return branches
	}
	if len(targets) > fewTargets {
		cells, _ := partition(a.Calculator, targets)
		for _, c := range cells {
			add(c.states, c.guard)
		}
		return branches
	}
	for _, c := range a.refine(targets) {
		a.stateList = a.stateList[:0]
		for rest := c.targets; rest != 0; rest &= rest - 1 {
			a.stateList = append(a.stateList, targets[bits.TrailingZeros8(rest)].state)
		}
		if c.targets != 0 {
			add(a.stateList, c.guard)
		}
	}
	return branches
}

// commonStates returns the states of the targets, if every product has the same ones, and has any. They are valid until
// the next call.
func (a *Automaton) commonStates(targets []guarded) (states []models.StateID, ok bool) {
	a.stateList = a.stateList[:0]
	for _, t := range targets {
		if t.guard == bdd.All {
			a.stateList = append(a.stateList, t.state)
		} else if t.guard != bdd.Empty {
			return nil, false
		}
	}
	return a.stateList, len(a.stateList) > 0
}

// A smallCell is a cell of a few targets, with a bit for each.
type smallCell struct {
	targets uint8
	guard   bdd.Set
}

const fewTargets = 8

// refine returns the cells of a few targets, among them any that has none. It cuts all the products in two by each
// target in turn. The cells are valid until the next call.
func (a *Automaton) refine(targets []guarded) []smallCell {
	c := a.Calculator
	cells := append(a.cellList[:0], smallCell{guard: bdd.All})
	for bit, t := range targets {
		if t.guard == bdd.Empty {
			continue
		}
		for i := range cells {
			inside := c.And(cells[i].guard, t.guard)
			if inside != cells[i].guard {
				if !c.Possible(inside) {
					continue
				}
				if outside := c.Without(cells[i].guard, t.guard); c.Possible(outside) {
					cells = append(cells, smallCell{cells[i].targets, outside})
				}
			}
			cells[i] = smallCell{cells[i].targets | 1<<bit, inside}
		}
	}
	a.cellList = cells
	return cells
}

// partition returns the cells of many targets, and the products that have any. It goes by halves,
// which mostly share no product.
func partition(s *sets.Calculator, targets []guarded) (cells []cell, covered bdd.Set) {
	add := func(guard bdd.Set, states ...models.StateID) {
		s.StepInside(1 + len(states))
		if s.Possible(guard) {
			cells = append(cells, cell{states, guard})
		}
	}
	if len(targets) < 2 {
		for _, t := range targets {
			add(t.guard, t.state)
			covered = t.guard
		}
		return cells, covered
	}
	left, inLeft := partition(s, targets[:len(targets)/2])
	right, inRight := partition(s, targets[len(targets)/2:])
	if !s.Possible(s.And(inLeft, inRight)) {
		return append(left, right...), s.Or(inLeft, inRight)
	}
	for _, l := range left {
		for _, r := range right {
			if both := s.And(l.guard, r.guard); both != bdd.Empty {
				add(both, slices.Concat(l.states, r.states)...)
			}
		}
		add(s.Without(l.guard, inRight), l.states...)
	}
	for _, r := range right {
		add(s.Without(r.guard, inLeft), r.states...)
	}
	return cells, s.Or(inLeft, inRight)
}

// byState puts the targets in the order of their states, each state once. It does so in place.
func (a *Automaton) byState(targets []guarded) []guarded {
	sortByState(targets)
	merged := targets[:0]
	for len(targets) > 0 {
		next, end := targets[0], 1
		for end < len(targets) && targets[end].state == next.state {
			end++
		}
		if end > 1 {
			next.guard = a.anyOf(targets[:end])
		}
		merged = append(merged, next)
		targets = targets[end:]
	}
	return merged
}

func sortByState(list []guarded) {
	if len(list) > shortList {
		slices.SortFunc(list, func(a, b guarded) int { return cmp.Compare(a.state, b.state) })
		return
	}
	for i, next := range list {
		for ; i > 0 && list[i-1].state > next.state; i-- {
			list[i] = list[i-1]
		}
		list[i] = next
	}
}

// Pairs calls visit for each two branches, one from each list, with the products that are in both.
// No valid product may be in two branches of one list.
func Pairs(s *sets.Space, left, right []Branch, visit func(l, r Kernel, both bdd.Set)) {
	// Where two systems agree, a branch meets just the one with the same guard. Among a few branches
	// that is not worth a map.
	const few = 4
	var same map[bdd.Set]Kernel
	if len(left) > few && len(right) > few {
		same = make(map[bdd.Set]Kernel, len(right))
		for _, r := range right {
			same[r.Guard] = r.To
		}
	}
	for _, l := range left {
		if only, ok := same[l.Guard]; ok {
			visit(l.To, only, l.Guard)
			continue
		}
		for _, r := range right {
			if both := s.And(l.Guard, r.Guard); s.Possible(both) {
				visit(l.To, r.To, both)
			}
		}
	}
}

package system

import (
	"cmp"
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
	add := func(c cell) {
		to := a.kernel(c.states...)
		if afterDelta && slices.ContainsFunc(c.states, a.hasTau) {
			to |= quiet
		}
		branches = append(branches, Branch{to, c.guard})
	}
	targets = slices.DeleteFunc(targets, func(t guarded) bool { return !a.Calculator.Possible(t.guard) })
	if only, ok := a.onlyCell(targets); ok {
		add(only)
		return branches
	}
	cells, _ := partition(a.Calculator, targets)
	for _, c := range cells {
		add(c)
	}
	return branches
}

// onlyCell returns the cell of targets that all have the same guard. It is valid until the next call.
func (a *Automaton) onlyCell(targets []guarded) (cell, bool) {
	if len(targets) == 0 {
		return cell{}, false
	}
	a.stateList = a.stateList[:0]
	for _, t := range targets {
		if t.guard != targets[0].guard {
			return cell{}, false
		}
		a.stateList = append(a.stateList, t.state)
	}
	return cell{a.stateList, targets[0].guard}, true
}

// partition returns the cells of the targets, and the products that have any. It goes by halves,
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
	slices.SortStableFunc(targets, func(a, b guarded) int { return cmp.Compare(a.state, b.state) })
	merged := targets[:0]
	for len(targets) > 0 {
		end := 1
		for end < len(targets) && targets[end].state == targets[0].state {
			end++
		}
		merged = append(merged, guarded{targets[0].state, a.anyOf(targets[:end])})
		targets = targets[end:]
	}
	return merged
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

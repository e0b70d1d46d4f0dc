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

// split divides the products by the kernel of the targets of an action that they have. It makes more
// than one branch only where successors really differ.
func (a *Automaton) split(action Action, targets []guarded) []Branch {
	afterDelta := action == Delta && !a.merged
	if afterDelta {
		targets = byState(a.Space, targets) // a quiescent state has no tau
	} else {
		targets = a.generators(targets)
	}
	cells, _ := partition(a.Space, targets)
	branches := make([]Branch, len(cells))
	for i, c := range cells {
		branches[i] = Branch{a.kernel(c.states...), c.guard}
		if afterDelta && slices.ContainsFunc(c.states, a.hasTau) {
			branches[i].To |= quiet
		}
	}
	return branches
}

// partition returns the cells of the targets, and the products that have any. It goes by halves,
// which mostly share no product.
func partition(s *sets.Space, targets []guarded) (cells []cell, covered bdd.Set) {
	add := func(guard bdd.Set, states ...models.StateID) {
		s.Poll()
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

// byState returns the targets in the order of their states, each state once.
func byState(s *sets.Space, targets []guarded) []guarded {
	if len(targets) < 2 {
		return targets
	}
	targets = slices.Clone(targets)
	slices.SortStableFunc(targets, func(a, b guarded) int { return cmp.Compare(a.state, b.state) })
	var merged []guarded
	var guards []bdd.Set
	for i, t := range targets {
		guards = append(guards, t.guard)
		if i+1 == len(targets) || targets[i+1].state != t.state {
			merged = append(merged, guarded{t.state, s.Union(guards...)})
			guards = guards[:0]
		}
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

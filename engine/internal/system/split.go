package system

import (
	"cmp"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/space"
	"spinal/models"
)

// split divides the products by the kernel of the targets of an action that they have. It makes more than one
// branch only where successors really differ.
func (a *Automaton) split(action Action, targets []guarded) []Branch {
	type cell struct {
		states []models.StateID
		guard  bdd.Set
	}
	var cells []cell
	s, covered := a.Space, bdd.Empty
	afterDelta := action == Delta && !a.merged
	if afterDelta {
		targets = byState(s, targets) // a quiescent state has no tau
	} else {
		targets = a.generators(targets)
	}
	for _, t := range targets {
		if s.Possible(s.And(covered, t.guard)) {
			for i, c := range cells {
				s.Poll()
				inside := s.And(c.guard, t.guard)
				if !s.Possible(inside) {
					continue
				}
				if outside := s.Without(c.guard, t.guard); s.Possible(outside) {
					cells, c.guard = append(cells, cell{slices.Clone(c.states), outside}), inside
				}
				cells[i] = cell{append(c.states, t.state), c.guard}
			}
			t.guard = s.Without(t.guard, covered)
		}
		if s.Possible(t.guard) {
			cells, covered = append(cells, cell{[]models.StateID{t.state}, t.guard}), s.Or(covered, t.guard)
		}
	}
	branches := make([]Branch, len(cells))
	for i, c := range cells {
		branches[i] = Branch{a.kernel(c.states), c.guard}
		if afterDelta && slices.ContainsFunc(c.states, a.hasTau) {
			branches[i].To |= quiet
		}
	}
	return branches
}

// byState returns the targets in the order of their states, each state once.
func byState(s *space.Space, targets []guarded) []guarded {
	if len(targets) < 2 {
		return targets
	}
	targets = slices.Clone(targets)
	slices.SortStableFunc(targets, func(a, b guarded) int { return cmp.Compare(a.state, b.state) })
	var merged []guarded
	var guards []bdd.Set
	for i, t := range targets {
		if guards = append(guards, t.guard); i+1 == len(targets) || targets[i+1].state != t.state {
			merged, guards = append(merged, guarded{t.state, s.Union(guards...)}), guards[:0]
		}
	}
	return merged
}

// Pairs calls visit for each two branches, one from each list, with the products that are in both.
// No valid product may be in two branches of one list.
func Pairs(s *space.Space, left, right []Branch, visit func(l, r Kernel, both bdd.Set)) {
	const few = 4
	var same map[bdd.Set]Kernel // where two systems agree, a branch has a twin and meets no other
	if len(left) > few && len(right) > few {
		same = make(map[bdd.Set]Kernel, len(right))
		for _, r := range right {
			same[r.Guard] = r.To
		}
	}
	for _, l := range left {
		if twin, ok := same[l.Guard]; ok {
			visit(l.To, twin, l.Guard)
			continue
		}
		for _, r := range right {
			if both := s.And(l.Guard, r.Guard); s.Possible(both) {
				visit(l.To, r.To, both)
			}
		}
	}
}

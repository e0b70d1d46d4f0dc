package analysis

import (
	"slices"

	"spinal/models"
	"spinal/sat"
)

// In a large alternative group each question to the solver costs as much as the group is large, so
// asking about every feature would be quadratic. But most of a tree needs no solver.
//
// A feature is constrained if it is the root, or a constraint mentions it or a feature below it.
// Otherwise it is free, and only its group ties its subtree to the rest of the model. A free feature
// is viable if its subtree has a valid selection with it. The viable members of one group can take
// each other's place in any product, so one representative answers for them all. What lies below
// them follows from the bounds of the groups alone.

// A tree says what the structure of a feature model settles.
type tree struct {
	groups      []*models.Group // each after the one that has its parent
	constrained []bool          // by feature
	viable      []bool          // by feature; false for a constrained one
}

// tree returns the structure of the model. It reports false unless the groups make a tree.
func (e *Encoding) tree() (*tree, bool) {
	groups, ok := GroupsFromRoot(e.Model)
	if !ok {
		return nil, false
	}
	t := &tree{groups: groups, constrained: e.mentioned(), viable: make([]bool, len(e.Model.Features))}
	t.constrained[root] = true
	for f, constrained := range t.constrained {
		t.viable[f] = !constrained
	}
	for _, g := range slices.Backward(groups) {
		if slices.ContainsFunc(g.Members, func(f models.FeatureID) bool { return t.constrained[f] }) {
			t.constrained[g.Parent] = true
			t.viable[g.Parent] = false
		}
		if least, most := g.Bounds(); least > min(most, t.countViable(g)) {
			t.viable[g.Parent] = false
		}
	}
	return t, true
}

// root is the first feature of a model with a tree.
const root models.FeatureID = 0

// GroupsFromRoot returns the groups, each after the one that has its parent. It reports false unless
// every feature but the root is in exactly one of them.
func GroupsFromRoot(m *models.FeatureModel) ([]*models.Group, bool) {
	if !m.Tree || len(m.Features) == 0 {
		return nil, false
	}
	below := make([][]*models.Group, len(m.Features))
	for i := range m.Groups {
		g := &m.Groups[i]
		below[g.Parent] = append(below[g.Parent], g)
	}
	reached := make([]bool, len(m.Features))
	reached[root] = true
	groups := append(make([]*models.Group, 0, len(m.Groups)), below[root]...)
	for next := 0; next < len(groups); next++ {
		for _, member := range groups[next].Members {
			if reached[member] {
				return nil, false
			}
			reached[member] = true
			groups = append(groups, below[member]...)
		}
	}
	return groups, !slices.Contains(reached, false)
}

// mentioned tells, by feature, whether a constraint or a clause mentions it.
func (e *Encoding) mentioned() []bool {
	mentioned := make([]bool, len(e.Model.Features))
	for _, c := range slices.Concat(e.Model.Constraints, e.given) {
		for leaf := range c.Formula.Leaves() {
			f, _ := e.Model.Lookup(leaf.Feature) // it has been encoded, so it is known
			mentioned[f] = true
		}
	}
	for _, l := range e.Model.Clauses.Literals {
		if l != 0 {
			mentioned[max(l, -l)-1] = true
		}
	}
	return mentioned
}

func (t *tree) countViable(g *models.Group) int {
	n := 0
	for _, member := range g.Members {
		if t.viable[member] {
			n++
		}
	}
	return n
}

// reduce tells, by feature, which ones the solver must be asked about: the constrained ones, and the
// first viable member of each of their groups. It also returns clauses that give the same answers
// about those for less work, because all the viable members that a group can spare are off in them.
func (t *tree) reduce(clauses *sat.CNF) (reduced *sat.CNF, asked []bool) {
	reduced = &sat.CNF{Vars: clauses.Vars}
	asked = slices.Clone(t.constrained)
	for _, g := range t.groups {
		if !t.constrained[g.Parent] {
			continue
		}
		// With one more than the group needs, the representative can still be left out.
		least, _ := g.Bounds()
		needed := max(least, 0) + 1
		seen := 0
		for _, member := range g.Members {
			if !t.viable[member] {
				continue
			}
			seen++
			asked[member] = seen == 1
			if seen > needed {
				reduced.Add(Selected(member).Not())
			}
		}
	}
	if reduced.Len() == 0 {
		return clauses, asked
	}
	// The units come first, so that a solver never stores the clauses that they satisfy.
	reduced.Grow(clauses.Len(), clauses.Size())
	for clause := range clauses.Clauses() {
		reduced.Add(clause...)
	}
	return reduced, asked
}

// complete fills in the variability of the features that were not asked about, from those that were.
func (t *tree) complete(all []Variability) {
	for _, g := range t.groups {
		viable := t.viableMember(g, all)
		for _, member := range g.Members {
			switch {
			case t.constrained[member]:
			case t.viable[member]:
				all[member] = viable
			default:
				all[member] = Variability{Off: true}
			}
		}
	}
}

// viableMember returns the variability of each viable member of g. That of its parent must be known,
// and if the parent is constrained, that of its representative.
func (t *tree) viableMember(g *models.Group, all []Variability) Variability {
	first := slices.IndexFunc(g.Members, func(f models.FeatureID) bool { return t.viable[f] })
	if first < 0 {
		return Variability{}
	}
	if t.constrained[g.Parent] {
		return all[g.Members[first]]
	}
	parent := all[g.Parent]
	least, most := g.Bounds()
	spare := t.countViable(g) > least
	v := Variability{On: parent.On && most > 0, Off: parent.Off || spare}
	if g.LooksOptional() && !spare {
		v.Forced = true
		v.Parent = g.Parent
	}
	return v
}

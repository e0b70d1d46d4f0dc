package featureide

// FeatureIDE gives a feature either mandatory and optional children, or one or-group, or one alternative
// group. This file fits any model into that: the members of any other group become optional children,
// and rules state its bounds.

import (
	"slices"
	"strconv"

	"spinal/internal/cnf"
	"spinal/models"
	"spinal/models/internal/build"
)

// maxSubsets is how many clauses may state one bound of a group, one for each subset of its members.
// Beyond that, auxiliary features count the members.
const maxSubsets = 1000

// A tree is a feature model as FeatureIDE can hold it, without the model's own constraints and clauses.
type tree struct {
	model      *models.FeatureModel
	names      build.Renamer
	warn       build.Warner
	root       *node
	nodes      []*node // by feature
	groupRules []expression
	hasSums    bool
	// auxiliaries counts the features that were added to count the members of large groups, and to add up attributes.
	auxiliaries int
}

type node struct {
	name      string // escaped
	abstract  bool
	mandatory bool
	// auxiliary marks a feature that the model lacks, and whose value the others determine.
	auxiliary bool
	// kind is OrGroup or Alternative if the children are one such group, and else Optional.
	kind     models.GroupKind
	children []*node

	attributes []models.Attribute
}

func (n *node) tag() string {
	switch {
	case len(n.children) == 0:
		return "feature"
	case n.kind == models.OrGroup:
		return "or"
	case n.kind == models.Alternative:
		return "alt"
	}
	return "and"
}

func newTree(m *models.FeatureModel, warn build.Warner) *tree {
	t := &tree{model: m, names: build.Renamer{Model: m, Warn: warn}, warn: warn}
	t.hasSums = slices.ContainsFunc(m.Constraints, hasSum)
	for id, f := range m.Features {
		t.nodes = append(t.nodes, &node{
			name:       escape(t.names.Spell(f, spellable(f.Name))),
			abstract:   f.Abstract,
			attributes: m.AttributesOf(models.FeatureID(id)),
		})
	}
	if m.Tree {
		t.root = t.nodes[0]
		t.placeGroups()
	} else {
		t.root = &node{name: escape(t.names.Fresh("Root")), abstract: true, children: slices.Clone(t.nodes)}
		t.stateGroups()
	}
	t.root.mandatory = true
	return t
}

// placeGroups puts the members of each group below its parent.
func (t *tree) placeGroups() {
	groupsOf := make([]int, len(t.nodes))
	for _, g := range t.model.Groups {
		groupsOf[g.Parent]++
	}
	for _, g := range t.model.Groups {
		parent := t.nodes[g.Parent]
		members := t.members(g)
		parent.children = append(parent.children, members...)
		least, most := g.Bounds()
		isOnly := groupsOf[g.Parent] == 1 && (parent != t.root || !t.hasSums) // whose auxiliaries are below the root
		switch n := len(members); {
		case least == n && most == n:
			for _, member := range members {
				member.mandatory = true
			}
		case isOnly && least == 1 && most == 1 && n > 1:
			parent.kind = models.Alternative
		case isOnly && least == 1 && most == n:
			parent.kind = models.OrGroup
		default:
			t.stateBounds(g)
		}
	}
}

// stateGroups says all that the groups of a model without a tree mean in rules.
func (t *tree) stateGroups() {
	for _, g := range t.model.Groups {
		for _, member := range t.members(g) {
			t.groupRules = append(t.groupRules, apply("imp", variable(member), variable(t.nodes[g.Parent])))
		}
		t.stateBounds(g)
	}
}

func (t *tree) members(g models.Group) []*node {
	members := make([]*node, len(g.Members))
	for i, id := range g.Members {
		members[i] = t.nodes[id]
	}
	return members
}

// stateBounds adds rules for the number of members of a group. Each member must imply the parent already.
func (t *tree) stateBounds(g models.Group) {
	var on, off []expression
	for _, member := range t.members(g) {
		on = append(on, variable(member))
		off = append(off, apply("not", variable(member)))
	}
	parent := variable(t.nodes[g.Parent])
	n := len(g.Members)
	least, most := g.Bounds()
	if least > min(most, n) {
		t.groupRules = append(t.groupRules, apply("not", parent))
		return
	}
	// At least k of n are on if any n-k+1 hold one that is on, and at most k if any k+1 hold one that is off.
	if !hasFewSubsets(n, n-least+1) || most != 1 && !hasFewSubsets(n, most+1) {
		t.countMembers(g)
		return
	}
	forSubsets(on, n-least+1, func(subset []expression) {
		t.groupRules = append(t.groupRules, apply("imp", parent, t.disjunction(subset)))
	})
	if most == 1 && n > 1 {
		t.stateAtMostOne(on)
		return
	}
	forSubsets(off, most+1, func(subset []expression) {
		t.groupRules = append(t.groupRules, t.disjunction(subset))
	})
}

// stateAtMostOne adds rules that no two of the members are on: not one in each half, and so on within the halves.
// For a, b, c and d these are a => !b, c => !d and a | b => !(c | d). They name a member about log n times,
// where a rule for each pair would name it n times.
func (t *tree) stateAtMostOne(members []expression) {
	if len(members) < 2 {
		return
	}
	left, right := members[:len(members)/2], members[len(members)/2:]
	t.stateAtMostOne(left)
	t.stateAtMostOne(right)
	t.groupRules = append(t.groupRules, apply("imp", t.disjunction(left), apply("not", t.disjunction(right))))
}

// hasFewSubsets reports whether n things have at most maxSubsets subsets of the given size.
func hasFewSubsets(n, size int) bool {
	subsets := 1
	for i := range min(size, n-size) {
		subsets = subsets * (n - i) / (i + 1)
		if subsets > maxSubsets {
			return false
		}
	}
	return true
}

// forSubsets calls visit with each subset of the given size, which visit may keep.
func forSubsets(all []expression, size int, visit func([]expression)) {
	var chosen []expression
	var extend func(rest []expression)
	extend = func(rest []expression) {
		missing := size - len(chosen)
		if missing == 0 || missing == len(rest) {
			visit(slices.Concat(chosen, rest[:missing]))
			return
		}
		for i := 0; i+missing <= len(rest); i++ {
			chosen = append(chosen, rest[i])
			extend(rest[i+1:])
			chosen = chosen[:len(chosen)-1]
		}
	}
	extend(all)
}

// countMembers states the bounds of a large group by the clauses of [cnf.Encode]. Their auxiliary variables
// become optional children of the parent. Each is fully defined, but may be true without the parent, so
// its feature stands for "the parent and the variable", and the clauses apply only with the parent.
func (t *tree) countMembers(g models.Group) {
	parent := t.nodes[g.Parent]
	parentName := t.model.Features[g.Parent].Name
	nodes := append([]*node{parent}, t.members(g)...) // by variable, from 1
	alone := &models.FeatureModel{Features: make([]models.Feature, len(nodes))}
	g.Parent = 0
	g.Members = nil
	for id := 1; id < len(nodes); id++ {
		g.Members = append(g.Members, models.FeatureID(id))
	}
	alone.Groups = []models.Group{g}

	var clauses [][]int32
	// Only a constraint can make Encode fail.
	vars, _ := cnf.Encode(alone, func(rule cnf.Rule, clause []int32) {
		if rule.Kind != cnf.Parent {
			clauses = append(clauses, slices.Clone(clause))
		}
	})
	if added := vars - len(nodes); added > 0 {
		t.warn.Warnf(g.Position, "FeatureIDE has no form for the bounds of this group of %s, so %d hidden features "+
			"aux_N are added to count its members; the number of products stays the same",
			models.Quote(parentName), added)
	}
	for len(nodes) < vars {
		nodes = append(nodes, t.addAuxiliary(parent))
	}
	for _, clause := range clauses {
		holds := t.clause(clause, func(variable int32) *node { return nodes[variable-1] })
		t.groupRules = append(t.groupRules, apply("imp", variable(parent), holds))
	}
}

// addAuxiliary adds a feature that no product has without the parent.
func (t *tree) addAuxiliary(parent *node) *node {
	n := t.newAuxiliary()
	if t.model.Tree {
		parent.children = append(parent.children, n)
	} else {
		t.root.children = append(t.root.children, n)
		t.groupRules = append(t.groupRules, apply("imp", variable(n), variable(parent)))
	}
	return n
}

func (t *tree) newAuxiliary() *node {
	t.auxiliaries++
	name := t.names.Fresh(models.FeatureName("aux_" + strconv.Itoa(t.auxiliaries)))
	return &node{name: escape(name), abstract: true, auxiliary: true}
}

// Package written answers questions about the written transitions of a network: which are dead or false
// optional, where products get stuck, and which are new beyond a tested product.
//
// Every answer is that of the flat form. Each is looked for in the smallest part that settles it.
package written

import (
	"cmp"
	"fmt"
	"slices"

	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// Shortcuts is a set of ways to avoid exploring the whole. None of them changes a set of products.
type Shortcuts uint8

// The shortcuts.
const (
	// Cones asks about a component in its cone.
	Cones Shortcuts = 1 << iota
	// Groups explores independent groups of components one by one.
	Groups
	// Bounds rules things out by looking at one component for all values of the variables.
	Bounds
	// EarlyStop leaves an exploration unfinished once its question is settled.
	EarlyStop

	AllShortcuts = Cones | Groups | Bounds | EarlyStop
)

// An analysis is what the questions about one network have in common.
type analysis struct {
	*reduce.Model
	space   *sets.Space
	allowed Shortcuts
	effort  Effort
}

func newAnalysis(m *reduce.Model, allowed Shortcuts) analysis {
	return analysis{Model: m, space: m.Space, allowed: allowed}
}

// take reports whether a shortcut that would save something is allowed, and notes that it is taken.
func (a *analysis) take(shortcut Shortcuts) bool {
	a.effort.Taken |= a.allowed & shortcut
	return a.allowed&shortcut != 0
}

// A region is the components and variables of a cone, in ascending order.
type region struct {
	components []network.ComponentID
	variables  []network.VariableID
}

func (r region) key() string { return fmt.Sprint(r.components, r.variables) }

func (r region) size() int { return len(r.components) + len(r.variables) }

func (r region) has(c network.ComponentID) bool {
	_, found := slices.BinarySearch(r.components, c)
	return found
}

// region returns the least that has the given components and variables.
func (a *analysis) region(components []network.ComponentID, variables []network.VariableID) region {
	var r region
	r.components, r.variables = a.Influences(components, variables)
	slices.Sort(r.components)
	slices.Sort(r.variables)
	return r
}

// An Effort says how an answer was come by.
type Effort struct {
	// Taken has the shortcuts that saved something.
	Taken Shortcuts
	// Explorations counts the parts that were set up to be explored.
	Explorations int
}

func (a *analysis) part(r region) *explore.Part {
	a.effort.Explorations++
	return a.Cone(r.components, r.variables)
}

func upTo[ID ~int32](end int) []ID {
	all := make([]ID, end)
	for i := range all {
		all[i] = ID(i)
	}
	return all
}

func (a *analysis) components() []network.ComponentID {
	return upTo[network.ComponentID](len(a.Components))
}

func (a *analysis) whole() region {
	return region{a.components(), upTo[network.VariableID](len(a.Variables))}
}

// cone returns the region in which to ask about a component.
func (a *analysis) cone(c network.ComponentID) region {
	a.space.Poll()
	cone := a.region([]network.ComponentID{c}, nil)
	if cone.size() < len(a.Components)+len(a.Variables) && !a.take(Cones) {
		return a.whole()
	}
	return cone
}

// A subject is a component with its cone.
type subject struct {
	component network.ComponentID
	cone      region
}

// largestFirst returns the subjects in an order in which no cone comes after one that lies inside it.
// What is found in a cone holds for all its components, so the inner ones often need no exploring.
func (a *analysis) largestFirst(components []network.ComponentID) []subject {
	subjects := make([]subject, len(components))
	for i, c := range components {
		subjects[i] = subject{c, a.cone(c)}
	}
	a.mergeObservers(subjects)
	slices.SortStableFunc(subjects, func(x, y subject) int { return cmp.Compare(y.cone.size(), x.cone.size()) })
	return subjects
}

// mergeObservers gives one cone to the stateless components that depend on just the same others. It has no
// more states than each of their own, which would all have to be explored.
func (a *analysis) mergeObservers(subjects []subject) {
	observing := map[string][]*subject{}
	for i, s := range subjects {
		if len(s.cone.components) == 1 || !a.isStateless(s.component) {
			continue
		}
		isOwn := func(c network.ComponentID) bool { return c == s.component }
		key := region{slices.DeleteFunc(slices.Clone(s.cone.components), isOwn), s.cone.variables}.key()
		observing[key] = append(observing[key], &subjects[i])
	}
	for _, observers := range observing {
		var components []network.ComponentID
		for _, s := range observers {
			components = append(components, s.component)
		}
		merged := a.region(append(components, observers[0].cone.components...), observers[0].cone.variables)
		for _, s := range observers {
			s.cone = merged
		}
	}
}

// isStateless reports whether a component has one place, and never moves together with other listeners.
func (a *analysis) isStateless(c network.ComponentID) bool {
	component := a.Components[c]
	return len(component.States) == 1 && !slices.ContainsFunc(component.Rules, func(id network.RuleID) bool {
		actions := a.Rules[id].Actions
		return len(actions) > 1 || actions[0].Kind == models.Input && len(a.sharers(actions[0].Action)) > 1
	})
}

// groups divides the components into cones that share no component, and no variable that is assigned to.
// Given variables are kept even if nothing depends on them. The components of each tie stay together.
func (a *analysis) groups(variables []network.VariableID, ties [][]network.ComponentID) []region {
	kept := a.region(a.components(), variables)
	joined := newPartition(len(a.Components) + len(a.Variables))
	for _, tie := range ties {
		for _, c := range tie {
			joined.join(int(c), int(tie[0]))
		}
	}
	for stem, senders := range a.Senders {
		if listeners := a.Listeners[stem]; len(listeners) > 0 {
			for _, c := range slices.Concat(senders, listeners) {
				joined.join(int(c), int(senders[0]))
			}
		}
	}
	a.joinUsers(joined, kept.variables)

	var groups []region
	index := map[int]int{}
	for _, c := range kept.components {
		root := joined.find(int(c))
		if _, known := index[root]; !known {
			index[root] = len(groups)
			groups = append(groups, region{})
		}
		groups[index[root]].components = append(groups[index[root]].components, c)
	}
	if len(groups) > 1 && !a.take(Groups) {
		return []region{kept}
	}
	for _, v := range kept.variables {
		if i, isAssigned := index[joined.find(len(a.Components)+int(v))]; isAssigned {
			groups[i].variables = append(groups[i].variables, v)
		}
	}
	for i, g := range groups {
		groups[i] = a.region(g.components, g.variables)
	}
	return groups
}

// joinUsers joins each of the kept variables that is assigned to with the components that use it.
func (a *analysis) joinUsers(joined partition, kept []network.VariableID) {
	changing := make([]bool, len(a.Variables))
	for _, rule := range a.Rules {
		for _, assignment := range rule.Assignments {
			_, changing[assignment.Variable] = slices.BinarySearch(kept, assignment.Variable)
		}
	}
	for _, rule := range a.Rules {
		use := func(e *network.Expression) {
			if e.Op == network.OpVariable && changing[e.Variable] {
				joined.join(int(rule.Component), len(a.Components)+int(e.Variable))
			}
		}
		rule.Guard.Walk(use)
		for _, action := range rule.Actions {
			for _, argument := range action.Arguments {
				argument.Walk(use)
			}
		}
		for _, assignment := range rule.Assignments {
			if changing[assignment.Variable] {
				joined.join(int(rule.Component), len(a.Components)+int(assignment.Variable))
				assignment.Value.Walk(use)
			}
		}
	}
}

// sharers returns the components that have an action, arguments aside, as the same kind.
func (a *analysis) sharers(action models.Action) []network.ComponentID {
	if action.Kind == models.Input {
		return a.Listeners[network.Stem(action.Name)]
	}
	return a.Senders[network.Stem(action.Name)]
}

// A partition is a union-find structure: each element has its parent, and a root has itself.
type partition []int

func newPartition(size int) partition {
	p := make(partition, size)
	for i := range p {
		p[i] = i
	}
	return p
}

func (p partition) find(i int) int {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

func (p partition) join(i, j int) { p[p.find(i)] = p.find(j) }

// featuresOf returns the formulas in a rule's own guard that mention features.
func featuresOf(rule network.Rule) []*models.Formula {
	var formulas []*models.Formula
	rule.Guard.Walk(func(e *network.Expression) {
		if e.Op != network.OpFeatures {
			return
		}
		for range e.Features.Leaves() {
			formulas = append(formulas, e.Features)
			break
		}
	})
	return formulas
}

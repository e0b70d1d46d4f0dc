// Package reach finds out which products reach what in a network. Each question is put to the smallest region
// of the network that settles it, and the answer is that of the flat form.
package reach

import (
	"cmp"
	"fmt"
	"slices"

	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reduce"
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

// An Analysis is what the questions about one network have in common.
type Analysis struct {
	*reduce.Model
	Allowed Shortcuts
	Effort  Effort
}

// NewAnalysis returns an analysis that may take the allowed shortcuts.
func NewAnalysis(m *reduce.Model, allowed Shortcuts) Analysis {
	return Analysis{Model: m, Allowed: allowed}
}

// Take reports whether a shortcut that would save something is allowed, and notes that it is taken.
func (a *Analysis) Take(shortcut Shortcuts) bool {
	a.Effort.Taken |= a.Allowed & shortcut
	return a.Allowed&shortcut != 0
}

// A Region is the components and variables of a cone, in ascending order.
type Region struct {
	Components []network.ComponentID
	Variables  []network.VariableID
}

// Key is the same for equal regions, and only for those.
func (r Region) Key() string { return fmt.Sprint(r.Components, r.Variables) }

// Size counts the components and variables.
func (r Region) Size() int { return len(r.Components) + len(r.Variables) }

// Has reports whether a component is inside.
func (r Region) Has(c network.ComponentID) bool {
	_, found := slices.BinarySearch(r.Components, c)
	return found
}

// Around returns the least that has the given components and variables.
func (a *Analysis) Around(components []network.ComponentID, variables []network.VariableID) Region {
	var r Region
	r.Components, r.Variables = a.Influences(components, variables)
	slices.Sort(r.Components)
	slices.Sort(r.Variables)
	return r
}

// An Effort says how an answer was come by.
type Effort struct {
	// Taken has the shortcuts that saved something.
	Taken Shortcuts
	// Explorations counts the parts that were set up to be explored.
	Explorations int
}

// Part returns a region, ready to be explored.
func (a *Analysis) Part(r Region) *explore.Part {
	a.Effort.Explorations++
	return a.Cone(r.Components, r.Variables)
}

func upTo[ID ~int32](end int) []ID {
	all := make([]ID, end)
	for i := range all {
		all[i] = ID(i)
	}
	return all
}

// AllComponents returns them in order.
func (a *Analysis) AllComponents() []network.ComponentID {
	return upTo[network.ComponentID](len(a.Components))
}

// WholeRegion returns the region that has everything.
func (a *Analysis) WholeRegion() Region {
	return Region{a.AllComponents(), upTo[network.VariableID](len(a.Variables))}
}

// cone returns the region in which to ask about a component.
func (a *Analysis) cone(c network.ComponentID) Region {
	a.Space.Poll()
	cone := a.Around([]network.ComponentID{c}, nil)
	if cone.Size() < len(a.Components)+len(a.Variables) && !a.Take(Cones) {
		return a.WholeRegion()
	}
	return cone
}

// A Cone is the region in which to ask about a component.
type Cone struct {
	Component network.ComponentID
	Region    Region
}

// LargestFirst returns the cones in an order in which no cone comes after one that lies inside it.
// What is found in a cone holds for all its components, so the inner ones often need no exploring.
func (a *Analysis) LargestFirst(components []network.ComponentID) []Cone {
	cones := make([]Cone, len(components))
	for i, c := range components {
		cones[i] = Cone{c, a.cone(c)}
	}
	a.mergeObservers(cones)
	slices.SortStableFunc(cones, func(x, y Cone) int { return cmp.Compare(y.Region.Size(), x.Region.Size()) })
	return cones
}

// mergeObservers gives one cone to the stateless components that depend on just the same others. It has no
// more states than each of their own, which would all have to be explored.
func (a *Analysis) mergeObservers(cones []Cone) {
	observing := map[string][]*Cone{}
	for i, s := range cones {
		if len(s.Region.Components) == 1 || !a.isStateless(s.Component) {
			continue
		}
		isOwn := func(c network.ComponentID) bool { return c == s.Component }
		key := Region{slices.DeleteFunc(slices.Clone(s.Region.Components), isOwn), s.Region.Variables}.Key()
		observing[key] = append(observing[key], &cones[i])
	}
	for _, observers := range observing {
		var components []network.ComponentID
		for _, s := range observers {
			components = append(components, s.Component)
		}
		merged := a.Around(append(components, observers[0].Region.Components...), observers[0].Region.Variables)
		for _, s := range observers {
			s.Region = merged
		}
	}
}

// isStateless reports whether a component has one place, and never moves together with other listeners.
func (a *Analysis) isStateless(c network.ComponentID) bool {
	component := a.Components[c]
	return len(component.States) == 1 && !slices.ContainsFunc(component.Rules, func(id network.RuleID) bool {
		actions := a.Rules[id].Actions
		return len(actions) > 1 || actions[0].Kind == models.Input && len(a.Sharers(actions[0].Action)) > 1
	})
}

// Groups divides the components into cones that share no component, and no variable that is assigned to.
// Given variables are kept even if nothing depends on them. The components of each tie stay together.
func (a *Analysis) Groups(variables []network.VariableID, ties [][]network.ComponentID) []Region {
	kept := a.Around(a.AllComponents(), variables)
	joined := graph.NewPartition(len(a.Components) + len(a.Variables))
	for _, tie := range ties {
		for _, c := range tie {
			joined.Join(int(c), int(tie[0]))
		}
	}
	for stem, senders := range a.Senders {
		if listeners := a.Listeners[stem]; len(listeners) > 0 {
			for _, c := range slices.Concat(senders, listeners) {
				joined.Join(int(c), int(senders[0]))
			}
		}
	}
	a.joinUsers(joined, kept.Variables)

	var groups []Region
	index := map[int]int{}
	for _, c := range kept.Components {
		root := joined.Find(int(c))
		if _, known := index[root]; !known {
			index[root] = len(groups)
			groups = append(groups, Region{})
		}
		groups[index[root]].Components = append(groups[index[root]].Components, c)
	}
	if len(groups) > 1 && !a.Take(Groups) {
		return []Region{kept}
	}
	for _, v := range kept.Variables {
		if i, isAssigned := index[joined.Find(len(a.Components)+int(v))]; isAssigned {
			groups[i].Variables = append(groups[i].Variables, v)
		}
	}
	for i, g := range groups {
		groups[i] = a.Around(g.Components, g.Variables)
	}
	return groups
}

// joinUsers joins each of the kept variables that is assigned to with the components that use it.
func (a *Analysis) joinUsers(joined graph.Partition, kept []network.VariableID) {
	changing := make([]bool, len(a.Variables))
	for _, rule := range a.Rules {
		for _, assignment := range rule.Assignments {
			_, changing[assignment.Variable] = slices.BinarySearch(kept, assignment.Variable)
		}
	}
	for _, rule := range a.Rules {
		use := func(e *network.Expression) {
			if e.Op == network.OpVariable && changing[e.Variable] {
				joined.Join(int(rule.Component), len(a.Components)+int(e.Variable))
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
				joined.Join(int(rule.Component), len(a.Components)+int(assignment.Variable))
				assignment.Value.Walk(use)
			}
		}
	}
}

// Sharers returns the components that have an action, arguments aside, as the same kind.
func (a *Analysis) Sharers(action models.Action) []network.ComponentID {
	if action.Kind == models.Input {
		return a.Listeners[network.Stem(action.Name)]
	}
	return a.Senders[network.Stem(action.Name)]
}

// FeaturesOf returns the formulas in a rule's own guard that mention features.
func FeaturesOf(rule network.Rule) []*models.Formula {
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

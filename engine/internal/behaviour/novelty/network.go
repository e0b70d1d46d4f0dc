// Package novelty finds the transitions that are new: those that the tested products lack, and that other
// products can take after an old trace.
package novelty

import (
	"cmp"
	"maps"
	"slices"

	"spinal/engine/internal/behaviour/reach"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A Reason says how a rule makes a flat transition a lacking one.
type Reason uint8

// The reasons.
const (
	// Taken says that the rule takes part in it, and that the tested product does not have the rule there.
	Taken Reason = iota
	// StaysBehind says that the rule's component takes no part, while the tested product would take the rule.
	// The tested product has the output that starts the step, or all the inputs that make it.
	StaysBehind
	// Silent says that it is a delta, while the tested product has the rule as an output or a tau.
	Silent
)

// An Entry stands for all the new flat transitions that have one reason and one rule. For Silent, it stands
// for all the rules of one state.
type Entry struct {
	Reason   Reason
	Rule     network.RuleID
	Products bdd.Set
	// Trace is an old trace that leads one of the products to one of the transitions.
	Trace []system.Action
}

// InNetwork returns what is new beyond the tested products, in the order of the file.
// A product is in some entry exactly if it has a new transition in the flat form. Such a transition is
// lacking in all the tested products, and its reasons are those against each for which its trace is old.
func InNetwork(m *reduce.Model, tested []sets.Valuation, allowed reach.Shortcuts) ([]Entry, reach.Effort) {
	return inNetwork(m, tested, allowed, defaultPace)
}

func inNetwork(m *reduce.Model, tested []sets.Valuation, allowed reach.Shortcuts, p pace) ([]Entry, reach.Effort) {
	var found []Entry
	var effort reach.Effort
	places := map[entryKey]int{}
	for i, product := range tested {
		m.CheckRangesFor(product)
		f := &finder{Analysis: reach.NewAnalysis(m, allowed), tested: product, pace: p}
		f.Effort = effort
		f.alsoTested = slices.Concat(tested[:i], tested[i+1:])
		f.find()
		effort = f.Effort
		for _, each := range f.found {
			key := f.keyOf(each.Reason, each.Rule)
			if at, known := places[key]; known {
				found[at].Products = m.Space.Or(found[at].Products, each.Products)
			} else {
				places[key] = len(found)
				found = append(found, each)
			}
		}
	}
	slices.SortFunc(found, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Reason, b.Reason))
	})
	return found, effort
}

// find finds the new transitions after the traces that are old for one tested product.
func (f *finder) find() {
	f.prepare()
	var differing []network.ComponentID
	for _, c := range f.AllComponents() {
		f.done[c] = !f.mayDiffer(c) && f.Take(reach.Bounds)
		if !f.done[c] {
			differing = append(differing, c)
		}
	}
	for _, s := range f.LargestFirst(differing) {
		f.widen(s.Component,
			func() reach.Region { return s.Region },
			func() reach.Region { return f.closed(s.Region) },
			func() reach.Region { return f.regions[f.groupOf[s.Component]] })
		f.widen(s.Component, f.WholeRegion)
	}
}

type finder struct {
	reach.Analysis
	pace
	tested sets.Valuation
	// alsoTested has the other tested products, which must lack a transition too.
	alsoTested []sets.Valuation
	found      []Entry
	done       []bool // by component
	// atMost has, by component, all the products for which each of its entries may be new. It is nil until a region
	// with the component has been explored to the end.
	atMost []map[entryKey]bdd.Set
	// unfinished has the graph of each region that has been tried, or nil once that has been explored to the end.
	unfinished map[string]*oldGraph

	// regions has the groups that share no action and no variable, and groupOf the index of each component's.
	regions []reach.Region
	groupOf []int
	// eager has, for each group, its components that have an output or a tau in their initial state.
	eager [][]network.ComponentID
	// quiet has the groups that have been asked who can bring them to silence.
	quiet map[int]*oldGraph
	// quietAtFirst has the eager groups whose guards turn out to keep them silent at the start.
	quietAtFirst map[int]bool
	// looping has the components with a tau or a hidden output that leaves them where they are.
	looping []network.ComponentID
	// testedMay says, by action, whether the tested product may have it somewhere, with any arguments.
	testedMay []bool
}

func stemOf(action models.Action) models.Action {
	return models.Action{Kind: action.Kind, Name: network.Stem(action.Name)}
}

func (f *finder) has(guard bdd.Set) bool { return f.Space.Has(guard, f.tested) }

func (f *finder) prepare() {
	ties := slices.AppendSeq(slices.Collect(maps.Values(f.Listeners)), maps.Values(f.Senders))
	f.regions = f.Groups(f.WholeRegion().Variables, ties)
	f.done = make([]bool, len(f.Components))
	f.atMost = make([]map[entryKey]bdd.Set, len(f.Components))
	f.unfinished = map[string]*oldGraph{}
	f.groupOf = make([]int, len(f.Components))
	for i, r := range f.regions {
		for _, c := range r.Components {
			f.groupOf[c] = i
		}
	}
	f.eager = make([][]network.ComponentID, len(f.regions))
	f.quiet = map[int]*oldGraph{}
	f.quietAtFirst = map[int]bool{}
	stems := map[models.Action]bool{}
	for i, rule := range f.Rules {
		c, first := rule.Component, rule.Actions[0]
		if rule.From == f.Components[c].Initial && first.Kind != models.Input {
			f.eager[f.groupOf[c]] = append(f.eager[f.groupOf[c]], c)
		}
		if rule.From == rule.To && len(rule.Actions) == 1 && f.StartsTau(first) {
			f.looping = append(f.looping, c)
		}
		isHad := f.has(f.Space.Of(f.Behaviour.Transitions[i].Guard))
		for position, action := range rule.Actions {
			if isHad || position > 0 && f.has(f.Guard(c)) {
				stems[stemOf(action.Action)] = true
			}
		}
	}
	for _, action := range f.Alphabet.Actions {
		f.testedMay = append(f.testedMay, action.Kind == models.Silent || stems[stemOf(action)])
	}
}

// mayDiffer reports whether the features in a component's guards tell some product from the tested one.
func (f *finder) mayDiffer(c network.ComponentID) bool {
	s := f.Space
	tellsApart := func(guard bdd.Set) bool {
		if f.has(guard) {
			return s.Possible(s.Not(guard))
		}
		return s.Possible(guard)
	}
	guards := []bdd.Set{f.Guard(c)}
	for _, rule := range f.Components[c].Rules {
		for _, formula := range reach.FeaturesOf(f.Rules[rule]) {
			guards = append(guards, s.Of(formula))
		}
	}
	return slices.ContainsFunc(guards, tellsApart)
}

// neighbours returns the components outside a region that have an input or an output of the flat form in common
// with it, and those that listen to it.
func (f *finder) neighbours(r reach.Region) (sharing, listening []network.ComponentID) {
	seen := map[models.Action]bool{}
	for _, c := range r.Components {
		for _, rule := range f.Components[c].Rules {
			for _, written := range f.Rules[rule].Actions {
				action := stemOf(written.Action)
				if seen[action] {
					continue
				}
				seen[action] = true
				if role := f.Role(action); role == network.External || role == network.Visible {
					sharing = append(sharing, f.Sharers(action)...)
				}
				if action.Kind == models.Output {
					listening = append(listening, f.Listeners[action.Name]...)
				}
			}
		}
	}
	return slices.DeleteFunc(sharing, r.Has), slices.DeleteFunc(listening, r.Has)
}

// closed returns the least region around r that has its inputs and outputs to itself.
func (f *finder) closed(r reach.Region) reach.Region {
	for {
		sharing, _ := f.neighbours(r)
		if len(sharing) == 0 {
			return r
		}
		r = f.Around(slices.Concat(r.Components, sharing), r.Variables)
	}
}

// report adds an entry that is settled, if it has any products. For a delta the other groups must be silent too.
func (f *finder) report(old *oldGraph, e *entry) {
	s := f.Space
	products := e.certain
	var others []*oldGraph
	if e.reason == Silent && s.Possible(products) {
		others = f.eagerGroups(old.region)
	}
	for _, other := range others {
		products = s.And(products, other.silenced)
	}
	if !s.Possible(products) {
		return
	}
	product := s.Pick(products).Valuation
	found := Entry{Reason: e.reason, Products: products}
	for _, other := range others {
		found.Trace = append(found.Trace, other.toSilence(product)...)
	}
	rule, trace := old.witness(e, product)
	found.Rule = rule
	found.Trace = append(found.Trace, trace...)
	f.found = append(f.found, found)
}

// eagerGroups returns the groups outside a region that may not be silent from the start.
func (f *finder) eagerGroups(r reach.Region) []*oldGraph {
	var groups []*oldGraph
	for i, group := range f.regions {
		if len(f.eager[i]) == 0 || f.quietAtFirst[i] || slices.ContainsFunc(group.Components, r.Has) {
			continue
		}
		if f.quiet[i] == nil {
			if f.startsQuiet(group) {
				f.quietAtFirst[i] = true
				continue
			}
			f.quiet[i] = f.newOldGraph(group)
			f.quiet[i].findSilences()
		}
		groups = append(groups, f.quiet[i])
	}
	return groups
}

// startsQuiet reports whether every product is quiescent in the initial state of a region.
func (f *finder) startsQuiet(r reach.Region) bool {
	quiescent := f.Part(r).Steps(explore.Initial, func(bdd.Set) bool { return false }, func(explore.Step) {})
	return !f.Space.Possible(f.Space.Not(quiescent))
}

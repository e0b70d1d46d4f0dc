package novelty

import (
	"cmp"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reach"
	"spinal/internal/network"
)

// What is new in a component is looked for in ever larger regions: its cone; that with all who share a visible
// action with it; its independent group; and the whole. Each gives a lower bound on the products of an entry, and
// once it has been explored to the end, an upper one. The component is settled as soon as the two agree.
//
// The bounds need not be from the same region. Take a lamp with "off -> on : !lit [alarm]", which the tested product
// has. Its cone shows that only products without the lamp can be newly silent there, but not that they are, since
// a dozen other lamps may have something to say. The group with all the lamps has thousands of times the states.
// But the first few of those have a silence for each such product, and the rest are never looked at.
//
// So a region that takes long does not hold up the next: they are explored side by side.

// A pace says when the searches that may only save time are begun. It changes no answer.
type pace struct {
	// headStart is how many places of a region are explored before the next is begun.
	headStart int
	// placesPerState is how many places there must be for each state before the rough search goes on.
	placesPerState int
}

// Most regions are finished within their head start, and have about one place for each state.
var defaultPace = pace{headStart: 4096, placesPerState: 2}

// widen explores some regions, each of which lies inside the next, until a component is settled or nothing is left.
func (f *finder) widen(c network.ComponentID, regions ...func() reach.Region) {
	var open []*oldGraph
	for !f.done[c] && len(open)+len(regions) > 0 {
		if len(regions) > 0 && (len(open) == 0 || f.hasHadHeadStart(open[len(open)-1])) {
			if g := f.unfinishedGraph(regions[0]()); g != nil && !slices.Contains(open, g) {
				open = append(open, g)
			}
			regions = regions[1:]
		} else {
			f.advance(leastExplored(open))
			open = slices.DeleteFunc(open, func(g *oldGraph) bool { return g.search.IsComplete() })
		}
		for _, g := range open {
			if f.mayStopEarly() && !f.done[c] && f.settle(g, c) {
				f.Take(reach.EarlyStop)
			}
		}
	}
}

func (f *finder) mayStopEarly() bool { return f.Allowed&reach.EarlyStop != 0 }

func (f *finder) hasHadHeadStart(g *oldGraph) bool {
	return f.mayStopEarly() && len(g.search.Expanded) >= f.headStart
}

// unfinishedGraph returns the graph of a region, or nil if that has been explored to the end.
func (f *finder) unfinishedGraph(r reach.Region) *oldGraph {
	key := r.Key()
	if _, isKnown := f.unfinished[key]; !isKnown {
		f.unfinished[key] = f.newOldGraph(r)
	}
	return f.unfinished[key]
}

// leastExplored returns the graph whose turn it is. Each gets half the work of the one before it, so where the first
// is all that is needed, the others cost no more than it does.
func leastExplored(open []*oldGraph) *oldGraph {
	work := func(g *oldGraph) int { return len(g.search.Expanded) * g.region.Size() << slices.Index(open, g) }
	return slices.MinFunc(open, func(a, b *oldGraph) int { return cmp.Compare(work(a), work(b)) })
}

// advance explores a graph for one more round. If that finishes it, it settles all that it can in its region.
func (f *finder) advance(g *oldGraph) {
	g.search.Round()
	if !g.search.IsComplete() {
		if f.mayStopEarly() && g.finishesRoughSearch() {
			f.lowerAtMost(g, g.roughBounds())
		}
		return
	}
	f.unfinished[g.region.Key()] = nil
	g.tally()
	bounds := make([]bdd.Set, len(g.entries))
	for i, e := range g.entries {
		bounds[i] = f.Space.Or(e.certain, e.doubtful)
	}
	f.lowerAtMost(g, bounds)
	for _, c := range g.region.Components {
		if !f.done[c] {
			f.settle(g, c)
		}
	}
}

// lowerAtMost takes in an upper bound for each entry of a graph. No other entry of its components can be new.
func (f *finder) lowerAtMost(g *oldGraph, bounds []bdd.Set) {
	for _, c := range g.region.Components {
		if f.done[c] {
			continue
		}
		before := f.atMost[c]
		f.atMost[c] = map[entryKey]bdd.Set{}
		for _, e := range g.entriesOf[c] {
			products := bounds[e.index]
			if before != nil {
				products = f.Space.And(products, before[e.entryKey])
			}
			f.atMost[c][e.entryKey] = products
		}
	}
}

// settle adds the entries of a component if a graph's lower bounds meet all its upper ones, and reports whether
// they do.
func (f *finder) settle(g *oldGraph, c network.ComponentID) bool {
	if f.atMost[c] == nil {
		return false
	}
	g.tally()
	for key, open := range f.atMost[c] {
		if e := g.entryOf[key]; e != nil {
			open = f.Space.Without(open, e.certain)
		}
		if f.Space.Possible(open) {
			return false
		}
	}
	for _, e := range g.entriesOf[c] {
		f.report(g, e)
	}
	f.done[c] = true
	return true
}

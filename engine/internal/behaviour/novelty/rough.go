package novelty

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/system"
)

// Two products can drift apart on a trace that both have: one opens the window at ?down, and the other ignores it.
// Then nearly every state of S goes with nearly every one of L, and 2,000 states make 400,000 places.
//
// The rough search has one node for each state. It leaves L out, and follows every action that the tested product
// has anywhere. Every old trace is among its traces, so it gives an upper bound, and the search of the places can
// stop as soon as it has met that.

// finishesRoughSearch goes on with the rough search as far as that is worth its while, and reports whether this
// call has finished it.
func (g *oldGraph) finishesRoughSearch() bool {
	for len(g.search.Expanded) >= g.placesPerState*g.examined {
		if g.rough == nil {
			g.rough = reach.NewSearch(g.part.Space, g.part.Alphabet, bdd.All, g.expandRoughly)
		}
		if g.rough.IsComplete() {
			return false
		}
		g.rough.Round()
		if g.rough.IsComplete() {
			return true
		}
	}
	return false
}

func (g *oldGraph) expandRoughly(from graph.Node) (quiescent bdd.Set) {
	state := g.state(system.State(from))
	for _, e := range state.steps {
		if g.testedMay[e.Label] {
			g.rough.Add(e, nil)
		}
	}
	return state.quiescent
}

// roughBounds returns the upper bound for each entry. The rough search must be finished.
func (g *oldGraph) roughBounds() []bdd.Set {
	s := g.Space
	bounds := make([]bdd.Set, len(g.entries))
	for _, n := range g.rough.Expanded {
		s.Poll()
		for _, c := range g.states[system.State(n)].candidates {
			bounds[c.entry] = s.Or(bounds[c.entry], s.And(g.rough.Reached[n], c.guard))
		}
	}
	return bounds
}

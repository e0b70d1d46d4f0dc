package novelty

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A trace that is old in a region is old in the whole network. Say that the region is a window, and that both
// products have "?up !moved" there. No component outside a cone can disable its steps, so both have that trace in
// the whole too.
//
// That does not go for delta: the window can be silent while a lamp outside still has an output. But delta changes
// no state, so the trace without its deltas leads to the same states, and only such traces are followed.
//
// The converse needs a closed region, one that has its inputs and outputs to itself. Say that the tested product's
// window lacks ?up, and that a seat outside takes ?up too. Then ?up is old in the whole, though not in the region.
// So a region that is not closed is followed on where the tested product cannot, and what is found beyond that
// point counts only towards the upper bound.

// An oldGraph has the places of a region that old traces may lead to, and what may be new at them.
type oldGraph struct {
	*finder
	// search has a node for each place, and rough one for each state, or is nil.
	search, rough *reach.Search
	region        reach.Region
	part          *explore.Part
	// testedTraces is L in the region.
	testedTraces *system.Automaton

	// isClosed says that no component outside has one of the region's visible actions.
	isClosed bool
	// isHeard says that a component outside listens to it.
	isHeard bool
	// keepsSilence says that the other components of its group stay in their initial states, and are silent there.
	keepsSilence bool
	// ownsLoops says that no component outside has a tau loop.
	ownsLoops bool

	places  []oldPlace // by node
	nodeOf  placeIndex
	states  []oldState // by state
	entries []*entry
	entryOf map[entryKey]*entry
	// entriesOf has the entries of each component.
	entriesOf map[network.ComponentID][]*entry
	// examined counts the states that are known, and tallied the places that had been expanded at the last tally.
	examined, tallied int
	scratch           stateScratch

	// silenced holds the products that reach a quiescent state, once findSilences has been called.
	silenced bdd.Set
}

// An oldState is what the region can do in a state.
type oldState struct {
	isKnown   bool
	quiescent bdd.Set
	// steps has those that valid products can take, and leads to the nodes that [system.Node] gives.
	steps      []graph.Edge
	candidates []candidate
}

// An entryKey names an [Entry]: by its rule, or for Silent by its state.
type entryKey struct {
	reason Reason
	rule   network.RuleID
	state  models.StateID
}

func (f *finder) keyOf(reason Reason, rule network.RuleID) entryKey {
	if reason == Silent {
		return entryKey{reason: reason, state: f.Rules[rule].From}
	}
	return entryKey{reason: reason, rule: rule}
}

// An entry is an [Entry] that may have products.
type entry struct {
	entryKey
	index int32
	// Certain holds products for which it is new, and doubtful others for which it may be, as of the last tally.
	certain, doubtful bdd.Set
}

// A candidate says that a rule is new for the products in the guard, or may be, if an old trace leads them to
// its state.
type candidate struct {
	entry     int32
	rule      network.RuleID
	guard     bdd.Set
	isCertain bool
}

// newOldGraph returns the graph of a region, of which nothing has been explored yet.
func (f *finder) newOldGraph(r reach.Region) *oldGraph {
	sharing, listening := f.neighbours(r)
	isOutside := func(c network.ComponentID) bool { return !r.Has(c) }
	g := &oldGraph{
		finder:    f,
		region:    r,
		part:      f.Part(r),
		isClosed:  len(sharing) == 0,
		isHeard:   len(listening) > 0,
		ownsLoops: !slices.ContainsFunc(f.looping, isOutside),
		places:    make([]oldPlace, reach.InitialNode),
		entriesOf: map[network.ComponentID][]*entry{},
		entryOf:   map[entryKey]*entry{},
	}
	eager := f.eager[f.groupOf[r.Components[0]]]
	g.keepsSilence = g.isClosed && !g.isHeard && !slices.ContainsFunc(eager, isOutside)
	g.testedTraces = system.Determinise(g.part.System(f.Space).Of(f.tested))
	g.node(oldPlace{explore.Initial, g.testedTraces.Follow(nil, system.Everyone)})
	g.search = reach.NewSearch(g.part.Space, g.part.Alphabet, bdd.All, g.expand)
	return g
}

func (g *oldGraph) node(p oldPlace) graph.Node {
	fresh := graph.Node(len(g.places))
	n := g.nodeOf.number(p, fresh)
	if n == fresh {
		g.places = append(g.places, p)
	}
	return n
}

func (g *oldGraph) expand(from graph.Node) (quiescent bdd.Set) {
	p := g.places[from]
	state := g.state(p.state)
	for _, e := range state.steps {
		next := oldPlace{system.State(e.To), p.tested}
		if e.Label != system.Tau && p.tested != system.None {
			next.tested = g.testedTraces.Step(p.tested, e.Label, system.Everyone)
		}
		if next.tested != system.None || !g.isClosed && g.testedMay[e.Label] {
			e.To = g.node(next)
			g.search.Add(e, nil)
		}
	}
	return state.quiescent
}

func (g *oldGraph) state(id models.StateID) oldState {
	if missing := int(id) + 1 - len(g.states); missing > 0 {
		g.states = append(g.states, make([]oldState, missing)...)
	}
	if !g.states[id].isKnown {
		g.states[id] = g.examine(id)
		g.examined++
	}
	return g.states[id]
}

// finish explores all that is left.
func (g *oldGraph) finish() {
	for !g.search.IsComplete() {
		g.search.Round()
	}
}

// tally works out the products of each entry, in what has been explored.
func (g *oldGraph) tally() {
	if g.tallied == len(g.search.Expanded) {
		return
	}
	g.tallied = len(g.search.Expanded)
	s := g.Space
	for _, n := range g.search.Expanded {
		s.Poll()
		for _, c := range g.states[g.places[n].state].candidates {
			e := g.entries[c.entry]
			products := s.And(g.search.Reached[n], c.guard)
			if g.isCertain(c, n) {
				e.certain = s.Or(e.certain, products)
			} else {
				e.doubtful = s.Or(e.doubtful, products)
			}
		}
	}
}

func (g *oldGraph) isCertain(c candidate, n graph.Node) bool {
	return c.isCertain && g.places[n].tested != system.None
}

// witness returns a rule of an entry, and an old trace to it for a product for which it is certainly new.
func (g *oldGraph) witness(e *entry, product sets.Valuation) (network.RuleID, []system.Action) {
	ruleAt := func(n graph.Node) (network.RuleID, bool) {
		for _, c := range g.states[g.places[n].state].candidates {
			if c.entry == e.index && g.isCertain(c, n) && g.Space.Has(c.guard, product) {
				return c.rule, true
			}
		}
		return 0, false
	}
	end, trace := g.search.Nearest(product, func(n graph.Node) bool {
		_, isThere := ruleAt(n)
		return isThere
	})
	rule, _ := ruleAt(end)
	return rule, trace
}

// findSilences works out who can bring a group to a quiescent state by an old trace.
func (g *oldGraph) findSilences() {
	s := g.Space
	g.finish()
	for _, n := range g.search.Expanded {
		g.silenced = s.Or(g.silenced, s.And(g.search.Reached[n], g.quiescent(n)))
	}
}

func (g *oldGraph) quiescent(n graph.Node) bdd.Set { return g.states[g.places[n].state].quiescent }

// toSilence returns such a trace for one of those products.
func (g *oldGraph) toSilence(product sets.Valuation) []system.Action {
	_, trace := g.search.Nearest(product, func(n graph.Node) bool { return g.Space.Has(g.quiescent(n), product) })
	return trace
}

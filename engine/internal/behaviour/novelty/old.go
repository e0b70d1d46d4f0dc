package novelty

import (
	"slices"

	"spinal/engine/internal/behaviour/reach"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A trace that is old in a cone is old in the whole, since the paths of both products lift. Its deltas would
// not, but they are loops, so the old traces without them reach the same states. The converse needs a cone that
// has its visible actions to itself: otherwise an outsider may do for the tested product what the cone cannot.
//
// A transition that is lacking in a cone is lacking in the whole, unless it is a loop that an outsider may have
// too. One that is not lacking in the cone may still be so in the whole, by what it does outside.

// An oldPlace is one state of S, and all those of L, after a trace. If only outsiders can make that old, tested
// is None.
type oldPlace struct {
	state  models.StateID
	tested system.Kernel
}

// An oldGraph has the places of a region that old traces may lead to, and what may be new at them.
type oldGraph struct {
	*finder
	*graph.Explored[oldPlace]
	region reach.Region
	part   *explore.Part
	// isClosed says that no outsider has one of its visible actions.
	isClosed bool
	// isHeard says that an outsider listens to it.
	isHeard bool
	// keepsSilence says that the outsiders in its group stay in their initial states, and are silent there.
	keepsSilence bool
	// ownsLoops says that no outsider has a tau loop.
	ownsLoops bool

	states  map[models.StateID]*oldState
	places  map[models.StateID][]graph.Node
	reached []bdd.Set // by node
	entries []*entry
	entryOf map[entryKey]*entry

	// silenced holds the products that reach a quiescent state, once findSilences has been called.
	silenced bdd.Set
	silences []bdd.Set // by node
}

// An oldState has the steps of a state that valid products can take.
type oldState struct {
	steps     []system.Transition
	quiescent bdd.Set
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

type entry struct {
	reason    Reason
	sightings []sighting
}

// A sighting says that a rule is new for some products, or may be, if an old trace leads them to a state.
type sighting struct {
	rule      network.RuleID
	state     models.StateID
	guard     bdd.Set
	isCertain bool
}

func (f *finder) explore(r reach.Region) *oldGraph {
	sharing, listening := f.outsiders(r)
	isOutside := func(c network.ComponentID) bool { return !r.Has(c) }
	g := &oldGraph{
		finder:    f,
		region:    r,
		part:      f.Part(r),
		isClosed:  len(sharing) == 0,
		isHeard:   len(listening) > 0,
		ownsLoops: !slices.ContainsFunc(f.looping, isOutside),
		states:    map[models.StateID]*oldState{},
		places:    map[models.StateID][]graph.Node{},
		entryOf:   map[entryKey]*entry{},
	}
	eager := f.eager[f.groupOf[r.Components[0]]]
	g.keepsSilence = g.isClosed && !g.isHeard && !slices.ContainsFunc(eager, isOutside)

	tested := system.Determinise(g.part.System(f.Space).Of(f.tested), nil)
	start := func(emit graph.Emit[oldPlace]) {
		emit(system.Tau, oldPlace{explore.Initial, tested.Follow(nil, system.Everyone)}, bdd.All)
	}
	g.Explored = graph.Explore(f.Space, start, func(p oldPlace, emit graph.Emit[oldPlace]) {
		for _, t := range g.state(p.state).steps {
			next := oldPlace{t.To, p.tested}
			if t.Action != system.Tau && p.tested != system.None {
				next.tested = tested.Step(p.tested, t.Action, system.Everyone)
			}
			if next.tested != system.None || g.mayBeOld(t.Action) {
				emit(t.Action, next, t.Guard)
			}
		}
	})
	g.reached = g.Reached()
	for n, p := range g.All() {
		g.places[p.state] = append(g.places[p.state], n)
	}
	return g
}

// mayBeOld reports whether outsiders may let the tested product follow an action.
func (g *oldGraph) mayBeOld(action system.Action) bool {
	return !g.isClosed && (action == system.Tau || g.testedMay[stemOf(g.Alphabet.Actions[action])])
}

// state returns the steps of a state. The first time, it also notes what may be new there.
func (g *oldGraph) state(from models.StateID) *oldState {
	if known := g.states[from]; known != nil {
		return known
	}
	state := &oldState{}
	var ofTested, ofOthers []explore.Step
	wanted := func(guard bdd.Set) bool {
		return g.has(guard) || g.isAlsoTested(guard) || g.finder.Space.Possible(guard)
	}
	state.quiescent = g.part.Steps(from, wanted, func(step explore.Step) {
		if step.Fault != nil {
			return // no product in scope comes to it, and nor does the tested one
		}
		state.steps = append(state.steps, system.Transition{To: step.To, Action: step.Action, Guard: step.Guard})
		step.Moves = slices.Clone(step.Moves)
		if g.has(step.Guard) {
			ofTested = append(ofTested, step)
		} else {
			ofOthers = append(ofOthers, step)
		}
	})
	g.states[from] = state

	isNewlySilent := !g.has(state.quiescent) && g.finder.Space.Possible(state.quiescent)
	if len(ofOthers) == 0 && !isNewlySilent && g.isClosed {
		return state
	}
	var offers []explore.Offer
	g.part.Situations(from, func(at explore.Situation) { offers = at.Offers(offers) })
	for _, step := range ofOthers {
		mayLack, isCertain := g.lacks(from, step, ofTested)
		for _, other := range g.alsoTested {
			may, certainly := g.alsoLacks(other, from, step, slices.Concat(ofTested, ofOthers))
			mayLack = mayLack && may
			isCertain = isCertain && certainly
		}
		if mayLack {
			g.seeStep(step.Moves, offers, sighting{state: from, guard: step.Guard, isCertain: isCertain})
		}
	}
	// Another tested product that is silent here may still be busy outside.
	isSilenceTested := g.isAlsoTested(state.quiescent)
	if isNewlySilent && (!isSilenceTested || len(g.region.Components) < len(g.finder.Components)) {
		isCertain := g.keepsSilence && !isSilenceTested
		g.seeSilence(offers, sighting{state: from, guard: state.quiescent, isCertain: isCertain})
	}
	g.seeSharedInputs(from, offers)
	return state
}

// lacks reports whether a step that the tested product cannot make may be a lacking transition of the whole,
// and whether it certainly is.
func (g *oldGraph) lacks(from models.StateID, step explore.Step, ofTested []explore.Step) (may, certainly bool) {
	hasTwin := false
	for _, twin := range ofTested {
		if twin.Action != step.Action || twin.To != step.To {
			continue
		}
		hasTwin = true
		if g.part.Confines(twin.Moves) && g.part.Confines(step.Moves) {
			return false, false
		}
	}
	switch {
	case hasTwin || step.To != from:
		return true, !hasTwin
	case step.Action == system.Tau:
		return true, g.ownsLoops
	}
	return true, !g.isShared(g.Alphabet.Actions[step.Action])
}

func (g *oldGraph) isAlsoTested(guard bdd.Set) bool {
	return slices.ContainsFunc(g.alsoTested, func(other sets.Valuation) bool { return g.finder.Space.Has(guard, other) })
}

// alsoLacks is like lacks for another tested product, which may be able to make the step. Outsiders that
// react to it may then still make the transition of the whole a lacking one.
func (g *oldGraph) alsoLacks(
	other sets.Valuation, from models.StateID, step explore.Step, all []explore.Step,
) (may, certainly bool) {
	if !g.finder.Space.Has(step.Guard, other) {
		ofOther := slices.DeleteFunc(all, func(s explore.Step) bool { return !g.finder.Space.Has(s.Guard, other) })
		may, certainly = g.lacks(from, step, ofOther)
	}
	return may || g.isHeard || !g.isClosed, certainly
}

// isShared reports whether an outsider has a visible action.
func (g *oldGraph) isShared(action models.Action) bool {
	isOutside := func(c network.ComponentID) bool { return !g.region.Has(c) }
	return !g.isClosed && slices.ContainsFunc(g.Sharers(action), isOutside)
}

// seeStep notes the rules that make a step lacking.
func (g *oldGraph) seeStep(moves []explore.Move, offers []explore.Offer, seen sighting) {
	offerOf := func(move explore.Move) explore.Offer {
		return offers[slices.IndexFunc(offers, func(o explore.Offer) bool { return o.Move == move })]
	}
	first := offerOf(moves[0])
	isStarted := first.Role != network.Silent
	for i, move := range moves {
		if !g.has(offerOf(move).Guard) {
			g.see(Taken, move.Rule, seen)
			isStarted = isStarted && i > 0 && first.Role != network.External
		}
	}
	if !isStarted || first.Role == network.External && g.isShared(first.Action) {
		return
	}
	heard := models.Action{Kind: models.Input, Name: first.Action.Name}
	for _, offer := range offers {
		isOwn := func(move explore.Move) bool { return g.Rules[move.Rule].Component == g.Rules[offer.Rule].Component }
		if offer.Action == heard && g.has(offer.Guard) && !slices.ContainsFunc(moves, isOwn) {
			g.see(StaysBehind, offer.Rule, seen)
		}
	}
}

// seeSilence notes the outputs and taus that the tested product has where others are quiescent.
func (g *oldGraph) seeSilence(offers []explore.Offer, seen sighting) {
	for _, offer := range offers {
		if offer.Action.Kind != models.Input && g.has(offer.Guard) {
			g.see(Silent, offer.Rule, seen)
		}
	}
}

// seeSharedInputs notes who may stay behind while outsiders take an input.
func (g *oldGraph) seeSharedInputs(from models.StateID, offers []explore.Offer) {
	for _, offer := range offers {
		if offer.Role != network.External || !g.has(offer.Guard) || !g.isShared(offer.Action) {
			continue
		}
		staying := bdd.All
		for _, other := range offers {
			if other.Action == offer.Action && g.Rules[other.Rule].Component == g.Rules[offer.Rule].Component {
				staying = g.finder.Space.Without(staying, other.Guard)
			}
		}
		g.see(StaysBehind, offer.Rule, sighting{state: from, guard: staying})
	}
}

func (g *oldGraph) see(reason Reason, rule network.RuleID, seen sighting) {
	key := g.keyOf(reason, rule)
	e := g.entryOf[key]
	if e == nil {
		e = &entry{reason: reason}
		g.entryOf[key] = e
		g.entries = append(g.entries, e)
	}
	seen.rule = rule
	e.sightings = append(e.sightings, seen)
}

// products returns those of an entry's sightings, either at the places where they are certain or at the others.
func (g *oldGraph) products(e *entry, certain bool) bdd.Set {
	s := g.finder.Space
	products := bdd.Empty
	for _, seen := range e.sightings {
		for _, n := range g.places[seen.state] {
			if g.isCertain(seen, n) == certain {
				products = s.Or(products, s.And(g.reached[n], seen.guard))
			}
		}
	}
	return products
}

func (g *oldGraph) isCertain(seen sighting, n graph.Node) bool {
	return seen.isCertain && g.Nodes[n].tested != system.None
}

// certain returns the products for which an entry is certainly new.
func (g *oldGraph) certain(e *entry) bdd.Set { return g.products(e, true) }

// settles reports whether an entry can be new for no other products than the certain ones.
func (g *oldGraph) settles(e *entry) bool {
	doubtful := g.products(e, false)
	return doubtful == bdd.Empty || !g.finder.Space.Possible(g.finder.Space.Without(doubtful, g.certain(e)))
}

// toSighting returns a rule of an entry, and an old trace to it for a product for which it is certainly new.
func (g *oldGraph) toSighting(e *entry, product sets.Valuation) (network.RuleID, []system.Action) {
	goals := make([]bdd.Set, len(g.Nodes))
	rules := map[graph.Node]network.RuleID{}
	for _, seen := range e.sightings {
		for _, n := range g.places[seen.state] {
			if goals[n] == bdd.Empty && g.isCertain(seen, n) && g.finder.Space.Has(seen.guard, product) {
				goals[n] = bdd.All
				rules[n] = seen.rule
			}
		}
	}
	path := g.Walk(graph.Root, product, goals)
	return rules[path.End], path.Labels()
}

// findSilences works out who can bring a group to a quiescent state by an old trace.
func (g *oldGraph) findSilences() {
	g.silences = g.Mark(func(p oldPlace) bdd.Set { return g.state(p.state).quiescent })
	g.silenced = g.LeadingTo(g.silences)[graph.Root]
}

// toSilence returns such a trace for one of those products.
func (g *oldGraph) toSilence(product sets.Valuation) []system.Action {
	return g.Walk(graph.Root, product, g.silences).Labels()
}

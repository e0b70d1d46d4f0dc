package novelty

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A transition of the whole is lacking if the tested product has none with the same source, action and target.
// A region sees only its own share of the source and the target, which leaves two cases in doubt.
//
// If the tested product has no step to the same target in the region, it has none in the whole, unless the step is
// a loop. Take "a -> a : ?x [f]", tested without f. A component outside with a loop on ?x gives the tested product
// the very same transition, and then nothing is lacking.
//
// If the tested product has such a step, its twin, the two may still differ outside. Take "a -> b : ?x [f] / n := 1"
// beside "a -> b : ?x [!f]", in a region that does not have n. They are the same transition for certain only if
// neither has an effect outside.

// A stateScratch holds the lists that are needed while one state is examined.
type stateScratch struct {
	steps      []explore.Step
	moves      []explore.Move // those of all the steps
	offers     []explore.Offer
	candidates []candidate
}

// examine returns the steps of a state, and what may be new there.
func (g *oldGraph) examine(from models.StateID) oldState {
	x := &g.scratch
	x.steps = x.steps[:0]
	x.moves = x.moves[:0]
	x.offers = x.offers[:0]
	x.candidates = x.candidates[:0]
	wanted := func(guard bdd.Set) bool { return g.has(guard) || g.isAlsoTested(guard) || g.Space.Possible(guard) }
	quiescent := g.part.Steps(from, wanted, func(step explore.Step) {
		if step.Fault != nil {
			return // no product in scope comes to it, and nor does the tested one
		}
		x.moves = append(x.moves, step.Moves...)
		step.Moves = x.moves[len(x.moves)-len(step.Moves):]
		x.steps = append(x.steps, step)
	})

	state := oldState{isKnown: true, quiescent: quiescent, steps: make([]graph.Edge, 0, len(x.steps))}
	for _, step := range x.steps {
		if g.Space.Possible(step.Guard) {
			e := graph.Edge{Label: step.Action, To: system.Node(step.To), Guard: step.Guard}
			state.steps = append(state.steps, e)
			g.examineStep(from, step)
		}
	}
	g.examineSilence(from, quiescent)
	if !g.isClosed {
		g.examineSharedInputs(g.offers(from))
	}
	state.candidates = append([]candidate(nil), x.candidates...)
	return state
}

// offers returns the moves that the components have enabled in the state that is being examined.
func (g *oldGraph) offers(state models.StateID) []explore.Offer {
	x := &g.scratch
	if len(x.offers) == 0 {
		g.part.Situations(state, func(at explore.Situation) { x.offers = at.Offers(x.offers) })
	}
	return x.offers
}

// examineStep notes the rules of a step that all the tested products may lack.
func (g *oldGraph) examineStep(from models.StateID, step explore.Step) {
	if g.has(step.Guard) {
		return
	}
	mayLack, isCertain := g.lacks(g.tested, from, step)
	for _, other := range g.alsoTested {
		may, certainly := g.alsoLacks(other, from, step)
		mayLack = mayLack && may
		isCertain = isCertain && certainly
	}
	if mayLack {
		g.noteReasons(step.Moves, g.offers(from), candidate{guard: step.Guard, isCertain: isCertain})
	}
}

// lacks reports whether a step that a product cannot make may be a transition of the whole that it lacks,
// and whether it certainly is.
func (g *oldGraph) lacks(product sets.Valuation, from models.StateID, step explore.Step) (may, certainly bool) {
	hasTwin := false
	for _, twin := range g.scratch.steps {
		if twin.Action != step.Action || twin.To != step.To || !g.Space.Has(twin.Guard, product) {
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

// alsoLacks is like lacks for another tested product, which may be able to make the step. Components outside that
// react to it may then still make the transition of the whole a lacking one.
func (g *oldGraph) alsoLacks(other sets.Valuation, from models.StateID, step explore.Step) (may, certainly bool) {
	if !g.Space.Has(step.Guard, other) {
		may, certainly = g.lacks(other, from, step)
	}
	return may || g.isHeard || !g.isClosed, certainly
}

func (g *oldGraph) isAlsoTested(guard bdd.Set) bool {
	return slices.ContainsFunc(g.alsoTested, func(other sets.Valuation) bool { return g.Space.Has(guard, other) })
}

// isShared reports whether a component outside has a visible action.
func (g *oldGraph) isShared(action models.Action) bool {
	isOutside := func(c network.ComponentID) bool { return !g.region.Has(c) }
	return !g.isClosed && slices.ContainsFunc(g.Sharers(action), isOutside)
}

// noteReasons notes the rules that make a step lacking.
func (g *oldGraph) noteReasons(moves []explore.Move, offers []explore.Offer, c candidate) {
	offerOf := func(move explore.Move) explore.Offer {
		return offers[slices.IndexFunc(offers, func(o explore.Offer) bool { return o.Move == move })]
	}
	first := offerOf(moves[0])
	isStarted := first.Role != network.Silent
	for i, move := range moves {
		if !g.has(offerOf(move).Guard) {
			g.note(Taken, move.Rule, c)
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
			g.note(StaysBehind, offer.Rule, c)
		}
	}
}

// examineSilence notes the outputs and taus that the tested product has where others are quiescent.
func (g *oldGraph) examineSilence(from models.StateID, quiescent bdd.Set) {
	if g.has(quiescent) || !g.Space.Possible(quiescent) {
		return
	}
	// Another tested product that is silent here may still be busy outside.
	isSilenceTested := g.isAlsoTested(quiescent)
	if isSilenceTested && len(g.region.Components) == len(g.Components) {
		return
	}
	c := candidate{guard: quiescent, isCertain: g.keepsSilence && !isSilenceTested}
	for _, offer := range g.offers(from) {
		if offer.Action.Kind != models.Input && g.has(offer.Guard) {
			g.note(Silent, offer.Rule, c)
		}
	}
}

// examineSharedInputs notes who may stay behind while components outside take an input.
func (g *oldGraph) examineSharedInputs(offers []explore.Offer) {
	for _, offer := range offers {
		if offer.Role != network.External || !g.has(offer.Guard) || !g.isShared(offer.Action) {
			continue
		}
		staying := bdd.All
		for _, other := range offers {
			if other.Action == offer.Action && g.Rules[other.Rule].Component == g.Rules[offer.Rule].Component {
				staying = g.Space.Without(staying, other.Guard)
			}
		}
		g.note(StaysBehind, offer.Rule, candidate{guard: staying})
	}
}

// note adds a candidate for a reason and a rule to the state that is being examined.
func (g *oldGraph) note(reason Reason, rule network.RuleID, c candidate) {
	key := g.keyOf(reason, rule)
	e := g.entryOf[key]
	if e == nil {
		e = &entry{entryKey: key, index: int32(len(g.entries))}
		g.entryOf[key] = e
		g.entries = append(g.entries, e)
		owner := g.Rules[rule].Component
		g.entriesOf[owner] = append(g.entriesOf[owner], e)
	}
	c.entry = e.index
	c.rule = rule
	g.scratch.candidates = append(g.scratch.candidates, c)
}

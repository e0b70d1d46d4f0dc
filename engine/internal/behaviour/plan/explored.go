package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// A step is one of a part in one product. Delta is a step without moves.
type step struct {
	from, to models.StateID
	action   system.Action
	moves    []explore.Move
}

// stepsOf returns the steps of a product from a state, and reports whether it is quiescent there.
func stepsOf(part *explore.Part, from models.StateID, has func(bdd.Set) bool) (steps []step, quiescent bool) {
	silent := part.Steps(from, has, func(s explore.Step) {
		if s.Fault == nil {
			steps = append(steps, step{from: from, to: s.To, action: s.Action, moves: slices.Clone(s.Moves)})
		}
	})
	return steps, has(silent)
}

// traceOf returns what some steps show.
func traceOf(steps []step) []system.Action {
	var trace []system.Action
	for _, s := range steps {
		if s.action != system.Tau {
			trace = append(trace, s.action)
		}
	}
	return trace
}

// An occurrence is a step with a move of some rule.
type occurrence struct {
	step
	position int32
}

// A site is a component at one of its places.
type site struct {
	component network.ComponentID
	place     explore.PlaceID
}

// An exploredPart is what a breadth-first search has found of a part in one product. The search gives an
// input where an output is due only once it has found all that it can without. Beyond sampleStates, it
// goes first for the moves that it has not made, however deep they lie.
type exploredPart struct {
	*group
	has func(bdd.Set) bool
	// traces is the part as an automaton.
	traces *Projection
	lifter *lifter // nil until it is needed

	steps map[models.StateID][]step
	queue racingQueue[step]
	// promising has the steps of the queue with a move that was new when they were found.
	promising []step
	// order lists the states that have been found, and found has how.
	order []models.StateID
	found map[models.StateID]finding

	// These are by rule. Starts lists the steps with its first action, and furthest has the first step
	// that gets as far along its row as any. Shown says that some step with it is no tau.
	starts   map[network.RuleID][]step
	furthest map[network.RuleID]occurrence
	shown    map[network.RuleID]bool
}

// A finding has the final step of the way to a state, and the place of the state among those that have been found.
type finding struct {
	last step
	rank int
}

// maxStarts is how many starts of a rule are kept.
const maxStarts = 2048

func (p *parts) explored(g *group) *exploredPart {
	if x, known := p.explorations[g]; known {
		return x
	}
	x := &exploredPart{
		group:    g,
		has:      p.has,
		traces:   NewProjection(g.part.System(p.Space), p.product),
		steps:    map[models.StateID][]step{},
		found:    map[models.StateID]finding{},
		starts:   map[network.RuleID][]step{},
		furthest: map[network.RuleID]occurrence{},
		shown:    map[network.RuleID]bool{},
	}
	x.arrive(step{to: explore.Initial})
	p.explorations[g] = x
	return x
}

// leaving returns the steps from a state, with delta last if it is quiescent.
func (x *exploredPart) leaving(state models.StateID) []step {
	steps, known := x.steps[state]
	if !known {
		var quiescent bool
		steps, quiescent = stepsOf(x.part, state, x.has)
		if quiescent {
			steps = append(steps, step{from: state, to: state, action: system.Delta})
		}
		x.steps[state] = steps
	}
	return steps
}

func (x *exploredPart) isQuiescent(state models.StateID) bool {
	steps := x.leaving(state)
	return len(steps) > 0 && steps[len(steps)-1].action == system.Delta
}

// exploreWhile goes on with the search while there is more to find, and more is wanted.
func (x *exploredPart) exploreWhile(wantsMore func() bool) {
	for !x.queue.isEmpty() && wantsMore() {
		if len(x.order) < sampleStates || len(x.promising) == 0 {
			x.take(x.queue.pop())
			continue
		}
		first := x.promising[0]
		x.promising = x.promising[1:]
		if x.makesNewMove(first) {
			for _, s := range x.settled(first) {
				x.take(s)
			}
		}
	}
}

// take records a step from a state that has been found.
func (x *exploredPart) take(s step) {
	for _, move := range s.moves {
		x.record(move, s)
	}
	if _, known := x.found[s.to]; !known {
		x.arrive(s)
	}
}

func (x *exploredPart) makesNewMove(s step) bool { return slices.ContainsFunc(s.moves, x.isNew) }

// isNew reports whether a move gets further along its row than any so far.
func (x *exploredPart) isNew(move explore.Move) bool {
	best, known := x.furthest[move.Rule]
	return !known || move.Position > best.position
}

// exploreUpTo goes on with the search until it has found the given number of states.
func (x *exploredPart) exploreUpTo(states int) {
	x.exploreWhile(func() bool { return len(x.order) < states })
}

func (x *exploredPart) arrive(by step) {
	x.found[by.to] = finding{last: by, rank: len(x.order)}
	x.order = append(x.order, by.to)
	isBusy := !x.isQuiescent(by.to)
	for _, s := range x.leaving(by.to) {
		races := isBusy && x.part.Alphabet.IsInput(s.action)
		x.queue.push(s, races)
		if !races && x.makesNewMove(s) {
			x.promising = append(x.promising, s)
		}
	}
}

func (x *exploredPart) record(move explore.Move, s step) {
	if x.isNew(move) {
		x.furthest[move.Rule] = occurrence{step: s, position: move.Position}
	}
	if move.Position == 0 && len(x.starts[move.Rule]) < maxStarts {
		x.starts[move.Rule] = append(x.starts[move.Rule], s)
	}
	if s.action != system.Tau {
		x.shown[move.Rule] = true
	}
}

// wayTo returns the steps to a state that has been found.
func (x *exploredPart) wayTo(state models.StateID) []step {
	var way []step
	for ; state != explore.Initial; state = x.found[state].last.from {
		way = append(way, x.found[state].last)
	}
	slices.Reverse(way)
	return way
}

// settled returns a step with outputs and taus that follow it, until the part is silent or goes round.
func (x *exploredPart) settled(first step) []step {
	steps := []step{first}
	leadsOn := func(next step) bool {
		isVisited := slices.ContainsFunc(steps, func(s step) bool { return s.to == next.to })
		return !x.part.Alphabet.IsInput(next.action) && !isVisited
	}
	for len(steps) <= maxAnswer {
		leaving := x.leaving(steps[len(steps)-1].to)
		i := slices.IndexFunc(leaving, leadsOn)
		if i < 0 {
			break
		}
		steps = append(steps, leaving[i])
	}
	return steps
}

// run returns steps from a state that show a trace of it.
func (x *exploredPart) run(from models.StateID, trace []system.Action) []step {
	// A point is a state, and how much of the trace is done there.
	type point struct {
		state models.StateID
		done  int
	}
	type way struct {
		point
		last   step
		before *way
	}
	seen := map[point]bool{}
	queue := []*way{{point: point{state: from}}}
	for ; queue[0].done < len(trace); queue = queue[1:] {
		w := queue[0]
		for _, s := range x.leaving(w.state) {
			next := point{s.to, w.done}
			if s.action == trace[w.done] {
				next.done++
			} else if s.action != system.Tau {
				continue
			}
			if !seen[next] {
				seen[next] = true
				queue = append(queue, &way{point: next, last: s, before: w})
			}
		}
	}
	var steps []step
	for w := queue[0]; w.before != nil; w = w.before {
		steps = append(steps, w.last)
	}
	slices.Reverse(steps)
	return steps
}

// quietSites returns the sites of the owners in the quiescent states that have been found, each with the
// first such state, in the order of those.
func (x *exploredPart) quietSites() (sites []site, states map[site]models.StateID) {
	states = map[site]models.StateID{}
	for _, state := range x.order {
		if !x.isQuiescent(state) {
			continue
		}
		vector := x.part.Vector(state)
		for _, c := range x.owners {
			slot, _ := slices.BinarySearch(x.part.Components, c)
			at := site{c, explore.PlaceID(vector[slot])}
			if _, known := states[at]; !known {
				states[at] = state
				sites = append(sites, at)
			}
		}
	}
	return sites, states
}

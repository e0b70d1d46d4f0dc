package plan

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// Who reaches a rule is settled in a cone that has its component. What a piece of the cone shows is a lower
// bound, and the rule's guard is an upper one, so the exploration stops as soon as they meet. Its first
// passes give few inputs, which finds most rules among far fewer states. In a large cone it also stops once
// each rule is known to be reached by some product, since that is enough for a plan.

// A pass says which inputs an exploration gives.
type pass uint8

const (
	novelInputs pass = iota // those of calmInputs that make a move which no input has made before
	calmInputs              // those where the cone is quiescent
	allInputs
)

const (
	// patience is how many steps are explored for the sake of exact sets.
	patience = 200_000
	// maxCalmSteps is how many are explored in a pass that leaves inputs out.
	maxCalmSteps = 5 * patience
	// smallCone is the number of components up to which a cone is explored by itself, not inside a larger one.
	smallCone = 3
	// firstTally is the number of states at which the bounds are first compared. They are again at each doubling.
	firstTally = 16
)

// A survey finds out who reaches the rules of a network.
type survey struct {
	*layout
	// view is applied to every guard. For one product it gives All or Empty.
	view  func(bdd.Set) bdd.Set
	hasty bool

	// These are by rule. Taken holds products that reach a step which uses it, and shown those for which the
	// step is no tau. AtMost holds all that shown could.
	taken, shown, atMost []bdd.Set
}

// goals returns the rules that some product shows, and those that could show and are dead.
func (l *layout) goals() (goals []Goal, dead []int32) {
	v := l.survey(func(guard bdd.Set) bdd.Set { return guard }, false)
	for rule := range int32(len(l.Rules)) {
		switch {
		case l.Space.Possible(v.shown[rule]):
			goals = append(goals, Goal{Transition: rule, Products: v.shown[rule], AtMost: v.atMost[rule]})
		case l.mayShow(network.RuleID(rule)) && !l.Space.Possible(v.taken[rule]):
			dead = append(dead, rule)
		}
	}
	return goals, dead
}

func (l *layout) survey(view func(bdd.Set) bdd.Set, hasty bool) *survey {
	v := &survey{layout: l, view: view, hasty: hasty}
	v.taken = make([]bdd.Set, len(l.Rules))
	v.shown = make([]bdd.Set, len(l.Rules))
	v.atMost = make([]bdd.Set, len(l.Rules))
	for rule, t := range l.Behaviour.Transitions {
		if l.mayShow(network.RuleID(rule)) {
			v.atMost[rule] = view(l.Space.And(l.Space.Of(t.Guard), l.Guard(l.Rules[rule].Component)))
		}
	}
	order := l.largestFirst()
	small := slices.DeleteFunc(slices.Clone(order), func(c network.ComponentID) bool {
		return len(l.cones[c]) > smallCone
	})
	settled := make([]bool, len(order))
	for _, c := range append(small, order...) {
		if settled[c] {
			continue
		}
		var rules []network.RuleID
		for _, inside := range l.cones[c] {
			if !settled[inside] {
				settled[inside] = true
				rules = append(rules, l.Components[inside].Rules...)
			}
		}
		v.settle(l.Cone([]network.ComponentID{c}, nil), rules)
	}
	return v
}

// settle finds out about some rules of a cone.
func (v *survey) settle(cone *explore.Part, rules []network.RuleID) {
	var x *exploration
	for _, p := range []pass{novelInputs, calmInputs, allInputs} {
		x = &exploration{survey: v, cone: cone, pass: p, open: rules, made: map[explore.Move]bool{}}
		x.run()
		rules = x.open
	}
	if !x.stopped {
		for _, rule := range rules {
			v.atMost[rule] = v.shown[rule]
		}
	}
}

// A use is a step that uses a rule.
type use struct {
	from    models.StateID
	guard   bdd.Set
	visible bool
}

// An exploration is one pass over a cone.
type exploration struct {
	*survey
	cone *explore.Part
	pass pass
	// made has the moves that inputs have made.
	made map[explore.Move]bool
	// open lists the rules whose bounds have not met, and uses has the steps so far of just those.
	open    []network.RuleID
	uses    map[network.RuleID][]use
	steps   int
	stopped bool
}

func (x *exploration) run() {
	x.uses = map[network.RuleID][]use{}
	for _, rule := range x.open {
		x.uses[rule] = nil
	}
	x.close()
	if x.stopped {
		return
	}
	start := func(emit graph.Emit[models.StateID]) { emit(system.Tau, explore.Initial, bdd.All) }
	next := firstTally
	x.tally(graph.ExploreWatched(x.Space, start, x.expand, func(g *graph.Explored[models.StateID], n graph.Node) {
		if !x.stopped && int(n) >= next {
			next = 2 * int(n)
			x.tally(g)
			x.stopped = x.stopped || x.isEnough()
		}
	}))
}

func (x *exploration) expand(from models.StateID, emit graph.Emit[models.StateID]) {
	if x.stopped {
		return
	}
	s := x.Space
	var steps []explore.Step
	wanted := func(guard bdd.Set) bool { return s.Possible(x.view(guard)) }
	quiescent := x.cone.Steps(from, wanted, func(step explore.Step) {
		if step.Fault == nil {
			step.Moves = slices.Clone(step.Moves)
			steps = append(steps, step)
		}
	})
	x.steps += len(steps)
	for _, step := range steps {
		guard := x.view(step.Guard)
		if x.pass != allInputs && x.Alphabet.IsInput(step.Action) {
			guard = s.And(guard, x.view(quiescent))
			if guard == bdd.Empty || x.pass == novelInputs && !x.makesNewMove(step) {
				continue
			}
		}
		emit(step.Action, step.To, guard)
		for _, move := range step.Moves {
			if uses, isOpen := x.uses[move.Rule]; isOpen {
				x.uses[move.Rule] = append(uses, use{from: from, guard: guard, visible: step.Action != system.Tau})
			}
		}
	}
}

// makesNewMove notes the moves of an input, and reports whether one is made for the first time.
func (x *exploration) makesNewMove(step explore.Step) bool {
	before := len(x.made)
	for _, move := range step.Moves {
		x.made[move] = true
	}
	return len(x.made) > before
}

// tally raises the lower bounds to what the graph so far shows.
func (x *exploration) tally(g *graph.Explored[models.StateID]) {
	if x.stopped {
		return
	}
	s := x.Space
	reached := g.Reached()
	for _, rule := range x.open {
		s.Poll()
		for _, u := range x.uses[rule] {
			n, _ := g.Find(u.from)
			products := s.And(reached[n], u.guard)
			x.taken[rule] = s.Or(x.taken[rule], products)
			if u.visible {
				x.shown[rule] = s.Or(x.shown[rule], products)
			}
		}
	}
	x.close()
}

// close drops the rules whose bounds have met, and stops the exploration if that leaves none.
func (x *exploration) close() {
	var open []network.RuleID
	for _, rule := range x.open {
		if x.Space.Possible(x.Space.Without(x.atMost[rule], x.shown[rule])) {
			open = append(open, rule)
		} else {
			x.atMost[rule] = x.shown[rule]
			delete(x.uses, rule)
		}
	}
	x.open = open
	x.stopped = len(open) == 0
}

// isEnough reports whether to stop, though the bounds of some rules have not met.
func (x *exploration) isEnough() bool {
	isUnknown := func(rule network.RuleID) bool { return !x.Space.Possible(x.shown[rule]) }
	if x.pass != allInputs && x.steps > maxCalmSteps {
		return true
	}
	return x.steps > patience && (x.hasty || !slices.ContainsFunc(x.open, isUnknown))
}

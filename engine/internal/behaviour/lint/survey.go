package lint

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// A survey is an exploration of a part that can stop, and go on later for another question. It goes breadth
// first, except that it follows a move at once the first time that it meets it: a long chain of signals is
// then walked to its end before its interleavings are.
type survey struct {
	part *explore.Part
	// within holds the products that it is about.
	within bdd.Set
	// graph has the node that [system.Node] gives for each state, with edges once it has been expanded.
	graph    *graph.Graph
	expanded []graph.Node
	// reached holds, by node, products that reach it. After a round they are all that do so in the graph.
	reached []bdd.Set
	taus    []silentStep

	// alive is by rule, and shared with other surveys. It is set once a product is known to take the rule.
	alive []bool
	// unproven has the uses of other rules, by products that are not yet known to get there.
	unproven []use

	queued          []bool // by node
	urgent, waiting []graph.Node
	met             map[explore.Move]bool
}

// A use is a rule that some products take if they reach a node.
type use struct {
	rule  network.RuleID
	from  graph.Node
	guard bdd.Set
}

// A silentStep is a tau of the flat form, with the rule that starts it.
type silentStep struct {
	use
	to graph.Node
}

// firstRound is how many states the first round expands. Each later one doubles the total.
const firstRound = 8

func newSurvey(part *explore.Part, within bdd.Set, alive []bool) *survey {
	v := &survey{
		part:   part,
		within: within,
		graph:  graph.New(part.Space, 0),
		alive:  alive,
		met:    map[explore.Move]bool{},
	}
	initial := v.node(explore.Initial)
	v.graph.Add(graph.Root, graph.Edge{To: initial, Guard: bdd.All})
	v.settle()
	return v
}

func (v *survey) node(state models.StateID) graph.Node {
	n := system.Node(state)
	for len(v.queued) <= int(n) {
		v.graph.Edges = append(v.graph.Edges, nil)
		v.reached = append(v.reached, bdd.Empty)
		v.queued = append(v.queued, false)
	}
	return n
}

// isComplete reports whether every state that a product reaches has been expanded.
func (v *survey) isComplete() bool { return len(v.urgent)+len(v.waiting) == 0 }

// round explores further.
func (v *survey) round() {
	for range max(firstRound, len(v.expanded)) {
		if !v.isComplete() {
			v.expand(v.next())
		}
	}
	v.settle()
}

func (v *survey) next() graph.Node {
	if last := len(v.urgent) - 1; last >= 0 {
		n := v.urgent[last]
		v.urgent = v.urgent[:last]
		return n
	}
	n := v.waiting[0]
	v.waiting = v.waiting[1:]
	return n
}

func (v *survey) expand(from graph.Node) {
	s := v.part.Space
	v.expanded = append(v.expanded, from)
	wanted := func(guard bdd.Set) bool { return s.Possible(s.And(v.within, guard)) }
	v.part.Steps(system.State(from), wanted, func(step explore.Step) {
		if step.Fault != nil {
			return // the ranges have been checked, so no product comes to it
		}
		to := v.node(step.To)
		v.graph.Add(from, graph.Edge{Label: step.Action, To: to, Guard: step.Guard})
		if step.Action == system.Tau {
			v.taus = append(v.taus, silentStep{use{step.Moves[0].Rule, from, step.Guard}, to})
		}
		for _, move := range step.Moves {
			v.prove(use{move.Rule, from, step.Guard})
		}
		if !v.queued[to] {
			v.arrive(to, s.And(v.reached[from], step.Guard), step.Moves)
		}
	})
}

// prove marks the rule of a use as alive, or else keeps the use for later.
func (v *survey) prove(u use) {
	s := v.part.Space
	switch {
	case v.alive[u.rule]:
	case s.Possible(s.And(v.reached[u.from], u.guard)):
		v.alive[u.rule] = true
	default:
		v.unproven = append(v.unproven, u)
	}
}

// arrive queues a node if some products come to it by the moves.
func (v *survey) arrive(n graph.Node, products bdd.Set, moves []explore.Move) {
	if !v.part.Space.Possible(products) {
		return
	}
	v.reached[n] = products
	v.queued[n] = true
	before := len(v.met)
	for _, move := range moves {
		v.met[move] = true
	}
	if len(v.met) > before {
		v.urgent = append(v.urgent, n)
	} else {
		v.waiting = append(v.waiting, n)
	}
}

// settle works out who reaches each node by any path so far, and draws the consequences.
func (v *survey) settle() {
	v.reached = v.graph.From(graph.Root, v.within)
	for n := graph.Root + 1; int(n) < len(v.queued); n++ {
		if !v.queued[n] {
			v.arrive(n, v.reached[n], nil)
		}
	}
	unproven := v.unproven
	v.unproven = nil
	for _, u := range unproven {
		v.prove(u)
	}
}

// situations calls visit with the situation of each component in each state that has been expanded.
func (v *survey) situations(visit func(graph.Node, explore.Situation)) {
	for _, n := range v.expanded {
		v.part.Situations(system.State(n), func(at explore.Situation) { visit(n, at) })
	}
}

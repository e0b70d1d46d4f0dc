package stuck

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// A search follows products beside their mutants, along the traces of the products. It is the same for one product as
// for a set of them: for one, every guard is All or Empty.

// A pair is the kernels of a product and of its mutant after the same trace.
type pair struct{ own, mutant system.Kernel }

// These nodes of a search stand for no pair. The traces that lead to the last two have those outcomes.
const (
	startNode = reach.InitialNode + iota
	refusesNode
	failsNode
	firstPairNode
)

type search struct {
	*reach.Search
	space       *sets.Space
	own, mutant *system.Automaton
	guide       *guide
	// goesOn says that the mutant ignores an input which it lacks, to see whether it then fails.
	goesOn bool

	pairs []pair // by node
	nodes map[pair]graph.Node
	// isBusy holds the nodes at which an input would race an output in some product.
	isBusy map[graph.Node]bool
}

// newSearch returns a search for some products. Own and mutant rewrite the guards of the view.
func newSearch(v *View, products bdd.Set, own, mutant func(bdd.Set) bdd.Set) *search {
	x := &search{
		space:  v.model.space,
		own:    system.Determinise(v.system.Rewritten(own)),
		mutant: system.Determinise(v.system.Rewritten(mutant)),
		guide:  newGuide(v.Part),
		pairs:  make([]pair, firstPairNode),
		nodes:  map[pair]graph.Node{},
		isBusy: map[graph.Node]bool{},
	}
	x.Search = reach.NewSearch(x.space, v.system.Alphabet, products, x.expand)
	return x
}

func (x *search) expand(from graph.Node) (quiescent bdd.Set) {
	s := x.space
	s.Step(1)
	follow := func(action system.Action, own, mutant []system.Branch) {
		system.Pairs(s, own, mutant, func(own, mutant system.Kernel, guard bdd.Set) {
			x.step(from, action, pair{own, mutant}, guard)
		})
	}
	if from == startNode {
		follow(system.Tau, x.own.Start(), x.mutant.Start())
	}
	if from < firstPairNode {
		return bdd.Empty
	}
	at := x.pairs[from]
	for move := range x.own.Moves(at.own) {
		follow(move.Action, x.own.Branches(move), x.mutant.After(at.mutant, move.Action))
	}
	quiescent = x.own.Move(at.own, system.Delta).Enabled
	if quiescent != bdd.All {
		x.isBusy[from] = true
	}
	return quiescent
}

// step adds the edges for an action that takes the products of a guard to a pair. Their mutants may lack it.
func (x *search) step(from graph.Node, action system.Action, to pair, guard bdd.Set) {
	if to.mutant == system.None {
		if !x.own.IsInput(action) {
			x.Add(graph.Edge{Label: action, To: failsNode, Guard: guard}, nil)
			return
		}
		x.Add(graph.Edge{Label: action, To: refusesNode, Guard: guard}, nil)
		if !x.goesOn {
			return
		}
		to.mutant = x.pairs[from].mutant
	}
	n, isKnown := x.nodes[to]
	if !isKnown {
		n = graph.Node(len(x.pairs))
		x.nodes[to] = n
		x.pairs = append(x.pairs, to)
	}
	x.Add(graph.Edge{Label: action, To: n, Guard: guard}, nil)
	if !isKnown && x.space.Possible(x.space.And(x.Reached[from], guard)) {
		x.space.Pace.Steps += x.guide.cost()
		if x.guide.isPromising(x.own.Generators(to.own), x.mutant.Generators(to.mutant)) {
			x.Favour(n)
		}
	}
}

// reaching returns the products that are known to get to a node.
func (x *search) reaching(n graph.Node) bdd.Set {
	if int(n) >= len(x.Reached) {
		return bdd.Empty
	}
	return x.Reached[n]
}

// Noticing returns those of the suspects in which the view shows a fault, and reports true. If that takes too long, it
// returns some of them, and false.
func (v *View) Noticing(f Fault, suspects bdd.Set) (products bdd.Set, isAll bool) {
	s := v.model.space
	x := newSearch(v, suspects, s.Cofactor(f.Feature, !f.On), s.Cofactor(f.Feature, f.On))
	found := func() bdd.Set { return s.Or(x.reaching(refusesNode), x.reaching(failsNode)) }
	isAll = v.model.withinBudget(func() {
		for !x.IsComplete() && s.Possible(s.Without(suspects, found())) {
			x.Round()
		}
	})
	return found(), isAll
}

// spareRounds is how long a search goes on for a better test, once it has one. Each round doubles it.
const spareRounds = 4

// Search returns a short trace of the product in a view that the mutant lacks, or nil if it finds none. It prefers
// one that the mutant [Fails], and then one in which no input races an output.
func (m Mutant) Search(v *View) []system.Action {
	only := func(has func(bdd.Set) bool) func(bdd.Set) bdd.Set {
		return func(guard bdd.Set) bdd.Set { return sets.EveryoneIf(has(guard)) }
	}
	x := newSearch(v, bdd.All, only(m.productHas), only(m.has))
	x.goesOn = true
	m.model.withinBudget(func() {
		for roundsLeft := spareRounds; roundsLeft > 0 && !x.IsComplete(); {
			x.Round()
			if x.reaching(failsNode) == bdd.All && x.traceTo(failsNode, x.withoutRaces()) != nil {
				return
			}
			if x.reaching(failsNode) == bdd.All || x.reaching(refusesNode) == bdd.All {
				roundsLeft--
			}
		}
	})
	for _, end := range []graph.Node{failsNode, refusesNode} {
		if x.reaching(end) != bdd.All {
			continue
		}
		if trace := x.traceTo(end, x.withoutRaces()); trace != nil {
			return trace
		}
		return x.traceTo(end, x.Graph)
	}
	return nil
}

func (x *search) withoutRaces() *graph.Graph {
	return x.Graph.Filter(func(from graph.Node, e graph.Edge) bool { return !x.isBusy[from] || !x.own.IsInput(e.Label) })
}

// traceTo returns a shortest trace to a node in some edges of the search of one product, or nil if they have none.
func (x *search) traceTo(end graph.Node, edges *graph.Graph) []system.Action {
	tree := edges.Tree(graph.Root, system.Everyone)
	if !tree.Reaches(end) {
		return nil
	}
	return tree.Path(end).Labels()
}

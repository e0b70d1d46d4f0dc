package check

import (
	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/space"
	"spinal/engine/internal/system"
)

// M is orthogonal if whatever it does after an old trace σ′ and a new action, it can also do after
// some spine of σ′. The products for which it is not are closed in from both sides, and only those
// left between go to the exact search.
//
// From above: cutting the loops out of σ′ gives a spine, each step of which some old trace of M takes.
// So it is enough if M can follow every such spine, and can do after it all that it does after σ′.
//
// From below: if M does something that it cannot do after any cycle-free trace to the same states of
// S, then it does not matter which of those are spines of σ′.

// Orthogonal finds the products for which M is not orthogonal.
func (s *Setting) Orthogonal(r *Result) {
	o := &orthogonality{Setting: s, old: s.old(), found: r.Found, escapes: map[rivals]bdd.Set{}}
	suspect := o.suspects()
	ahead := o.old.LeadingTo(suspect)
	if !s.space.Possible(ahead[graph.Root]) {
		r.Sufficient = true
		return
	}
	spines := o.possibleSpines(suspect)
	certain := o.certain(suspect, spines)
	exact := newExactSearch(o, spines, suspect, ahead)
	r.Failing = s.space.Or(certain, exact.run(s.space.Without(ahead[graph.Root], certain)))
}

type orthogonality struct {
	*Setting
	old     *graph.Explored[triple]
	escapes map[rivals]bdd.Set
	found   func(Witness) // nil once it has been called
}

// suspects returns, for each old node, the products for which the sufficient condition fails there.
func (o *orthogonality) suspects() []bdd.Set {
	spines := o.usedSpines()
	met := byStates(spines.Nodes, spines.Reached())
	var doubts []doubt
	for n, t := range o.old.All() {
		for _, other := range met[t.class()] {
			if other.To != t.i {
				doubts = o.doubts(doubts, n, other.To, o.space.And(other.Guard, o.old.May[n]))
			}
		}
	}
	return o.byNode(o.confirmed(doubts))
}

// usedSpines runs M along at least the cycle-free traces made of steps that its old traces take.
// Where it cannot follow, it goes to None.
func (o *orthogonality) usedSpines() *graph.Explored[pair] {
	type step struct {
		from   graph.Class
		action system.Action
	}
	used := map[step]map[graph.Class]bdd.Set{} // by where it leads
	forward := o.old.WithoutReturns(classes(o.old.Nodes))
	for n, t := range o.old.All() {
		for _, e := range forward.Edges[n] {
			st, to := step{t.class(), e.Label}, o.old.Nodes[e.To].class()
			if used[st] == nil {
				used[st] = map[graph.Class]bdd.Set{}
			}
			used[st][to] = o.space.Or(used[st][to], o.space.And(o.old.May[n], e.Guard))
		}
	}
	return graph.Explore(o.space,
		func(emit graph.Emit[pair]) { o.start(func(p pair, guard bdd.Set) { emit(system.Tau, p, guard) }) },
		func(p pair, emit graph.Emit[pair]) {
			for move := range o.Spec.Moves(p.x) {
				targets := used[step{p.class(), move.Action}]
				if targets == nil {
					continue
				}
				system.Pairs(o.space, o.Spec.Branches(move), o.Impl.After(p.i, move.Action), func(x, i system.Kernel, guard bdd.Set) {
					to := pair{x, i}
					emit(move.Action, to, o.space.And(targets[to.class()], guard))
				})
			}
		})
}

// byStates lists, for each set of states of S, the kernels of M that go with it and for which products.
func byStates(pairs []pair, reached []bdd.Set) map[graph.Class][]system.Branch {
	met := map[graph.Class][]system.Branch{}
	for n, p := range pairs {
		if reached[n] != bdd.Empty {
			met[p.class()] = append(met[p.class()], system.Branch{To: p.i, Guard: reached[n]})
		}
	}
	return met
}

// possibleSpines returns a part of the common graph that has at least every spine which M can follow
// to a suspect node. A spine need not be old, but its actions are those of an old trace.
func (o *orthogonality) possibleSpines(suspect []bdd.Set) *graph.Graph {
	used, wanted := map[system.Action]bool{system.Tau: true}, map[graph.Class]bdd.Set{}
	for n, t := range o.old.All() {
		for _, e := range o.old.Edges[n] {
			used[e.Label] = true
		}
		if suspect[n] != bdd.Empty {
			wanted[t.class()] = bdd.All
		}
	}
	common := o.common()
	g := common.Filter(func(_ graph.Node, e graph.Edge) bool { return used[e.Label] }).WithoutReturns(classes(common.Nodes))
	useful := g.Unguarded().LeadingTo(common.Mark(func(p pair) bdd.Set { return wanted[p.class()] }))
	return g.Filter(func(_ graph.Node, e graph.Edge) bool { return useful[e.To] != bdd.Empty })
}

// certain returns products that fail whichever of the possible spines are real.
func (o *orthogonality) certain(suspect []bdd.Set, spines *graph.Graph) bdd.Set {
	met := byStates(o.common().Nodes, spines.Reached())
	var doubts []doubt
	for n, t := range o.old.All() {
		doubts = o.doubtsAmong(doubts, n, met[t.class()], suspect[n])
	}
	doubts = o.confirmed(doubts)
	goals := o.byNode(doubts)
	failing := o.space.Pruned(o.old.LeadingTo(goals)[graph.Root])
	if failing != bdd.Empty {
		product := o.space.Pick(failing)
		o.witness(product, o.old.Walk(graph.Root, product.Valuation, goals), doubts)
	}
	return failing
}

// witness reports a failure. It continues a path of the product with one of the confirmed doubts at its end.
func (o *orthogonality) witness(product space.Product, path graph.Path, doubts []doubt) {
	before := path.Labels()
	w := Witness{Product: product, NewAt: len(before), Spines: o.spinesOf(before, product)}
	for _, d := range doubts {
		if d.node != path.End || !o.space.Has(d.products, product.Valuation) {
			continue
		}
		g, goals := o.race(d.rivals)
		w.Trace = append(append(before, d.action), g.Walk(graph.Root, product.Valuation, goals).Labels()...)
		break
	}
	o.found(w)
	o.found = nil
}

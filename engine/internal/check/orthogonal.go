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
		for _, other := range met[t.x] {
			if other.To != t.i {
				doubts = o.doubts(doubts, n, []system.Branch{{To: other.To, Guard: bdd.All}}, o.space.And(other.Guard, o.old.May[n]))
			}
		}
	}
	return o.byNode(o.confirmed(doubts))
}

// usedSpines runs M along at least the cycle-free traces made of steps that its old traces take.
// Where it cannot follow, it goes to None.
func (o *orthogonality) usedSpines() *graph.Explored[pair] {
	type step struct {
		action   system.Action
		from, to system.Kernel
	}
	used, steps := map[step]bdd.Set{}, map[system.Kernel][]step{}
	forward := o.old.WithoutReturns(classes(o.old.Nodes))
	for n, t := range o.old.All() {
		for _, e := range forward.Edges[n] {
			st := step{e.Label, t.x, o.old.Nodes[e.To].x}
			before, known := used[st]
			if !known {
				steps[t.x] = append(steps[t.x], st)
			}
			used[st] = o.space.Or(before, o.space.And(o.old.May[n], e.Guard))
		}
	}
	return graph.Explore(o.space,
		func(emit graph.Emit[pair]) { o.start(func(p pair, guard bdd.Set) { emit(system.Tau, p, guard) }) },
		func(p pair, emit graph.Emit[pair]) {
			for _, st := range steps[p.x] {
				for _, b := range o.Impl.After([]system.Branch{{To: p.i, Guard: bdd.All}}, st.action) {
					emit(st.action, pair{st.to, b.To}, o.space.And(used[st], b.Guard))
				}
			}
		})
}

// byStates lists, for each kernel of S, the kernels of M that go with it and for which products.
func byStates(pairs []pair, reached []bdd.Set) map[system.Kernel][]system.Branch {
	met := map[system.Kernel][]system.Branch{}
	for n, p := range pairs {
		if reached[n] != bdd.Empty {
			met[p.x] = append(met[p.x], system.Branch{To: p.i, Guard: reached[n]})
		}
	}
	return met
}

// possibleSpines returns a part of the common graph that has at least every spine which M can follow
// to a suspect node. A spine need not be old, but its actions are those of an old trace.
func (o *orthogonality) possibleSpines(suspect []bdd.Set) *graph.Graph {
	used, wanted := map[system.Action]bool{system.Tau: true}, map[system.Kernel]bdd.Set{}
	for n, t := range o.old.All() {
		for _, e := range o.old.Edges[n] {
			used[e.Label] = true
		}
		if suspect[n] != bdd.Empty {
			wanted[t.x] = bdd.All
		}
	}
	common := o.common()
	g := common.Filter(func(_ graph.Node, e graph.Edge) bool { return used[e.Label] }).WithoutReturns(classes(common.Nodes))
	useful := g.Unguarded().LeadingTo(common.Mark(func(p pair) bdd.Set { return wanted[p.x] }))
	return g.Filter(func(_ graph.Node, e graph.Edge) bool { return useful[e.To] != bdd.Empty })
}

// certain returns products that fail whichever of the possible spines are real.
func (o *orthogonality) certain(suspect []bdd.Set, spines *graph.Graph) bdd.Set {
	met := byStates(o.common().Nodes, spines.Reached())
	var doubts []doubt
	for n, t := range o.old.All() {
		doubts = o.doubts(doubts, n, met[t.x], suspect[n])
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

package check

import (
	"cmp"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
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
	o := s.newOrthogonality(r.Found)
	if o.isMemoryless() {
		r.Sufficient = true
		return
	}
	unproven := o.unproven()
	ahead := o.old.LeadingTo(unproven)
	atMost := ahead[graph.Root]
	if !s.space.Possible(atMost) {
		r.Sufficient = true
		return
	}
	spines := o.possibleSpines(unproven)
	atLeast := o.certainlyFailing(unproven, spines)
	between := newExactSearch(o, spines, unproven, ahead).run(s.space.Without(atMost, atLeast))
	r.Failing = s.space.Or(atLeast, between)
}

type orthogonality struct {
	*Setting
	old *graph.Explored[triple]
	// refuted holds, for each inclusion that has been decided, the products that have a counterexample.
	refuted map[inclusion]bdd.Set
	found   func(Witness) // nil once it has been called
}

func (s *Setting) newOrthogonality(found func(Witness)) *orthogonality {
	return &orthogonality{Setting: s, old: s.old(), found: found, refuted: map[inclusion]bdd.Set{}}
}

// isMemoryless reports whether the states of S after an old trace determine those of M. Then M follows
// an old trace with its loops cut out, and ends in the same states, so the sufficient condition holds.
func (o *orthogonality) isMemoryless() bool {
	impls := make([]system.Kernel, slices.Max(classes(o.old.Nodes))+1)
	for _, t := range o.old.All() {
		if met := impls[t.class()]; met != system.None && met != t.impl.Plain() {
			return false
		}
		impls[t.class()] = t.impl.Plain()
	}
	return true
}

// unproven returns, for each old node, the products for which the sufficient condition fails there.
func (o *orthogonality) unproven() []bdd.Set {
	// These are at least the spines that come from cutting the loops out of the old traces of M.
	spines := o.along(o.oldSteps(o.old.WithoutReturns(classes(o.old.Nodes))))
	ends := byClass(spines.Nodes, spines.Reached())
	var obligations []obligation
	for n, t := range o.old.All() {
		for _, end := range ends[t.class()] {
			if end.To != t.impl {
				products := o.space.And(end.Guard, o.old.May[n])
				obligations = append(obligations, o.obligations(n, end.To, products)...)
			}
		}
	}
	return o.byNode(o.violated(obligations))
}

// oldSteps returns the steps of S along the edges of the graph of the old traces, or of a part of it. Its
// nodes are the classes, and each has its edges in order, with at least the products that take them.
func (o *orthogonality) oldSteps(part *graph.Graph) *graph.Graph {
	s := o.space
	class := classes(o.old.Nodes)
	steps := part.Rebuilt(int(slices.Max(class))+1, func(add func(graph.Node, graph.Edge)) {
		for n := range o.old.All() {
			for _, e := range part.Edges[n] {
				step := graph.Edge{Label: e.Label, To: graph.Node(class[e.To]), Guard: s.And(o.old.May[n], e.Guard)}
				add(graph.Node(class[n]), step)
			}
		}
	})
	for from, edges := range steps.Edges {
		slices.SortFunc(edges, compareSteps)
		merged := edges[:0]
		for _, e := range edges {
			if last := len(merged) - 1; last >= 0 && compareSteps(merged[last], e) == 0 {
				merged[last].Guard = s.Or(merged[last].Guard, e.Guard)
			} else {
				merged = append(merged, e)
			}
		}
		steps.Edges[from] = merged
	}
	return steps
}

func compareSteps(a, b graph.Edge) int {
	return cmp.Or(cmp.Compare(a.Label, b.Label), cmp.Compare(a.To, b.To))
}

// along runs M along the traces of S that are made of the given steps. Where it cannot follow, it goes to None.
func (o *orthogonality) along(steps *graph.Graph) *graph.Explored[pair] {
	return graph.Explore(o.space, o.start, func(p pair, emit graph.Emit[pair]) {
		if int(p.class()) >= len(steps.Edges) {
			return
		}
		leaving := steps.Edges[p.class()]
		for move := range o.Spec.Moves(p.spec) {
			first, _ := slices.BinarySearchFunc(leaving, graph.Edge{Label: move.Action}, compareSteps)
			if first == len(leaving) || leaving[first].Label != move.Action {
				continue
			}
			specs, impls := o.Spec.Branches(move), o.Impl.After(p.impl, move.Action)
			system.Pairs(o.space, specs, impls, func(spec, impl system.Kernel, guard bdd.Set) {
				to := pair{spec, impl}
				step := graph.Edge{Label: move.Action, To: graph.Node(to.class())}
				if i, found := slices.BinarySearchFunc(leaving, step, compareSteps); found {
					emit(move.Action, to, o.space.And(leaving[i].Guard, guard))
				}
			})
		}
	})
}

// byClass lists, for each set of states of S, the kernels of M that go with it and for which products.
func byClass(pairs []pair, reached []bdd.Set) map[graph.Class][]system.Branch {
	kernels := map[graph.Class][]system.Branch{}
	for n, p := range pairs {
		if reached[n] != bdd.Empty {
			kernels[p.class()] = append(kernels[p.class()], system.Branch{To: p.impl, Guard: reached[n]})
		}
	}
	return kernels
}

// possibleSpines returns a part of the common graph that has at least every spine which M can follow
// to an unproven node. A spine need not be old, but its actions are those of an old trace.
func (o *orthogonality) possibleSpines(unproven []bdd.Set) *graph.Graph {
	isOld := map[system.Action]bool{system.Tau: true}
	wanted := map[graph.Class]bdd.Set{}
	for n, t := range o.old.All() {
		for _, e := range o.old.Edges[n] {
			isOld[e.Label] = true
		}
		if unproven[n] != bdd.Empty {
			wanted[t.class()] = bdd.All
		}
	}
	common := o.common()
	g := common.Filter(func(_ graph.Node, e graph.Edge) bool { return isOld[e.Label] })
	g = g.WithoutReturns(classes(common.Nodes))
	useful := g.Unguarded().LeadingTo(common.Mark(func(p pair) bdd.Set { return wanted[p.class()] }))
	return g.Filter(func(_ graph.Node, e graph.Edge) bool { return useful[e.To] != bdd.Empty })
}

// certainlyFailing returns products that fail whichever of the possible spines are real.
func (o *orthogonality) certainlyFailing(unproven []bdd.Set, spines *graph.Graph) bdd.Set {
	ends := byClass(o.common().Nodes, spines.Reached())
	var obligations []obligation
	for n, t := range o.old.All() {
		obligations = append(obligations, o.obligationsAmong(n, ends[t.class()], unproven[n])...)
	}
	violated := o.violated(obligations)
	goals := o.byNode(violated)
	failing := o.space.Pruned(o.old.LeadingTo(goals)[graph.Root])
	if failing != bdd.Empty {
		product := o.space.Pick(failing)
		o.report(product, o.old.Walk(graph.Root, product.Valuation, goals), violated)
	}
	return failing
}

// report gives the witness that continues a path of the product with a counterexample. The product
// must violate one of the obligations at the end of the path.
func (o *orthogonality) report(product sets.Product, path graph.Path, violated []obligation) {
	broken := violated[slices.IndexFunc(violated, func(each obligation) bool {
		return each.node == path.End && o.space.Has(each.products, product.Valuation)
	})]
	g, goals := o.counterexamples(broken.inclusion)
	before := path.Labels()
	after := g.Walk(graph.Root, product.Valuation, goals).Labels()
	o.found(Witness{
		Product: product,
		Trace:   slices.Concat(before, []system.Action{broken.action}, after),
		NewAt:   len(before),
		Spines:  o.spinesOf(before, product),
	})
	o.found = nil
}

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
func (s *Setting) Orthogonal(t Tally) {
	o := s.newOrthogonality(t)
	if o.isMemoryless() {
		t.Pass(bdd.All, Sufficient)
		return
	}
	if !o.narrowTo(o.changedByLoops()) {
		return
	}
	// The inclusions can lead through all of M, so who has none to meet is let off before they are decided.
	obligations := o.cutObligations()
	if !o.narrowTo(o.old.LeadingTo(o.byNode(obligations))[graph.Root]) {
		return
	}
	unproven := o.byNode(o.violated(obligations))
	ahead := o.old.LeadingTo(unproven)
	if !o.narrowTo(ahead[graph.Root]) {
		return
	}
	spines := o.possibleSpines(unproven)
	failing := o.certainlyFailing(unproven, spines)
	s.IsListingSpines = true
	between := s.space.And(t.Open(), s.space.Without(ahead[graph.Root], failing))
	passing := newExactSearch(o, spines, unproven, ahead).run(between)
	t.Pass(passing, Explored)
}

type orthogonality struct {
	*Setting
	tally   Tally
	old     *graph.Explored[triple]
	classes []graph.Class // by old node
	// refuted holds, for each inclusion that has been decided, the products that have a counterexample.
	refuted map[inclusion]bdd.Set
}

func (s *Setting) newOrthogonality(t Tally) *orthogonality {
	old := s.old()
	return &orthogonality{Setting: s, tally: t, old: old, classes: classes(old.Nodes), refuted: map[inclusion]bdd.Set{}}
}

// narrowTo lets all but the given products pass by the sufficient condition. It reports whether any are still open.
func (o *orthogonality) narrowTo(products bdd.Set) bool {
	o.tally.Pass(o.space.Not(products), Sufficient)
	return o.space.Possible(o.space.And(products, o.tally.Open()))
}

// cutObligations returns those of the sufficient condition.
func (o *orthogonality) cutObligations() []obligation {
	// These are at least the spines that come from cutting the loops out of the old traces of M.
	spines := o.along(o.oldSteps(o.old.WithoutReturns(o.classes)))
	ends := byClass(spines.Nodes, spines.Reached())
	var obligations []obligation
	for n, t := range o.old.All() {
		o.space.Step(len(ends[t.class()]))
		for _, end := range ends[t.class()] {
			if end.To != t.impl {
				products := o.space.And(end.Guard, o.old.May[n])
				obligations = append(obligations, o.obligations(n, end.To, products)...)
			}
		}
	}
	return obligations
}

// oldSteps returns the steps of S along the edges of the graph of the old traces, or of a part of it. Its
// nodes are the classes, and each has its edges in order, with at least the products that take them.
func (o *orthogonality) oldSteps(part *graph.Graph) *graph.Graph {
	s := o.space
	class := o.classes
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

// certainlyFailing returns products that fail whichever of the possible spines are real, and tells the tally.
func (o *orthogonality) certainlyFailing(unproven []bdd.Set, spines *graph.Graph) bdd.Set {
	ends := byClass(o.common().Nodes, spines.Reached())
	var obligations []obligation
	for n, t := range o.old.All() {
		o.space.Step(1)
		obligations = append(obligations, o.obligationsAmong(n, ends[t.class()], unproven[n])...)
	}
	violated := o.violated(obligations)
	goals := o.byNode(violated)
	failing := o.space.Pruned(o.old.LeadingTo(goals)[graph.Root])
	if failing != bdd.Empty {
		o.tally.Fail(failing, func() Witness {
			product := o.pick(failing)
			return o.witness(product, o.old.Walk(graph.Root, product.Valuation, goals), violated)
		})
	}
	return failing
}

// witness returns the witness that continues a path of the product with a counterexample. The product
// must violate one of the obligations at the end of the path.
func (o *orthogonality) witness(product sets.Product, path graph.Path, violated []obligation) Witness {
	broken := violated[slices.IndexFunc(violated, func(each obligation) bool {
		return each.node == path.End && o.space.Has(each.products, product.Valuation)
	})]
	before := path.Labels()
	after, _ := o.newRefuter(product).refute(broken.inclusion, nil)
	return Witness{
		Product: product,
		Trace:   slices.Concat(before, []system.Action{broken.action}, after),
		NewAt:   len(before),
		Spines:  o.spinesOf(before, product),
	}
}

package check

import (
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
// From above: it is enough if one spine does, that which comes from cutting the loops out of σ′ (loops.go).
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
	obligations := o.cutObligations(o.cuts(o.old.May))
	// The inclusions can lead through all of a network. Who has none to meet is then let off before they are decided.
	// That can take a large BDD, and is not worth it otherwise.
	if s.Impl.Table == nil && o.leadFar(obligations) && !o.narrowTo(o.old.LeadingTo(o.byNode(obligations))[graph.Root]) {
		return
	}
	unproven := o.byNode(o.violated(obligations))
	ahead := o.old.LeadingTo(unproven)
	if !o.narrowTo(ahead[graph.Root]) {
		return
	}
	spines := o.possibleSpines(unproven)
	failing := o.certainlyFailing(unproven, spines)
	if !s.space.Possible(s.space.Without(s.space.And(ahead[graph.Root], t.Open()), failing)) {
		return
	}
	// Who can take which loop has been known only roughly so far. The exact sets can be large, but less so than what follows.
	cuts := o.cuts(o.old.Reached())
	doubts := o.violated(o.cutObligations(cuts))
	unproven = o.byNode(doubts)
	ahead = o.old.LeadingTo(unproven)
	if !o.narrowTo(ahead[graph.Root]) {
		return
	}
	s.IsListingSpines = true
	between := s.space.And(t.Open(), s.space.Without(ahead[graph.Root], failing))
	passing := newExactSearch(o, spines, unproven, ahead).run(between, o.newGuesser(cuts, doubts))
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

package check

import (
	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/system"
)

// Rivals are two kernels of M: where an old trace has led it, and where spines of that trace have,
// each followed by the same actions. A trace from the first that the second lacks is an escape.
type rivals struct{ trace, spines system.Kernel }

// A doubt is a new action at an old node. Of the products in question there, those in stepping take
// it and come to these rivals.
type doubt struct {
	node   graph.Node
	action system.Action
	rivals
	products, stepping bdd.Set
}

// doubtsAmong appends the doubts at an old node for the given products, where the spines lead M to
// the given kernels, each for its own products.
func (o *orthogonality) doubtsAmong(doubts []doubt, n graph.Node, spines []system.Branch, products bdd.Set) []doubt {
	var narrowed []system.Branch
	for _, b := range spines {
		if o.Impl.Within(o.old.Nodes[n].i, b.To) {
			products = o.space.Without(products, b.Guard)
		}
	}
	if !o.space.Possible(products) {
		return doubts
	}
	for _, b := range spines {
		narrowed = append(narrowed, system.Branch{To: b.To, Guard: o.space.And(b.Guard, products)})
	}
	for _, b := range o.Impl.Join(narrowed) {
		doubts = o.doubts(doubts, n, b.To, o.space.And(b.Guard, products))
	}
	return doubts
}

// doubts is like doubtsAmong where the spines lead M to one kernel.
func (o *orthogonality) doubts(doubts []doubt, n graph.Node, spines system.Kernel, products bdd.Set) []doubt {
	s, t := o.space, o.old.Nodes[n]
	if o.Impl.Within(t.i, spines) || !s.Possible(products) {
		return doubts
	}
	for move := range o.Impl.Moves(t.i) {
		isNew := s.And(o.New(t.x, t.y, move.Action), move.Enabled)
		if isNew == bdd.Empty {
			continue
		}
		system.Pairs(s, o.Impl.Branches(move), o.Impl.After(spines, move.Action), func(ours, theirs system.Kernel, guard bdd.Set) {
			if !o.Impl.Within(ours, theirs) {
				doubts = append(doubts, doubt{n, move.Action, rivals{ours, theirs}, products, s.And(isNew, guard)})
			}
		})
	}
	return doubts
}

// confirmed narrows each doubt to the products that have an escape, and drops it if none has.
func (o *orthogonality) confirmed(doubts []doubt) []doubt {
	var unknown []rivals
	for _, d := range doubts {
		if _, known := o.escapes[d.rivals]; !known {
			o.escapes[d.rivals], unknown = bdd.Empty, append(unknown, d.rivals)
		}
	}
	if len(unknown) > 0 {
		g, goals := o.race(unknown...)
		ahead := g.LeadingTo(goals)
		for _, r := range unknown {
			n, _ := g.Find(r)
			o.escapes[r] = ahead[n]
		}
	}
	kept := doubts[:0]
	for _, d := range doubts {
		// The small sets meet first: where there is no escape, the large one is never touched.
		if d.products = o.space.And(o.space.And(o.escapes[d.rivals], d.stepping), d.products); o.space.Possible(d.products) {
			kept = append(kept, d)
		}
	}
	return kept
}

// race runs rivals side by side. Its goals are where the spines have been left behind.
func (o *orthogonality) race(starts ...rivals) (*graph.Explored[rivals], []bdd.Set) {
	g := graph.Explore(o.space,
		func(emit graph.Emit[rivals]) {
			for _, r := range starts {
				emit(system.Tau, r, bdd.All)
			}
		},
		func(r rivals, emit graph.Emit[rivals]) {
			if r.spines == system.None {
				return
			}
			for move := range o.Impl.Moves(r.trace) {
				system.Pairs(o.space, o.Impl.Branches(move), o.Impl.After(r.spines, move.Action), func(ours, theirs system.Kernel, guard bdd.Set) {
					if !o.Impl.Within(ours, theirs) {
						emit(move.Action, rivals{ours, theirs}, guard)
					}
				})
			}
		})
	return g, g.Mark(func(r rivals) bdd.Set {
		if r.spines == system.None {
			return bdd.All
		}
		return bdd.Empty
	})
}

// byNode returns, for each old node, the products of its doubts.
func (o *orthogonality) byNode(doubts []doubt) []bdd.Set {
	lists := map[graph.Node][]bdd.Set{}
	for _, d := range doubts {
		lists[d.node] = append(lists[d.node], d.products)
	}
	sets := make([]bdd.Set, len(o.old.Nodes))
	for n := range sets {
		sets[n] = o.space.Union(lists[graph.Node(n)]...)
	}
	return sets
}

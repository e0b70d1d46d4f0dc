package check

import (
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// Orthogonality comes down to questions of trace inclusion between kernels of M. They are answered
// together, by running both sides of each until the smaller side does what the larger cannot.

// An inclusion asks whether every trace from one kernel of M is a trace from another. The first is
// where an old trace has led M, and the second where its spines have, followed by the same actions.
type inclusion struct{ trace, spines system.Kernel }

// An obligation is an inclusion that must hold after a new action at an old node.
type obligation struct {
	inclusion
	node graph.Node
	// cut is its node in the graph of the cuts, if it comes from there.
	cut    graph.Node
	action system.Action
	// products holds those that are in question at the node, and stepping those for which the action is
	// new and leads to this inclusion. The first set can be large, so they are intersected late.
	products, stepping bdd.Set
}

// obligations returns those of an old node for the given products, where the spines lead M to one kernel.
func (o *orthogonality) obligations(n graph.Node, spines system.Kernel, products bdd.Set) []obligation {
	s, t := o.space, o.old.Nodes[n]
	if o.Impl.Within(t.impl, spines) || !s.Possible(products) {
		return nil
	}
	var found []obligation
	for move := range o.Impl.Moves(t.impl) {
		isNew := s.And(o.tested.New(t.spec, t.tested, move.Action), move.Enabled)
		if isNew == bdd.Empty {
			continue
		}
		o.advance(move, spines, func(action system.Action, next inclusion, guard bdd.Set) {
			found = append(found, obligation{
				inclusion: next,
				node:      n,
				action:    action,
				products:  products,
				stepping:  s.And(isNew, guard),
			})
		})
	}
	return found
}

// obligationsAmong is like obligations where the spines lead M to several kernels, each for its own products.
func (o *orthogonality) obligationsAmong(n graph.Node, spines []system.Branch, products bdd.Set) []obligation {
	s := o.space
	for _, b := range spines {
		if o.Impl.Within(o.old.Nodes[n].impl, b.To) {
			products = s.Without(products, b.Guard)
		}
	}
	if !s.Possible(products) {
		return nil
	}
	narrowed := make([]system.Branch, len(spines))
	for i, b := range spines {
		narrowed[i] = system.Branch{To: b.To, Guard: s.And(b.Guard, products)}
	}
	var found []obligation
	for _, b := range o.Impl.Join(narrowed) {
		found = append(found, o.obligations(n, b.To, s.And(b.Guard, products))...)
	}
	return found
}

// advance takes a move on the side of the trace and follows it on that of the spines. It emits the
// inclusions that this leads to, but for those which hold because their states are included.
func (s *Setting) advance(move *system.Move, spines system.Kernel, emit graph.Emit[inclusion]) {
	leading, following := s.Impl.Branches(move), s.Impl.After(spines, move.Action)
	system.Pairs(s.space, leading, following, func(trace, spines system.Kernel, guard bdd.Set) {
		if !s.Impl.Within(trace, spines) {
			emit(move.Action, inclusion{trace, spines}, guard)
		}
	})
}

// violated narrows each obligation to the products that have a counterexample, and drops it if none has.
func (o *orthogonality) violated(obligations []obligation) []obligation {
	s := o.space
	isUndecided := func(each obligation) bool {
		_, isDecided := o.refuted[each.inclusion]
		return !isDecided
	}
	if slices.ContainsFunc(obligations, isUndecided) {
		o.decide(obligations)
	}
	var kept []obligation
	for _, each := range obligations {
		s.Step(1)
		// The small sets meet first: where there is no counterexample, the large one is never touched.
		each.products = s.And(s.And(o.refuted[each.inclusion], each.stepping), each.products)
		each.stepping = bdd.All // it is part of the products now
		if s.Possible(each.products) {
			kept = append(kept, each)
		}
	}
	return kept
}

// decide adds the inclusions of the obligations to o.refuted.
func (o *orthogonality) decide(obligations []obligation) {
	g := o.counterexamples(obligations).Finish()
	ahead := g.LeadingTo(g.Mark(func(question inclusion) bdd.Set {
		if question.spines == system.None {
			return bdd.All
		}
		return bdd.Empty
	}))
	for _, e := range g.Edges[graph.Root] {
		o.refuted[g.Nodes[e.To]] = ahead[e.To]
	}
}

// leadFar reports whether deciding some obligations takes more than a small graph.
func (o *orthogonality) leadFar(obligations []obligation) bool {
	x := o.counterexamples(obligations)
	for !x.IsComplete() && len(x.Nodes) <= o.SmallGraph {
		x.Advance()
		o.space.Step(0)
	}
	return !x.IsComplete()
}

// counterexamples returns the explorer of a graph that starts from those inclusions of the obligations which are not
// decided. Each path to a node whose spines are None refutes its start.
func (o *orthogonality) counterexamples(obligations []obligation) *graph.Explorer[inclusion] {
	start := func(emit graph.Emit[inclusion]) {
		for _, each := range obligations {
			if _, isDecided := o.refuted[each.inclusion]; !isDecided {
				emit(system.Tau, each.inclusion, bdd.All)
			}
		}
	}
	next := func(question inclusion, emit graph.Emit[inclusion]) {
		if question.spines == system.None {
			return
		}
		for move := range o.Impl.Moves(question.trace) {
			o.advance(move, question.spines, emit)
		}
	}
	return graph.NewExplorer(o.space, start, next, graph.Options[inclusion]{})
}

// byNode returns, for each old node, the products of its obligations.
func (o *orthogonality) byNode(obligations []obligation) []bdd.Set {
	lists := map[graph.Node][]bdd.Set{}
	for _, each := range obligations {
		lists[each.node] = append(lists[each.node], o.space.And(each.products, each.stepping))
	}
	sets := make([]bdd.Set, len(o.old.Nodes))
	for n := range sets {
		sets[n] = o.space.Union(lists[graph.Node(n)]...)
	}
	return sets
}

// A refuter looks for counterexamples to inclusions in one product. Unlike [orthogonality.decide], it stops at the first.
type refuter struct {
	*Setting
	has func(bdd.Set) bool
	// holding has the inclusions that are known to have none.
	holding map[inclusion]bool
}

func (s *Setting) newRefuter(product sets.Product) *refuter {
	return &refuter{Setting: s, has: s.Has(product), holding: map[inclusion]bool{}}
}

// refute returns a short counterexample, if there is one. If mayStart is not nil, it says which actions that may
// start with.
func (r *refuter) refute(question inclusion, mayStart func(system.Action) bool) ([]system.Action, bool) {
	if question.spines == system.None && mayStart == nil {
		return nil, true
	}
	var tree traceTree[inclusion]
	facts := r.newFactTable()
	tree.add(question, noParent, system.Tau, facts.note(question.trace, system.None))
	seen := map[inclusion]bool{}
	for at := range tree.growing() {
		from := tree.values[at]
		moves := r.Impl.MoveList(from.trace)
		for i := range moves {
			if at == 0 && mayStart != nil && !mayStart(moves[i].Action) || !r.has(moves[i].Enabled) {
				continue
			}
			action := moves[i].Action
			next := inclusion{r.Impl.Step(from.trace, action, r.has), r.Impl.Step(from.spines, action, r.has)}
			if next.spines == system.None {
				return append(tree.trace(at), action), true
			}
			if !r.Impl.Within(next.trace, next.spines) && !seen[next] && !r.holding[next] {
				seen[next] = true
				tree.add(next, at, action, facts.note(next.trace, from.trace))
			}
		}
		r.space.Pace.States++
		r.space.Step(2 * len(moves))
	}
	maps.Copy(r.holding, seen)
	return nil, false
}

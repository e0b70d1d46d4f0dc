package check

import (
	"cmp"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// The setting of a slice of two networks bounds from above who can fail in the whole. A product that is
// in the bound of no slice passes. The verdicts of the slices would not do for that: a loop in one can lie
// on a cycle-free trace of the whole, and a new action in one exposes the history of every other.

// MayFail bounds Full and Spinal: a failure of the whole is one of the slice that has its output, or
// for delta, of a slice that the specification does not allow to be silent.
func (s *Setting) MayFail() bdd.Set { return s.pairGraph().reaching(implObservation) }

// MayFailOld bounds Old. It has every failure after an old trace, since what keeps the tested product
// from being silent can lie in another slice.
func (s *Setting) MayFailOld() bdd.Set {
	old := s.old()
	return old.LeadingTo(old.Mark(func(t triple) bdd.Set { return s.anyOf(s.forbidden(t.pair)) }))[graph.Root]
}

// MayBlock bounds Blocked.
func (s *Setting) MayBlock() bdd.Set { return s.pairGraph().reaching(specInput) }

// MayRemember bounds Orthogonal. Cutting the loops out of an old trace of the whole leaves a spine,
// whose steps in the slice are steps of old traces, though they may form loops here. So a product is
// safe if after every such way to the same states of S, M can do all that it can after an old trace.
func (s *Setting) MayRemember() bdd.Set {
	o := s.newOrthogonality(nil)
	if o.isMemoryless() {
		return bdd.Empty
	}
	ways := o.along(o.oldSteps())
	ends := byClass(ways.Nodes, ways.Reached())
	var obligations []obligation
	for n, t := range o.old.All() {
		for _, end := range ends[t.class()] {
			if !s.Impl.Within(t.impl, end.To) {
				obligations = append(obligations, obligation{
					inclusion: inclusion{trace: t.impl, spines: end.To},
					node:      n,
					products:  end.Guard,
					stepping:  bdd.All,
				})
			}
		}
	}
	return o.old.LeadingTo(o.byNode(o.violated(obligations)))[graph.Root]
}

// MayBeNew bounds Orthogonal in another way: what is new in the whole is new in some slice. It has the
// products that an old trace of M brings to an action which is new for the i'th L, whether or not M
// takes it in this slice.
func (s *Setting) MayBeNew(i int) bdd.Set {
	old := s.old()
	goals := old.Mark(func(t triple) bdd.Set { return s.tested.AnythingNew(i, t.spec, t.tested) })
	return old.LeadingTo(goals)[graph.Root]
}

// oldSteps returns the steps of S along the edges of the graph of the old traces. Its
// nodes are the classes, and each has its edges in order, with at least the products that take them.
func (o *orthogonality) oldSteps() *graph.Graph {
	s := o.space
	class := o.classes
	steps := o.old.Rebuilt(int(slices.Max(class))+1, func(add func(graph.Node, graph.Edge)) {
		for n := range o.old.All() {
			for _, e := range o.old.Edges[n] {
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

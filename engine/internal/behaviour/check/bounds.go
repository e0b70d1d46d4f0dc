package check

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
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
	ways := o.along(o.oldSteps(&o.old.Graph))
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

package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// Cutting the loops out of an old trace leaves a spine. If no loop changes the states of M, that spine leads M to where
// the trace does, and the trace cannot show a lack of orthogonality.
//
// Suppose that M remembers whether it was set up by ?quick or by ?custom, which lead S to the same state for good.
// Then one state of S goes with two of M. But no loop of S leads from one of those to the other, so nothing is lost by
// cutting it out.

// isMemoryless reports whether the states of S after an old trace determine those of M. That is the commonest case.
func (o *orthogonality) isMemoryless() bool {
	impls := make([]system.Kernel, slices.Max(o.classes)+1)
	for _, t := range o.old.All() {
		if met := impls[t.class()]; met != system.None && met != t.impl.Plain() {
			return false
		}
		impls[t.class()] = t.impl.Plain()
	}
	return true
}

// changedByLoops returns at least the products that have an old trace with a loop which changes the states of M.
//
// A loop stays inside one strongly connected component of the steps of S. So its ends are joined by edges of that kind,
// and it is enough to compare the nodes that such edges join, whatever their directions and guards.
func (o *orthogonality) changedByLoops() bdd.Set {
	component := o.old.ComponentsOfClasses(o.classes)
	joined := graph.NewPartition(len(o.old.Nodes))
	for n := range o.old.All() {
		o.space.Step(len(o.old.Edges[n]))
		for _, e := range o.old.Edges[n] {
			if component[o.classes[n]] == component[o.classes[e.To]] {
				joined.Join(int(n), int(e.To))
			}
		}
	}
	type place struct {
		group int
		class graph.Class
	}
	placeOf := func(n graph.Node) place { return place{joined.Find(int(n)), o.classes[n]} }
	const several = system.Kernel(-1)
	impls := map[place]system.Kernel{}
	for n, t := range o.old.All() {
		if met, isMet := impls[placeOf(n)]; isMet && met != t.impl.Plain() {
			impls[placeOf(n)] = several
		} else {
			impls[placeOf(n)] = t.impl.Plain()
		}
	}
	ends := make([]bdd.Set, len(o.old.Nodes))
	for n := range o.old.All() {
		if impls[placeOf(n)] == several {
			ends[n] = bdd.All
		}
	}
	return o.old.LeadingTo(ends)[graph.Root]
}

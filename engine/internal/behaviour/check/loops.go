package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// Cutting the loops out of an old trace leaves a spine. So M is orthogonal if it can follow that spine, and can do after
// it and a new action all that it does after the trace. This sufficient condition needs no spine to be kept, only where
// it leads M: the trace and its spine take each step together, but for the loops, during which the spine stands still.
//
// Suppose that M notes for good when it has been reset, and that S does not. A trace with a reset can have a spine
// without one, so M must do nothing after a reset that it cannot do before. But no spine has a reset that its trace lacks,
// so M may well do less.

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

// A cut is an old trace, by its node, with the kernel of M after its loops have been cut out. That is None if M cannot
// follow what is left.
type cut struct {
	node  graph.Node
	spine system.Kernel
	// isInLoop says that the trace is on its way round a loop, which may end at the node.
	isInLoop bool
}

// cuts returns the graph of the cuts. Its silent edges go round loops. Reaching has, by old node, at least the products
// that get there.
func (o *orthogonality) cuts(reaching []bdd.Set) *graph.Explored[cut] {
	s := o.space
	steps := o.old.WithoutReturns(o.classes)
	loops := o.old.Loops(o.classes)
	start := func(emit graph.Emit[cut]) {
		for _, e := range o.old.Edges[graph.Root] {
			emit(system.Tau, cut{node: e.To, spine: o.old.Nodes[e.To].impl}, e.Guard)
		}
	}
	next := func(from cut, emit graph.Emit[cut]) {
		for _, end := range loops.From(from.node) {
			emit(system.Tau, cut{node: end, spine: from.spine, isInLoop: reaching[end] != bdd.All}, bdd.All)
		}
		if from.isInLoop {
			emit(system.Tau, cut{node: from.node, spine: from.spine}, reaching[from.node])
			return
		}
		for _, e := range steps.Edges[from.node] {
			if from.spine == o.old.Nodes[from.node].impl {
				emit(e.Label, cut{node: e.To, spine: o.old.Nodes[e.To].impl}, e.Guard)
				continue
			}
			for _, b := range o.Impl.After(from.spine, e.Label) {
				emit(e.Label, cut{node: e.To, spine: b.To}, s.And(e.Guard, b.Guard))
			}
		}
	}
	return graph.NewExplorer(s, start, next, graph.Options[cut]{Hint: func(c cut) int { return int(c.node) }}).Finish()
}

// cutObligations returns those of the sufficient condition.
func (o *orthogonality) cutObligations(cuts *graph.Explored[cut]) []obligation {
	differs := func(c cut) bool { return !c.isInLoop && !o.Impl.Within(o.old.Nodes[c.node].impl, c.spine) }
	if !slices.ContainsFunc(cuts.Nodes, differs) {
		return nil
	}
	reached := cuts.Reached()
	var obligations []obligation
	for n, c := range cuts.All() {
		o.space.Step(1)
		if !differs(c) {
			continue
		}
		for _, each := range o.obligations(c.node, c.spine, reached[n]) {
			each.cut = n
			obligations = append(obligations, each)
		}
	}
	return obligations
}

package check

import (
	"iter"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// faults yields actions, each with the products for which taking it at some place is wrong.
type faults = iter.Seq2[system.Action, bdd.Set]

// A position is a kernel of one of the automata.
type position struct {
	*system.Automaton
	kernel system.Kernel
}

// beyond yields those of the wanted actions that are enabled at one position and not at the other.
func (s *Setting) beyond(has, lacks position, wanted func(system.Action) bool) faults {
	return func(yield func(system.Action, bdd.Set) bool) {
		for move := range has.Moves(has.kernel) {
			if !wanted(move.Action) {
				continue
			}
			products := s.space.Without(move.Enabled, lacks.Move(lacks.kernel, move.Action).Enabled)
			if s.space.Possible(products) && !yield(move.Action, products) {
				return
			}
		}
	}
}

// forbidden yields the observations that M has and S has not.
func (s *Setting) forbidden(p pair) faults {
	return s.beyond(position{s.Impl, p.impl}, position{s.Spec, p.spec}, s.Spec.IsObservation)
}

// forbiddenByBoth yields those that some L, which has the trace, has not either.
func (s *Setting) forbiddenByBoth(t triple) faults {
	return s.beyond(position{s.Impl, t.impl}, position{s.Spec, t.spec}, func(action system.Action) bool {
		return s.Spec.IsObservation(action) && s.tested.Forbids(t.tested, action)
	})
}

// missing yields the inputs that S has and M has not.
func (s *Setting) missing(p pair) faults {
	return s.beyond(position{s.Spec, p.spec}, position{s.Impl, p.impl}, s.Spec.IsInput)
}

// anyOf returns the products that have one of the faults.
func (s *Setting) anyOf(faults faults) bdd.Set {
	var sets []bdd.Set
	for _, products := range faults {
		sets = append(sets, products)
	}
	return s.space.Union(sets...)
}

// first returns an action that is wrong for the product.
func (s *Setting) first(faults faults, product sets.Product) (system.Action, bool) {
	for action, products := range faults {
		if s.space.Has(products, product.Valuation) {
			return action, true
		}
	}
	return system.Tau, false
}

// A search is a graph with faults at its nodes.
type search[N comparable] struct {
	*graph.Explored[N]
	setting *Setting
	faults  func(N) faults
	marks   []mark
}

// trace returns a shortest trace of the product from a node up to and including a fault.
// The product must have one ahead.
func (f search[N]) trace(from graph.Node, product sets.Product) []system.Action {
	path := f.Walk(from, product.Valuation, marked(f.Explored, f.marks))
	last, _ := f.setting.first(f.faults(f.Nodes[path.End]), product)
	return append(path.Labels(), last)
}

// reaching returns the products that come to a fault in what there is of the graph.
func (f search[N]) reaching() bdd.Set { return f.LeadingTo(marked(f.Explored, f.marks))[graph.Root] }

// fail tells the tally of products that come to a fault, if there are any.
func (f search[N]) fail(t Tally, products bdd.Set) {
	if f.Space.Possible(products) {
		t.Fail(products, func() Witness {
			product := f.setting.pick(products)
			return Witness{Product: product, Trace: f.trace(graph.Root, product)}
		})
	}
}

// conclude tells the tally that just the given products come to a fault.
func (f search[N]) conclude(t Tally, products bdd.Set) {
	f.fail(t, products)
	t.Pass(f.Space.Not(products), Explored)
}

// A lookout says when to search a graph that is still growing, and may be too large to finish. That is at the first
// mark, and then each time that the graph has doubled, which at most doubles the cost of searching.
type lookout struct{ nodes int }

func (l *lookout) isDue(nodes, marks int) bool {
	if marks == 0 || nodes < 2*l.nodes {
		return false
	}
	l.nodes = nodes
	return true
}

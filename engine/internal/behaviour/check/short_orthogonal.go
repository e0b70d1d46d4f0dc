package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// A cycle-free trace is its own spine. So only a trace with a loop can show a lack of orthogonality, and only if the loop
// changes the states of M. The search tries the first such trace to each triple. That is often a loop back to the start
// and then a shortest path, which has few spines.

// ShortOrthogonal looks for a trace that shows a lack of orthogonality.
func (s *Setting) ShortOrthogonal(t Tally) {
	x := s.newShortSearch(s.startOld)
	trial := s.newTraceTrial(*s.Product, bdd.All)
	for at := range x.growing() {
		from := x.values[at]
		if from.isLate && s.tested.HasNew(from.spec, from.tested) {
			if w := trial.try(x.trace(at), from.triple); w != nil {
				t.Fail(bdd.All, func() Witness { return *w })
				return
			}
		}
		x.leave(at, s.stepOld, func(action system.Action, to triple) {
			x.visit(stage{to, from.isLate || x.closesChangingLoop(at, to)}, at, action)
		})
	}
}

// closesChangingLoop reports whether a step from an entry leads S back to states on its trace, and M to others.
func (x *shortSearch) closesChangingLoop(entry int32, to triple) bool {
	if x.impls[to.class()] == to.impl.Plain() {
		return false
	}
	earlier, isLoop := x.lastAt(entry, to.class())
	return isLoop && earlier.impl.Plain() != to.impl.Plain()
}

// A traceTrial tries old traces of one product against their own spines.
type traceTrial struct {
	*refuter
	product sets.Product
	only    bdd.Set // the set of just the product
	// effort is how many steps the spines of the next trace may take.
	effort int
}

func (s *Setting) newTraceTrial(product sets.Product, only bdd.Set) *traceTrial {
	return &traceTrial{refuter: s.newRefuter(product), product: product, only: only, effort: s.SpineEffort}
}

// The effort for one trace grows by this share of what has been spent on the spines of each before.
const effortShare = 16

// try returns a witness that starts with an old trace, which leads to the given triple, or nil if it finds none.
func (t *traceTrial) try(trace []system.Action, end triple) *Witness {
	ends := t.newSpineEnds(trace, end.pair, t.effort)
	isUncovered := ends.search(t.only) != bdd.Empty
	t.effort += ends.steps / effortShare
	if !isUncovered {
		return nil
	}
	question := inclusion{trace: end.impl, spines: system.Taken(t.Impl.Join(ends.branches()), t.has)}
	isNew := func(action system.Action) bool { return t.has(t.tested.New(end.spec, end.tested, action)) }
	rest, isRefuted := t.refute(question, isNew)
	if !isRefuted {
		return nil
	}
	return &Witness{
		Product: t.product,
		Trace:   slices.Concat(trace, rest),
		NewAt:   len(trace),
		Spines:  t.spinesOf(trace, t.product),
	}
}

package engine

import (
	"context"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/line"
	"spinal/engine/internal/system"
	"spinal/engine/internal/work"
	"spinal/models"
)

// A SuiteKind says which traces a suite keeps.
type SuiteKind uint8

const (
	// FullSuite has every trace.
	FullSuite SuiteKind = iota
	// SpinalSuite has the old cycle-free traces, and all that follows one of them and a new action.
	SpinalSuite
	// ResidualSuite has all that follows any old trace and a new action, and the ways there.
	// It needs no orthogonality.
	ResidualSuite
)

// SuiteOptions are the settings of [Suite].
type SuiteOptions struct {
	Scope
	Kind SuiteKind
	// Tested is the product that has been tested already. The full suite ignores it.
	Tested models.Product
	// Depth is the length of the longest traces. Suites are infinite.
	Depth int
}

// A SuiteNode is a trace, with the verdicts on each observation after it.
type SuiteNode struct {
	Trace      models.Trace
	States     []models.StateID
	Pass, Fail []models.Action
	// New says that the last action is the first new one of the trace.
	New bool
	// Cut says that the suite goes on from here, beyond the depth.
	Cut bool
}

// Suite calls visit with each node of a suite of the projection on the products in scope, parents
// before their children, until visit returns false.
func Suite(ctx context.Context, b *models.Behaviour, options SuiteOptions, visit func(SuiteNode) bool) (err error) {
	defer work.Catch(&err)
	l := line.New(ctx, b)
	spec := options.system(l, b)
	w := &suiteWalk{SuiteOptions: options, visit: visit, onTrace: map[system.Kernel]bool{}}
	if options.Kind == FullSuite {
		w.Spec = system.Determinise(spec.Merged(), nil)
		w.walk(nil, suitePlace{x: w.Spec.Follow(nil, system.Everyone)}, false)
		return nil
	}
	w.Novelty = system.NewNovelty(spec.Merged(), spec.Of(l.Tested(options.Tested)))
	start := suitePlace{w.Spec.Follow(nil, system.Everyone), w.TestedStart()}
	if options.Kind == ResidualSuite {
		w.leadsToNew = w.findNew(start)
	}
	if options.Kind == SpinalSuite || w.leadsToNew(start) {
		w.walk(nil, start, false)
	}
	return nil
}

// A suitePlace is where S and L are. Once a new action lies behind, y is None.
type suitePlace struct{ x, y system.Kernel }

type suiteWalk struct {
	SuiteOptions
	system.Novelty
	visit      func(SuiteNode) bool
	onTrace    map[system.Kernel]bool // the kernels along the current trace, while it is old
	leadsToNew func(suitePlace) bool
}

func (w *suiteWalk) after(p suitePlace, action system.Action) suitePlace {
	next := suitePlace{x: w.Spec.Step(p.x, action, system.Everyone)}
	if p.y != system.None {
		next.y = w.TestedAfter(p.y, action)
	}
	return next
}

// findNew returns a test of whether some old trace goes on from a place to where an action is new.
func (w *suiteWalk) findNew(start suitePlace) func(suitePlace) bool {
	old := graph.Explore(w.Spec.Space,
		func(emit graph.Emit[suitePlace]) { emit(system.Tau, start, bdd.All) },
		func(p suitePlace, emit graph.Emit[suitePlace]) {
			for move := range w.Spec.Moves(p.x) {
				if next := w.after(p, move.Action); next.y != system.None {
					emit(move.Action, next, bdd.All)
				}
			}
		})
	ahead := old.LeadingTo(old.Mark(func(p suitePlace) bdd.Set {
		if len(w.NewActions(p.x, p.y)) > 0 {
			return bdd.All
		}
		return bdd.Empty
	}))
	return func(p suitePlace) bool {
		n, _ := old.Find(p)
		return ahead[n] == bdd.All
	}
}

// step returns where an action of S leads, whether it is the first new one, and whether the suite keeps it.
func (w *suiteWalk) step(p suitePlace, action system.Action) (next suitePlace, isNew, kept bool) {
	switch next = w.after(p, action); {
	case p.y == system.None:
		return next, false, true
	case w.New(p.x, p.y, action) == bdd.All:
		return suitePlace{x: next.x}, true, true
	case next.y == system.None:
		return next, false, false
	case w.Kind == ResidualSuite:
		return next, false, w.leadsToNew(next)
	}
	return next, false, !w.onTrace[next.x]
}

func (w *suiteWalk) walk(trace []system.Action, p suitePlace, isNew bool) bool {
	w.Spec.Space.Poll()
	if w.Kind == SpinalSuite && p.y != system.None {
		w.onTrace[p.x] = true
		defer delete(w.onTrace, p.x)
	}
	actions := w.Spec.Enabled(p.x, func(action system.Action) bool {
		_, _, kept := w.step(p, action)
		return kept
	}, system.Everyone)
	node := SuiteNode{Trace: w.Spec.Trace(trace), States: w.Spec.States(p.x, system.Everyone), New: isNew}
	node.Cut = len(trace) >= w.Depth && len(actions) > 0
	for number, action := range w.Spec.Actions {
		switch {
		case !action.IsObservation():
		case w.Spec.Move(p.x, system.Action(number)).Enabled == bdd.All:
			node.Pass = append(node.Pass, action)
		default:
			node.Fail = append(node.Fail, action)
		}
	}
	if !w.visit(node) {
		return false
	}
	return node.Cut || !slices.ContainsFunc(actions, func(action system.Action) bool {
		next, isNew, _ := w.step(p, action)
		return !w.walk(append(trace, action), next, isNew)
	})
}

package engine

import (
	"context"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A SuiteKind says which traces a suite keeps.
type SuiteKind uint8

// The kinds of suite.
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
	// AlsoTested lists any further tested products, as in [CheckOptions].
	AlsoTested []models.Product
	// Depth is the length of the longest traces. Suites are infinite.
	Depth int
}

// A SuiteNode is a trace, with the verdicts on each observation after it.
type SuiteNode struct {
	Trace models.Trace
	// States are those after the trace. For a network they number the flat states in the order that they are met.
	States []models.StateID
	// Names has the name of each of the States. That of a flat state lists the components and the variables.
	Names      []models.StateName
	Pass, Fail []models.Action
	// New says that the last action is the first new one of the trace.
	New bool
	// Cut says that the suite goes on from here, beyond the depth.
	Cut bool
}

// Suite calls visit with each node of a suite of the projection on the products in scope, parents
// before their children, until visit returns false.
func Suite(ctx context.Context, b *models.Behaviour, options SuiteOptions, visit func(SuiteNode) bool) (err error) {
	defer halt.Catch(&err)
	l := load.New(ctx, b)
	w := &suiteWalk{SuiteOptions: options, visit: visit, onTrace: map[system.Kernel]bool{}}
	var spec *system.System
	if b.Network == nil {
		spec = options.system(l, b)
		w.name = func(state models.StateID) models.StateName { return b.States[state] }
	} else {
		network := options.network(l, b)
		if options.Kind != FullSuite {
			for _, product := range l.AllTested(options.Tested, options.AlsoTested) {
				network.CheckRangesFor(product)
			}
		}
		whole := network.Whole()
		spec = whole.System(whole.Space)
		w.name = whole.StateName
	}
	if options.Kind == FullSuite {
		w.Spec = system.Determinise(spec.Merged())
		w.walk(nil, suitePlace{spec: w.Spec.Follow(nil, system.Everyone)}, false)
		return nil
	}
	w.tested = system.NewTested(spec.Merged(), spec.Projections(l.AllTested(options.Tested, options.AlsoTested))...)
	w.Spec = w.tested.Spec
	start := suitePlace{w.Spec.Follow(nil, system.Everyone), w.tested.Start()}
	switch {
	case options.Kind != ResidualSuite:
	case b.Network == nil:
		w.leadsToNew = w.findNew(start)
	default:
		w.leadsToNew = w.searchNew()
	}
	if options.Kind == SpinalSuite || w.leadsToNew(start) {
		w.walk(nil, start, false)
	}
	return nil
}

// A suitePlace is where S and the tested products are. Once a new action lies behind, tested is NotOld.
type suitePlace struct {
	spec   system.Kernel
	tested system.History
}

type suiteWalk struct {
	SuiteOptions
	Spec       *system.Automaton
	tested     *system.Tested // nil for the full suite
	visit      func(SuiteNode) bool
	name       func(models.StateID) models.StateName
	onTrace    map[system.Kernel]bool // the kernels along the current trace, while it is old
	leadsToNew func(suitePlace) bool
}

func (w *suiteWalk) after(p suitePlace, action system.Action) suitePlace {
	next := suitePlace{spec: w.Spec.Step(p.spec, action, system.Everyone)}
	if p.tested != system.NotOld {
		w.tested.After(p.spec, p.tested, action, func(h system.History, _ bdd.Set) { next.tested = h })
	}
	return next
}

// findNew returns a test of whether some old trace goes on from a place to where an action is new.
func (w *suiteWalk) findNew(start suitePlace) func(suitePlace) bool {
	old := graph.Explore(w.Spec.Space,
		func(emit graph.Emit[suitePlace]) { emit(system.Tau, start, bdd.All) },
		func(p suitePlace, emit graph.Emit[suitePlace]) {
			for move := range w.Spec.Moves(p.spec) {
				if next := w.after(p, move.Action); next.tested != system.NotOld {
					emit(move.Action, next, bdd.All)
				}
			}
		})
	ahead := old.LeadingTo(old.Mark(func(p suitePlace) bdd.Set {
		if w.tested.HasNew(p.spec, p.tested) {
			return bdd.All
		}
		return bdd.Empty
	}))
	return func(p suitePlace) bool {
		n, _ := old.Find(p)
		return ahead[n] == bdd.All
	}
}

// searchNew is like findNew for a model that is too large to explore in advance. Each test searches breadth
// first, only as far as the nearest place that is known to lead to a new action.
func (w *suiteWalk) searchNew() func(suitePlace) bool {
	leads := map[suitePlace]bool{}
	return func(start suitePlace) bool {
		parents := map[suitePlace]suitePlace{start: start}
		for queue := []suitePlace{start}; len(queue) > 0; queue = queue[1:] {
			w.Spec.Space.Poll()
			p := queue[0]
			doesLead, known := leads[p]
			if known && !doesLead {
				continue
			}
			if doesLead || w.tested.HasNew(p.spec, p.tested) {
				for ; p != start; p = parents[p] {
					leads[p] = true
				}
				leads[start] = true
				return true
			}
			for move := range w.Spec.Moves(p.spec) {
				next := w.after(p, move.Action)
				if _, met := parents[next]; !met && next.tested != system.NotOld {
					parents[next] = p
					queue = append(queue, next)
				}
			}
		}
		for p := range parents {
			leads[p] = false
		}
		return false
	}
}

// A suiteStep is an action that the suite keeps.
type suiteStep struct {
	action system.Action
	to     suitePlace
	isNew  bool // it is the first new action of its trace
}

// steps returns those of the actions of S that the suite keeps after the current trace, or just the first.
func (w *suiteWalk) steps(p suitePlace, justFirst bool) []suiteStep {
	var steps []suiteStep
	for move := range w.Spec.Moves(p.spec) {
		if justFirst && len(steps) > 0 {
			break
		}
		next := w.after(p, move.Action)
		switch {
		case p.tested == system.NotOld:
			steps = append(steps, suiteStep{action: move.Action, to: next})
		case w.tested.New(p.spec, p.tested, move.Action) == bdd.All:
			steps = append(steps, suiteStep{action: move.Action, to: suitePlace{spec: next.spec}, isNew: true})
		case next.tested != system.NotOld && w.keepsOld(next):
			steps = append(steps, suiteStep{action: move.Action, to: next})
		}
	}
	return steps
}

// keepsOld reports whether the suite keeps the old trace that goes one step further, to p.
func (w *suiteWalk) keepsOld(p suitePlace) bool {
	if w.Kind == ResidualSuite {
		return w.leadsToNew(p)
	}
	return !w.onTrace[p.spec]
}

// walk visits the node of a trace and all below it. It reports false once visit has.
func (w *suiteWalk) walk(trace []system.Action, p suitePlace, isNew bool) bool {
	w.Spec.Space.Poll()
	if w.Kind == SpinalSuite && p.tested != system.NotOld {
		w.onTrace[p.spec] = true
		defer delete(w.onTrace, p.spec)
	}
	steps := w.steps(p, len(trace) >= w.Depth)
	node := SuiteNode{
		Trace:  w.Spec.Trace(trace),
		States: w.Spec.States(p.spec, system.Everyone),
		New:    isNew,
		Cut:    len(trace) >= w.Depth && len(steps) > 0,
	}
	for _, state := range node.States {
		node.Names = append(node.Names, w.name(state))
	}
	node.Pass, node.Fail = w.verdicts(p)
	if !w.visit(node) {
		return false
	}
	if node.Cut {
		return true
	}
	for _, step := range steps {
		if !w.walk(append(trace, step.action), step.to, step.isNew) {
			return false
		}
	}
	return true
}

// verdicts divides the observations into those that S allows at p and those that it forbids.
func (w *suiteWalk) verdicts(p suitePlace) (pass, fail []models.Action) {
	for number, action := range w.Spec.Actions {
		switch {
		case !action.IsObservation():
		case w.Spec.Move(p.spec, system.Action(number)).Enabled == bdd.All:
			pass = append(pass, action)
		default:
			fail = append(fail, action)
		}
	}
	return pass, fail
}

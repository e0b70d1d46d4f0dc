package reference

import (
	"iter"
	"slices"

	"spinal/models"
)

const (
	// maxRemembered bounds the memory of a projection: it starts afresh when it knows so many steps.
	maxRemembered = 1 << 15
	// lookUpWork is the work of finding or storing something in a map.
	lookUpWork = 4
)

// states is a set of states: a slot for each, in ascending order. Equal sets are equal strings.
type states vector

const noStates states = ""

// setOf returns the set of the states in a list, which it reorders.
func setOf(list []state) states {
	slices.Sort(list)
	list = slices.Compact(list)
	set := make([]byte, slotSize*len(list))
	for i, s := range list {
		setSlot(set, i, int32(s))
	}
	return states(set)
}

func (set states) all() iter.Seq[state] {
	return func(yield func(state) bool) {
		for i := range len(set) / slotSize {
			if !yield(state(slot(vector(set), i))) {
				return
			}
		}
	}
}

// A Projection is a model with the transitions of some products, and with their delta loops.
type Projection struct {
	model    *Model
	products Products
	// spec is nil, unless the projection ignores the inputs of that model which it lacks.
	spec       *Model
	remembered map[departure]states
	// focus limits what is offered, and nothing else.
	focus   focus
	offered map[states]offer
}

type departure struct {
	from   states
	action models.Action
}

// Project returns the projection of the model on some products.
func (m *Model) Project(products Products) *Projection {
	return &Projection{model: m, products: products, remembered: map[departure]states{}, offered: map[states]offer{}}
}

// Completed returns the projection in which each state without a tau has a loop for each input of the
// specification that it lacks.
func (p *Projection) Completed(spec *Model) *Projection {
	completed := p.model.Project(p.products)
	completed.spec = spec
	return completed
}

// targets returns where one transition with the action leads from a state.
func (p *Projection) targets(from state, action models.Action) []state {
	p.model.meter.spend(lookUpWork)
	if action.Kind == models.Quiescence {
		if p.model.isQuiescent(from, p.products) {
			return []state{from}
		}
		return nil
	}
	targets := p.model.targets(from, action, p.products)
	if len(targets) == 0 && p.ignores(from, action) {
		return []state{from}
	}
	return targets
}

// ignores reports whether a state that lacks an action gets a loop for it.
func (p *Projection) ignores(at state, action models.Action) bool {
	return p.spec != nil && action.Kind == models.Input &&
		len(p.targets(at, models.Tau())) == 0 && p.spec.hasInput(action)
}

// closure returns what the states reach by any number of taus.
func (p *Projection) closure(pending []state) states {
	var closure []state
	seen := map[state]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		if s := pending[0]; !seen[s] {
			seen[s] = true
			closure = append(closure, s)
			pending = append(pending, p.targets(s, models.Tau())...)
		}
	}
	return setOf(closure)
}

// start returns the states after the empty trace.
func (p *Projection) start() states {
	beginning := departure{noStates, models.Tau()}
	if _, known := p.remembered[beginning]; !known {
		p.remembered[beginning] = p.closure([]state{p.model.initial()})
	}
	return p.remembered[beginning]
}

// next returns the states after one more action of a trace.
func (p *Projection) next(from states, action models.Action) states {
	if from == noStates || action.Kind == models.Silent {
		return noStates
	}
	p.model.meter.spend(lookUpWork + len(from)/bytesPerWork)
	to, known := p.remembered[departure{from, action}]
	if known {
		return to
	}
	var targets []state
	for s := range from.all() {
		targets = append(targets, p.targets(s, action)...)
	}
	to = p.closure(targets)
	if len(p.remembered) == maxRemembered {
		clear(p.remembered)
	}
	p.model.meter.spend(4 * lookUpWork)
	p.remembered[departure{from, action}] = to
	return to
}

func (p *Projection) after(from states, trace models.Trace) states {
	for i := 0; i < len(trace) && from != noStates; i++ {
		from = p.next(from, trace[i])
	}
	return from
}

// Follows reports whether the projection has a trace.
func (p *Projection) Follows(trace models.Trace) bool { return p.after(p.start(), trace) != noStates }

// isCycleFree reports whether the projection has a trace, no two of whose prefixes lead to the same states.
func (p *Projection) isCycleFree(trace models.Trace) bool {
	at := p.start()
	seen := map[states]bool{noStates: true, at: true}
	for _, action := range trace {
		at = p.next(at, action)
		if seen[at] {
			return false
		}
		seen[at] = true
	}
	return true
}

// An offer is the inputs and outputs that are enabled in some of a set of states. It has none of the loops that
// complete a projection.
type offer struct {
	actions []models.Action // each once
	has     map[models.Action]bool
}

func (p *Projection) offers(at states) offer {
	p.model.meter.spend(lookUpWork + len(at)/bytesPerWork)
	o, known := p.offered[at]
	if known {
		return o
	}
	o.has = map[models.Action]bool{}
	for s := range at.all() {
		for _, action := range p.model.offers(s, p.products, p.focus) {
			p.model.meter.spend(2 * lookUpWork)
			if !o.has[action] {
				o.has[action] = true
				o.actions = append(o.actions, action)
			}
		}
	}
	p.offered[at] = o
	return o
}

// focusOn sets the components whose actions are offered.
func (p *Projection) focusOn(f focus) {
	if f != nil || p.focus != nil {
		clear(p.offered)
	}
	p.focus = f
}

// lacks reports whether there are states, and none of them has the action.
func (p *Projection) lacks(at states, action models.Action) bool {
	return at != noStates && !p.offers(at).has[action] && p.next(at, action) == noStates
}

// Observations returns the outputs that can follow a trace, and delta if it can.
func (p *Projection) Observations(trace models.Trace) []models.Action {
	at := p.after(p.start(), trace)
	observable := append(slices.Clone(p.offers(at).actions), models.Delta())
	return slices.DeleteFunc(observable, func(action models.Action) bool {
		return !action.IsObservation() || p.next(at, action) == noStates
	})
}

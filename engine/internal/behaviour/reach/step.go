package reach

import (
	"fmt"
	"maps"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A trace is followed for all products at once by keeping, for each state, the products that can be in it. With
//
//	s -> t : ?go [f]
//	s -> u : ?go [g]
//	t -> v : tau [h]
//
// the trace ?go leaves f in t, g in u, and f & h in v. The products are never divided by the sets of states that
// they are in, as a check has to: those can be exponentially many where the states are few.

// A Stepper follows traces through a model, and explores only the states that they lead to.
type Stepper struct {
	Space    *sets.Space
	Alphabet *system.Alphabet
	model    steppable
}

// A steppable is a flat model or a network. The trace that is given to its methods leads to the state, and is for
// the message with which they abandon the work if a product meets a fault.
type steppable interface {
	initial() models.StateID
	// transitions returns a function that gives those with one action, for at least the given products.
	transitions(action system.Action, products bdd.Set, trace []system.Action) func(Occupied) []system.Transition
	// enabled calls visit once with delta, and with each input and output of a state. It may also give tau.
	enabled(state Occupied, trace []system.Action, visit func(system.Action, bdd.Set))
	describe(models.StateID) (models.StateName, []models.Binding)
}

// An Occupied state has the products that can be in it.
type Occupied struct {
	State    models.StateID
	Products bdd.Set
}

// A Frontier is where a trace leads.
type Frontier struct {
	// Products holds those that have the trace.
	Products bdd.Set
	// States has those of the last action first, and then those that taus lead to. Each holds a valid product.
	States []Occupied
	// Next has the inputs and observations that a valid product can take there, in the order of the alphabet.
	Next []Enabled
}

// Taking returns the products that can take an action next. That is Empty if no valid one can.
func (f Frontier) Taking(action system.Action) bdd.Set {
	if i := slices.IndexFunc(f.Next, func(e Enabled) bool { return e.Action == action }); i >= 0 {
		return f.Next[i].Products
	}
	return bdd.Empty
}

// An Enabled action has the products that can take it next.
type Enabled struct {
	Action   system.Action
	Products bdd.Set
}

// NewFlatStepper returns the stepper of the system of a flat model.
func NewFlatStepper(sys *system.System) *Stepper {
	return &Stepper{Space: sys.Space, Alphabet: sys.Alphabet, model: flatSteps{sys}}
}

// Start returns the frontier of the empty trace.
func (x *Stepper) Start() Frontier {
	var arrived occupancy
	arrived.add(x.Space, x.model.initial(), bdd.All)
	return x.closure(&arrived, nil)
}

// After returns the frontier of a trace, given that of the trace without its last action, which must be enabled there.
func (x *Stepper) After(before Frontier, trace []system.Action) Frontier {
	s := x.Space
	action := trace[len(trace)-1]
	var arrived occupancy
	if action == system.Delta {
		for _, from := range before.States {
			arrived.add(s, from.State, x.quiescent(from, trace[:len(trace)-1]))
		}
	} else {
		leaving := x.model.transitions(action, before.Products, trace)
		for _, from := range before.States {
			for _, t := range leaving(from) {
				arrived.add(s, t.To, s.And(from.Products, t.Guard))
			}
		}
	}
	// In a network, who can take an action and where it leads are worked out in different ways.
	if s.Possible(s.Without(before.Taking(action), arrived.products(s))) {
		halt.Check(fmt.Errorf("%w: the trace %s loses products", halt.ErrInternal, x.Alphabet.Trace(trace)))
	}
	return x.closure(&arrived, trace)
}

func (x *Stepper) quiescent(state Occupied, trace []system.Action) bdd.Set {
	products := bdd.Empty
	x.model.enabled(state, trace, func(action system.Action, guard bdd.Set) {
		if action == system.Delta {
			products = x.Space.And(state.Products, guard)
		}
	})
	return products
}

// closure lets the products that have arrived take any taus.
func (x *Stepper) closure(o *occupancy, trace []system.Action) Frontier {
	s := x.Space
	products := o.products(s)
	taus := x.model.transitions(system.Tau, products, trace)
	for len(o.grown) > 0 {
		from := o.takeGrown()
		for _, t := range taus(from) {
			o.add(s, t.To, s.And(from.Products, t.Guard))
		}
	}
	return Frontier{Products: products, States: o.states, Next: x.next(o.states, trace)}
}

func (x *Stepper) next(states []Occupied, trace []system.Action) []Enabled {
	s := x.Space
	taking := map[system.Action]bdd.Set{}
	for _, state := range states {
		x.model.enabled(state, trace, func(action system.Action, guard bdd.Set) {
			products := s.And(state.Products, guard)
			if others, isMet := taking[action]; isMet {
				products = s.Or(others, products)
			}
			taking[action] = products
		})
	}
	var next []Enabled
	for _, action := range slices.Sorted(maps.Keys(taking)) {
		if action != system.Tau && s.Possible(taking[action]) {
			next = append(next, Enabled{Action: action, Products: taking[action]})
		}
	}
	return next
}

// Describe returns the name of a state, and in a network its components and variables.
func (x *Stepper) Describe(state models.StateID) (models.StateName, []models.Binding) {
	return x.model.describe(state)
}

// An occupancy collects the states of a frontier.
type occupancy struct {
	states []Occupied
	index  map[models.StateID]int
	// grown queues the indices of the states that have gained products since they were last taken from it.
	grown   []int
	isGrown []bool
}

// add puts products in a state, unless none of them is both valid and new there.
func (o *occupancy) add(s *sets.Space, state models.StateID, products bdd.Set) {
	s.Poll()
	i, isKnown := o.index[state]
	if isKnown {
		products = s.Without(products, o.states[i].Products)
	}
	if !s.Possible(products) {
		return
	}
	if !isKnown {
		if o.index == nil {
			o.index = map[models.StateID]int{}
		}
		i = len(o.states)
		o.index[state] = i
		o.states = append(o.states, Occupied{State: state, Products: bdd.Empty})
		o.isGrown = append(o.isGrown, false)
	}
	o.states[i].Products = s.Or(o.states[i].Products, products)
	if !o.isGrown[i] {
		o.isGrown[i] = true
		o.grown = append(o.grown, i)
	}
}

func (o *occupancy) products(s *sets.Space) bdd.Set {
	products := bdd.Empty
	for _, state := range o.states {
		products = s.Or(products, state.Products)
	}
	return products
}

func (o *occupancy) takeGrown() Occupied {
	i := o.grown[0]
	o.grown = o.grown[1:]
	o.isGrown[i] = false
	return o.states[i]
}

// flatSteps are those of a flat model, which has no faults.
type flatSteps struct{ *system.System }

func (f flatSteps) initial() models.StateID { return f.Initial }

func (f flatSteps) transitions(action system.Action, _ bdd.Set, _ []system.Action) func(Occupied) []system.Transition {
	return func(from Occupied) []system.Transition { return withAction(f.Leaving(from.State), action) }
}

func (f flatSteps) enabled(state Occupied, _ []system.Action, visit func(system.Action, bdd.Set)) {
	for _, t := range f.Leaving(state.State) {
		visit(t.Action, t.Guard)
	}
}

func (f flatSteps) describe(state models.StateID) (models.StateName, []models.Binding) {
	return f.Model.States[state], nil
}

func withAction(transitions []system.Transition, action system.Action) (found []system.Transition) {
	for _, t := range transitions {
		if t.Action == action {
			found = append(found, t)
		}
	}
	return found
}

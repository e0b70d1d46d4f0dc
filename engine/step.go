package engine

import (
	"cmp"
	"context"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/internal/suggest"
	"spinal/models"
)

// maxPlaceStates is how many states a [Place] describes. Each needs a formula, and taus can lead to millions.
const maxPlaceStates = 100

// A Place is where a trace leads the products in scope.
type Place struct {
	// Trace is the longest start of the given trace that some product has. The rest describes the place after it.
	Trace models.Trace
	// Stuck is nil if that is the whole trace. Otherwise it is about the action at the index len(Trace).
	Stuck *StuckAction
	// Products holds those that have Trace.
	Products Products
	// States has the first 100 of the states that a product can be in, and StateCount says how many there are.
	States     []PlaceState
	StateCount int
	// Next has what some product can do then: the inputs, the outputs and delta, in that order.
	Next []NextAction
}

// A PlaceState is a state with the products that can be in it. Choices and taus can put a product in several.
type PlaceState struct {
	Name models.StateName
	// Bindings has the components and variables of a network.
	Bindings []models.Binding
	Products Products
}

// A NextAction is an input or an observation with the products that can take it.
type NextAction struct {
	Action   models.Action
	Products Products
}

// A StuckAction is one that no product can take where a trace has it.
type StuckAction struct {
	Action models.Action
	// Unknown says that the model has no such visible action anywhere.
	Unknown bool
	// Meant is nil unless the action is unknown, and the model has one that is spelt much like it.
	Meant *models.Action
}

// A Stepper follows traces through a model, for all products in scope at once. It explores only what they reach, so
// the size of the model hardly matters, and a value out of range is an error only if the trace leads to it.
// It is for one goroutine at a time.
type Stepper struct {
	steps *reach.Stepper
	// trace is the latest that was followed, and frontiers has one for each of its prefixes that has been.
	trace     []system.Action
	frontiers []reach.Frontier
}

// NewStepper returns a stepper for the products of b that are in scope.
func NewStepper(ctx context.Context, b *models.Behaviour, scope Scope) (_ *Stepper, err error) {
	defer halt.Catch(&err)
	l := load.New(ctx, b)
	if b.Network == nil {
		return &Stepper{steps: reach.NewFlatStepper(scope.system(l, b))}, nil
	}
	space := l.Space(l.Model.With(scope.constraints(l)...))
	return &Stepper{steps: reach.NewStepper(reduce.New(space, l.Alphabet, b))}, nil
}

// After returns the place that a trace leads to from the initial state. What the trace has in common with the one
// before is not followed again, so it is cheap to add an action or to take one back.
func (s *Stepper) After(ctx context.Context, trace models.Trace) (_ *Place, err error) {
	defer halt.Catch(&err)
	s.steps.Space.SetContext(ctx)
	s.steps.Space.Poll()
	if s.frontiers == nil {
		s.frontiers = []reach.Frontier{s.steps.Start()}
	}
	done := 0
	for done < len(trace) && s.take(done, trace[done]) {
		done++
	}
	place := s.describe(s.frontiers[done])
	place.Trace = slices.Clone(trace[:done])
	if done < len(trace) {
		place.Stuck = s.stuck(trace[done], place.Next)
	}
	return place, nil
}

// take puts an action at an index of the trace, and reports whether some product can take it there.
func (s *Stepper) take(index int, action models.Action) bool {
	number, isKnown := s.steps.Alphabet.Find(action)
	before := s.frontiers[index]
	if !isKnown || before.Taking(number) == bdd.Empty {
		return false
	}
	if index == len(s.trace) || s.trace[index] != number {
		s.trace = s.trace[:index]
		s.frontiers = s.frontiers[:index+1]
		longer := append(s.trace, number)
		s.frontiers = append(s.frontiers, s.steps.After(before, longer))
		s.trace = longer // only now, since that work may be abandoned
	}
	return true
}

func (s *Stepper) describe(at reach.Frontier) *Place {
	space := s.steps.Space
	place := &Place{Products: Products{set: space.Describe(at.Products)}, StateCount: len(at.States)}
	for _, occupied := range at.States[:min(len(at.States), maxPlaceStates)] {
		state := PlaceState{Products: Products{set: space.Describe(occupied.Products)}}
		state.Name, state.Bindings = s.steps.Describe(occupied.State)
		place.States = append(place.States, state)
	}
	// Actions that differ only in their arguments come together, though each may belong to another component.
	stems := map[string]int{}
	for _, enabled := range at.Next {
		action := s.steps.Alphabet.Actions[enabled.Action]
		place.Next = append(place.Next, NextAction{action, Products{set: space.Describe(enabled.Products)}})
		if _, isMet := stems[network.Stem(action.Name)]; !isMet {
			stems[network.Stem(action.Name)] = len(stems)
		}
	}
	slices.SortStableFunc(place.Next, func(a, b NextAction) int {
		byStem := stems[network.Stem(a.Action.Name)] - stems[network.Stem(b.Action.Name)]
		return cmp.Or(cmp.Compare(a.Action.Kind, b.Action.Kind), byStem)
	})
	return place
}

// stuck looks for what an unknown action was meant to be. Of those that are equally near, it prefers one that could
// come next. A sign that is wrong counts like a letter.
func (s *Stepper) stuck(action models.Action, next []NextAction) *StuckAction {
	if _, isKnown := s.steps.Alphabet.Find(action); isKnown && action != models.Tau() {
		return &StuckAction{Action: action}
	}
	var known []models.Action
	for _, n := range next {
		known = append(known, n.Action)
	}
	known = append(known, s.steps.Alphabet.Actions[system.Delta:]...)
	names := make([]string, len(known))
	for i, other := range known {
		names[i] = other.String()
	}
	stuck := &StuckAction{Action: action, Unknown: true}
	meant := slices.Index(names, suggest.Nearest(action.String(), names))
	if meant < 0 { // its arguments may be missing
		stem := network.Stem(action.String())
		meant = slices.IndexFunc(names, func(name string) bool { return network.Stem(name) == stem })
	}
	if meant >= 0 {
		stuck.Meant = new(known[meant])
	}
	return stuck
}

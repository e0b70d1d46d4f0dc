package system

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A changed source has the transitions of another, but for what change does to those of each state.
type changed struct {
	Source
	change func(transitions []Transition, from models.StateID) []Transition
}

func (c changed) Append(transitions []Transition, from models.StateID) []Transition {
	first := len(transitions)
	transitions = c.Source.Append(transitions, from)
	return append(transitions[:first], c.change(transitions[first:], from)...)
}

// Derived returns a system over the same states. Change gets the transitions of a state, and returns
// those of the new system. It must not add a tau, and must use the calculator for all its work on sets.
func (s *System) Derived(change func(transitions []Transition, from models.StateID) []Transition) *System {
	return s.withSource(changed{s.source, change})
}

func (s *System) withSource(source Source) *System {
	return &System{
		Alphabet:   s.Alphabet,
		Space:      s.Space,
		Calculator: s.Calculator,
		Initial:    s.Initial,
		source:     source,
		merged:     s.merged,
	}
}

// projected returns the system that gives the transitions whose guard is kept to every product, and the others to none.
func (s *System) projected(keep func(bdd.Set) bool) *System {
	project := eachGuard(func(guard bdd.Set) bdd.Set { return sets.EveryoneIf(keep(guard)) })
	if s.Table == nil {
		return s.Derived(project)
	}
	s.Space.Pace.Steps += len(s.Transitions)
	table := &Table{Model: s.Model, Transitions: project(slices.Clone(s.Transitions), s.Initial), Out: s.Out}
	return table.system(s.Space, s.Alphabet)
}

// Merged returns the projection on all products together, whose guards are All or Empty.
func (s *System) Merged() *System {
	p := s.projected(s.Calculator.Possible)
	p.merged = true
	return p
}

// Of returns the projection on one product, whose guards are All or Empty. The product need not be in
// the space.
func (s *System) Of(product sets.Valuation) *System {
	if s.network == nil {
		return s.projected(func(guard bdd.Set) bool { return s.Space.Has(guard, product) })
	}
	c := s.Space.Calculator()
	return s.rewrittenNetwork(c, func(guard bdd.Set) bdd.Set { return sets.EveryoneIf(c.Has(guard, product)) })
}

// Rewritten returns the system of the model in which each guard has been replaced, such as by what it is if a feature
// is on. Rewrite must keep intersections and complements, since delta and else are made of those.
func (s *System) Rewritten(rewrite func(bdd.Set) bdd.Set) *System {
	if s.network != nil {
		return s.rewrittenNetwork(s.Space.Calculator(), rewrite)
	}
	return s.Derived(eachGuard(rewrite))
}

// rewrittenNetwork is [System.Rewritten] for a network. The new system has c as its calculator.
func (s *System) rewrittenNetwork(c *sets.Calculator, rewrite func(bdd.Set) bdd.Set) *System {
	r := s.withSource(s.network.SourceWith(c, rewrite))
	r.Calculator = c
	return r
}

// eachGuard returns the change that rewrites the guards of some transitions in place.
func eachGuard(rewrite func(bdd.Set) bdd.Set) func([]Transition, models.StateID) []Transition {
	return func(transitions []Transition, _ models.StateID) []Transition {
		for i, t := range transitions {
			transitions[i].Guard = rewrite(t.Guard)
		}
		return transitions
	}
}

// Lacks reports whether a projection lacks t, the i'th transition of its state in the system projected.
func (s *System) Lacks(t Transition, i int) bool {
	leaving := s.Leaving(t.From)
	found := true
	if s.Table == nil {
		i, found = slices.BinarySearchFunc(leaving, t, Transition.Compare)
	}
	return !found || leaving[i].Guard == bdd.Empty
}

// Completed returns the system in which each state without a tau ignores those of the inputs that it lacks.
func (s *System) Completed(inputs []Action) *System {
	c := s.Calculator
	enabled := map[Action]bdd.Set{}
	return s.Derived(func(transitions []Transition, from models.StateID) []Transition {
		clear(enabled)
		for _, t := range transitions {
			enabled[t.Action] = c.Or(enabled[t.Action], t.Guard)
		}
		for _, input := range inputs {
			ignoring := c.Not(c.Or(enabled[Tau], enabled[input]))
			if ignoring != bdd.Empty {
				transitions = append(transitions, Transition{From: from, To: from, Action: input, Guard: ignoring})
			}
		}
		return transitions
	})
}

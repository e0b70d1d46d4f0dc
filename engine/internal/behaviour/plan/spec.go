package plan

import (
	"slices"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/stuck"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A Spec is a specification for all the products of a space, flat or a network.
type Spec struct {
	*system.System
	// BoundsSearch limits the search for the transitions of a network that a product reaches. It may then miss some.
	BoundsSearch bool
	// InParts has every product of a network tested part by part, however few states it has.
	InParts bool
	// Budget bounds the searches for tests that notice stuck features.
	Budget stuck.Budget

	layout *layout      // nil if the model is flat
	stuck  *stuck.Model // nil until it is needed: see faults
	// suspects has, for some faults, the only products in which it is worth looking for a test.
	suspects map[stuck.Fault]bdd.Set
}

// NewSpec returns the specification b, which must be one of the line's.
func NewSpec(l *load.Line, s *sets.Space, b *models.Behaviour) *Spec {
	if b.Network == nil {
		return &Spec{System: l.System(s, b), Budget: stuck.DefaultBudget}
	}
	layout := newLayout(l.Network(s, b))
	return &Spec{System: layout.whole.System(s), Budget: stuck.DefaultBudget, layout: layout}
}

// faults returns the model that answers questions about stuck features. It gets half of the time that is left: a plan
// with some faults undecided is better than none.
func (s *Spec) faults() *stuck.Model {
	if s.stuck != nil {
		return s.stuck
	}
	budget := s.Budget
	if deadline, ok := s.Space.Context.Deadline(); ok {
		budget.Until = time.Now().Add(time.Until(deadline) / 2)
	}
	if s.layout == nil {
		s.stuck = stuck.OfFlat(s.System, budget)
	} else {
		s.stuck = stuck.OfNetwork(s.layout.Model, budget)
	}
	return s.stuck
}

// Project projects the specification on a product, which need not be in its space.
func (s *Spec) Project(product sets.Valuation) *Projection {
	if s.layout != nil {
		s.layout.CheckRangesFor(product)
	}
	return s.project(product)
}

func (s *Spec) project(product sets.Valuation) *Projection {
	projection := NewProjection(s.System, product)
	projection.spec = s
	if s.layout != nil {
		projection.parts = newParts(s.layout, product, s.BoundsSearch)
		if s.InParts {
			projection.parts.size = large
		}
	}
	return projection
}

// Chosen is like Project for a product of the space, which is known to reach the goals that hold it.
func (s *Spec) Chosen(product sets.Valuation, goals []Goal) *Projection {
	projection := s.project(product)
	if projection.parts != nil {
		projection.parts.reached = projection.Marks()
		for _, g := range goals {
			projection.parts.reached[g.Transition] = s.Space.Has(g.Products, product)
		}
	}
	return projection
}

// A Goal is a transition that some product reaches, and that shows an input or an output.
type Goal struct {
	Transition int32
	// Products holds some that reach it, and AtMost all. They differ only if a cone is too large to explore.
	Products, AtMost bdd.Set
}

// Goals returns the goals in order, and the input and output transitions that are dead.
func (s *Spec) Goals() (goals []Goal, dead []int32) {
	if s.layout != nil {
		return s.layout.goals()
	}
	reached := s.Graph().Reached()
	for i, t := range s.Transitions {
		if t.Action == system.Tau || t.Action == system.Delta {
			continue
		}
		products := s.Space.And(reached[system.Node(t.From)], t.Guard)
		if s.Space.Possible(products) {
			goals = append(goals, Goal{Transition: int32(i), Products: products, AtMost: products})
		} else {
			dead = append(dead, int32(i))
		}
	}
	return goals, dead
}

// Unseen returns the rules of a network that only make taus, and whose guard holds for some product of the
// space but for none of the given ones.
func (s *Spec) Unseen(products []sets.Valuation) []int32 {
	if s.layout == nil {
		return nil
	}
	var unseen []int32
	for rule, t := range s.layout.Behaviour.Transitions {
		guard := s.Space.Of(t.Guard)
		hasIt := func(product sets.Valuation) bool { return s.Space.Has(guard, product) }
		if !s.layout.mayShow(network.RuleID(rule)) && s.Space.Possible(guard) && !slices.ContainsFunc(products, hasIt) {
			unseen = append(unseen, int32(rule))
		}
	}
	return unseen
}

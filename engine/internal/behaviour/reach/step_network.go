package reach

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

// One state of a network can have exponentially many steps: if 50 optional lamps all take ?on, it has a target for
// each of the 2^50 products. So steps are made only for the action that the trace takes, and for tau. What could come
// next is read off each component alone. That is enough, since a sender never waits for its listeners, and an input
// is taken as soon as one component has it.

// networkSteps are those of a whole network.
type networkSteps struct {
	model *reduce.Model
	whole *explore.Part
}

// NewStepper returns the stepper of a network, whose ranges need not have been checked. It abandons the work at a
// fault that the trace leads to: in a step that the trace takes, in a tau, or in a guard of a state on the way.
func NewStepper(m *reduce.Model) *Stepper {
	whole := m.Whole()
	whole.Unmerged = true
	whole.Only = make([]bool, len(m.Alphabet.Actions))
	return &Stepper{Space: m.Space, Alphabet: m.Alphabet, model: networkSteps{m, whole}}
}

func (networkSteps) initial() models.StateID { return explore.Initial }

func (n networkSteps) transitions(
	action system.Action, products bdd.Set, trace []system.Action,
) func(Occupied) []system.Transition {
	flat := n.whole.System(n.model.Space.Within(products))
	return func(from Occupied) []system.Transition {
		n.whole.Only[action] = true
		defer func() { n.whole.Only[action] = false }()
		n.whole.HasMetFault = false
		found := withAction(flat.Passing(from.State), action)
		if n.whole.HasMetFault {
			n.checkSteps(from, action, trace)
		}
		return found
	}
}

func (n networkSteps) enabled(state Occupied, trace []system.Action, visit func(system.Action, bdd.Set)) {
	s := n.model.Space
	busy := bdd.Empty
	n.whole.Situations(state.State, func(at explore.Situation) {
		for _, offer := range at.OffersAndFaults() {
			switch {
			case offer.Faulty:
				n.checkGuard(state, offer, trace)
			case offer.Role == network.External || offer.Role == network.Visible:
				action, _ := n.model.Alphabet.Find(offer.Action)
				visit(action, offer.Guard)
			}
			if !offer.Faulty && offer.Action.Kind != models.Input {
				busy = s.Or(busy, offer.Guard)
			}
		}
	})
	visit(system.Delta, s.Not(busy))
}

// checkGuard abandons the work if a product in the state cannot tell whether it has a move.
func (n networkSteps) checkGuard(state Occupied, faulty explore.Offer, trace []system.Action) {
	s := n.model.Space
	if products := s.And(state.Products, faulty.Guard); s.Possible(products) {
		// The explorer reports that as a tau with a fault, unless it is told to leave the move out.
		only := n.whole.Only
		defer func() { n.whole.Only = only }()
		n.whole.Only = nil
		n.checkSteps(Occupied{State: state.State, Products: s.Only(s.Pick(products).Valuation)}, system.Tau, trace)
	}
}

// checkSteps abandons the work if a product in the state has a step with the action that has a fault.
func (n networkSteps) checkSteps(from Occupied, action system.Action, trace []system.Action) {
	s := n.model.Space
	isTaken := func(guard bdd.Set) bool { return s.Possible(s.And(from.Products, guard)) }
	n.whole.Steps(from.State, isTaken, func(step explore.Step) {
		if step.Fault != nil && step.Action == action {
			where := n.model.Whereabouts(s.Pick(s.And(from.Products, step.Guard)).Valuation, trace)
			halt.Check(n.model.Rules[step.Fault.Rule].Position.Errorf("%s, %s", step.Fault.Message, where))
		}
	})
}

func (n networkSteps) describe(state models.StateID) (models.StateName, []models.Binding) {
	return n.whole.StateName(state), n.whole.Describe(state)
}

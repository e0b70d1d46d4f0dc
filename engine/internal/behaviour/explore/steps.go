package explore

import (
	"fmt"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// A Step is one way to make a transition of the flat form. Several may have the same action and target.
type Step struct {
	Action system.Action
	To     models.StateID
	// Guard holds the products in which just these components move.
	Guard bdd.Set
	// Moves has that of the sender first, if there is one. It is valid until the next step.
	Moves []Move
	// Fault, if it is not nil, says why the step has no target.
	Fault *Fault
}

// A Fault is a value out of its range, or a remainder by zero.
type Fault struct {
	Rule    network.RuleID
	Message string
}

func remainderByZero(rule network.RuleID) *Fault {
	return &Fault{Rule: rule, Message: "this takes a remainder by zero"}
}

// Steps calls visit with each step from a state whose guard is wanted, and returns the products that are
// quiescent in it. If a set is wanted, so must be all that hold it. Visit must not ask this part for steps.
func (p *Part) Steps(from models.StateID, wanted func(bdd.Set) bool, visit func(Step)) (quiescent bdd.Set) {
	return p.steps(from, wanted, visit, false)
}

// steps is like Steps. If skipsIdle is set, a listener whose move changes nothing is left out of the step,
// so that one step stands for all that differ only in such moves.
func (p *Part) steps(from models.StateID, wanted func(bdd.Set) bool, visit func(Step), skipsIdle bool) bdd.Set {
	p.Space.Poll()
	x := &p.expander
	x.skipsIdle = skipsIdle
	x.wanted = wanted
	x.visit = visit
	x.start(p, from)
	for slot := range p.Components {
		for _, c := range x.choicesOf(slot) {
			x.initiate(slot, c)
		}
	}
	return p.Space.Not(p.Space.Union(x.busy...))
}

// An expander works out the steps from one state. It is kept for the sake of its lists.
type expander struct {
	part      *Part
	wanted    func(bdd.Set) bool
	visit     func(Step)
	skipsIdle bool

	before, after         []int32
	readBefore, readAfter network.Reader
	// The choices of the component in slot i are choices[starts[i]:starts[i+1]].
	choices []choice
	starts  []int

	busy    []bdd.Set // the guards of the outputs and taus
	offered map[channelID]bool
	moving  []mover
	moves   []Move
}

// A mover is a component that takes part in the step which is being put together.
type mover struct {
	slot int
	choice
}

func (x *expander) start(p *Part, from models.StateID) {
	if x.part == nil {
		x.part = p
		x.offered = map[channelID]bool{}
		x.readBefore = func(v network.VariableID) network.Value { return p.value(x.before, v) }
		x.readAfter = func(v network.VariableID) network.Value { return p.value(x.after, v) }
	}
	x.before = p.vector(x.before[:0], from)
	x.busy = x.busy[:0]
	clear(x.offered)
	x.choices = x.choices[:0]
	x.starts = append(x.starts[:0], 0)
	for slot, c := range p.Components {
		x.choices = p.choices(x.choices, c, PlaceID(x.before[slot]), x.readBefore)
		x.starts = append(x.starts, len(x.choices))
	}
}

func (x *expander) choicesOf(slot int) []choice { return x.choices[x.starts[slot]:x.starts[slot+1]] }

// initiate makes the steps that start from a choice. A signal starts none, and an input that several
// components have starts its steps once.
func (x *expander) initiate(slot int, c choice) {
	p := x.part
	if c.faulty {
		if x.wanted(c.guard) {
			x.visit(Step{Guard: c.guard, Fault: remainderByZero(c.Rule)})
		}
		return
	}
	on := &p.channels[c.channel]
	if on.action.Kind != models.Input {
		x.busy = append(x.busy, c.guard)
	}
	x.moving = x.moving[:0]
	switch {
	case on.role == network.Signal:
	case p.Only != nil && on.label != system.Tau && !p.Only[on.label]:
	case on.role != network.External || len(on.listeners) == 1:
		if x.wanted(c.guard) {
			x.moving = append(x.moving, mover{slot, c})
			x.join(on, on.listeners, slot, c.guard)
		}
	case !x.offered[c.channel]:
		x.offered[c.channel] = true
		x.join(on, on.listeners, noSlot, bdd.All)
	}
}

const noSlot = -1

// join goes through the ways in which the remaining listeners can react, for the products in the guard.
// Each takes one of its enabled inputs, and stays behind only if it has none.
func (x *expander) join(on *channel, listeners []network.ComponentID, initiator int, guard bdd.Set) {
	p, s := x.part, x.part.Space
	var idle []bdd.Set
	for i, listener := range listeners {
		slot, inPart := p.componentSlot(listener)
		if !inPart || slot == initiator {
			continue
		}
		staying, idling := guard, bdd.Empty
		for _, c := range x.choicesOf(slot) {
			if c.faulty || c.channel != on.heard {
				continue
			}
			if x.skipsIdle && x.isIdle(slot, c) {
				idling = s.Or(idling, c.guard)
				continue
			}
			staying = s.Without(staying, c.guard)
			if reacting := s.And(guard, c.guard); x.wanted(reacting) {
				x.moving = append(x.moving, mover{slot, c})
				x.join(on, listeners[i+1:], initiator, reacting)
				x.moving = x.moving[:len(x.moving)-1]
			}
		}
		if idling != bdd.Empty {
			idle = append(idle, idling)
			staying = s.Or(staying, s.And(guard, idling))
		}
		if !x.wanted(staying) {
			return
		}
		guard = staying
	}
	if len(x.moving) == 0 {
		guard = s.And(guard, s.Union(idle...)) // somebody has to take an input
	}
	if x.wanted(guard) {
		x.finish(on.label, guard)
	}
}

// isIdle reports whether a choice leaves the state as it is.
func (x *expander) isIdle(slot int, c choice) bool {
	return int32(c.to) == x.before[slot] && len(x.part.Rules[c.Rule].Assignments) == 0
}

// finish makes the step of the components that are moving.
func (x *expander) finish(action system.Action, guard bdd.Set) {
	p := x.part
	p.Space.Poll()
	p.Budget.spend()
	step := Step{Action: action, Guard: guard}
	x.after = append(x.after[:0], x.before...)
	x.moves = x.moves[:0]
	for _, m := range x.moving {
		x.moves = append(x.moves, m.Move)
		x.after[m.slot] = int32(m.to)
		if m.Position == 0 && step.Fault == nil {
			step.Fault = x.assign(m.Rule)
		}
	}
	step.Moves = slices.Clip(x.moves)
	if step.Fault == nil {
		step.To = p.number(x.after)
	}
	x.visit(step)
}

// assign runs the assignments of a rule, one after another, up to any fault.
func (x *expander) assign(rule network.RuleID) *Fault {
	p := x.part
	for _, assignment := range p.Rules[rule].Assignments {
		slot, inPart := p.variableSlot(assignment.Variable)
		if !inPart {
			continue
		}
		number, fault := p.evaluate(rule, assignment, x.readAfter)
		if fault != nil {
			return fault
		}
		x.after[slot] = int32(number)
	}
	return nil
}

// evaluate returns the number of the value that an assignment gives its variable.
func (m *Model) evaluate(rule network.RuleID, a network.Assignment, read network.Reader) (int, *Fault) {
	variable := &m.Variables[a.Variable]
	value, err := a.Value.Evaluate(read)
	if err != nil {
		return 0, remainderByZero(rule)
	}
	number, inRange := variable.Type.Number(value)
	if !inRange {
		message := fmt.Sprintf("%s becomes %s, which is out of its range (line %d)",
			models.Quote(variable.Name), m.Spell(variable.Type.Kind, value), variable.Position.Line)
		return 0, &Fault{Rule: rule, Message: message}
	}
	return number, nil
}

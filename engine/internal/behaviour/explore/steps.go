package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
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

// Steps calls visit with each step from a state whose guard is wanted, and returns the products that are
// quiescent in it. If a set is wanted, so must be all that hold it. Visit must not ask this part for steps.
func (p *Part) Steps(from models.StateID, wanted func(bdd.Set) bool, visit func(Step)) (quiescent bdd.Set) {
	if p.stepper == nil {
		p.stepper = p.newStepper(p.Space.Calculator())
	}
	x := p.stepper
	x.wanted = wanted
	x.take = func(action system.Action, guard bdd.Set, fault *Fault) {
		x.moves = x.moves[:0]
		for _, m := range x.moving {
			x.moves = append(x.moves, m.rule.Move)
		}
		step := Step{Action: action, Guard: guard, Moves: slices.Clip(x.moves), Fault: fault}
		if fault == nil {
			step.To = p.states.number(x.after, p.states.tag(x.after))
		}
		visit(step)
	}
	return x.step(from)
}

// A stepper is the next-state function of a part: all that explores a network goes through one.
type stepper struct {
	frame
	part *Part
	// wanted says whether the steps of some products matter. If it is nil, those of any valid product do.
	wanted func(bdd.Set) bool
	// take is called for each step. Unless that has a fault, its target is in after.
	take func(action system.Action, guard bdd.Set, fault *Fault)
	// skipsIdle leaves a listener whose move changes nothing out of the step, so that one step stands for all
	// that differ only in such moves.
	skipsIdle bool

	before, after vector
	choices       []choice
	components    []componentNow // by slot
	busy          []bdd.Set      // the guards of the outputs and taus
	offered       []*route       // the inputs that several components have, and that have had their steps
	moving        []mover
	moves         []Move
	// taken counts the steps since they were last reported to the pace.
	taken int
}

// A componentNow is a component in the state that is being left.
type componentNow struct {
	site *site
	// These say where its choices are. Those of the signals are worked out when the first sender asks.
	own, signals stretch
	knowsSignals bool
}

// A stretch is a part of a stepper's choices.
type stretch struct{ start, end int32 }

// A mover is a component that takes part in the step which is being put together.
type mover struct {
	rule *rule
	slot int32
	to   PlaceID
}

const noSlot = -1

func (p *Part) newStepper(c *sets.Calculator) *stepper {
	return &stepper{
		frame:      frame{Calculator: c, program: p.program},
		part:       p,
		before:     scratchVector(p.states.width),
		after:      scratchVector(p.states.width),
		components: make([]componentNow, len(p.Components)),
	}
}

func (x *stepper) wants(products bdd.Set) bool {
	if x.wanted == nil {
		return x.Possible(products)
	}
	return x.wanted(products)
}

// step makes the steps from a state, and returns the products that are quiescent in it.
func (x *stepper) step(from models.StateID) (quiescent bdd.Set) {
	x.start(from)
	for slot := range x.components {
		x.stepSolitary(int32(slot))
		own := x.components[slot].own
		for i := own.start; i < own.end; i++ {
			x.initiate(int32(slot), x.choices[i])
		}
	}
	x.report(len(x.components))
	return x.Not(x.Union(x.busy...))
}

// start works out what each component could do by itself.
func (x *stepper) start(from models.StateID) {
	p := x.part
	copy(x.before, p.states.vector(from))
	x.vector = x.before
	x.only = p.Only
	x.choices = x.choices[:0]
	x.busy = x.busy[:0]
	x.offered = x.offered[:0]
	for slot := range x.components {
		at := p.program.site(slot, PlaceID(p.fields[slot].of(x.before)))
		first := int32(len(x.choices))
		x.choices = x.appendChoices(x.choices, at, at.rules)
		x.components[slot] = componentNow{site: at, own: stretch{first, int32(len(x.choices))}}
	}
}

// report counts work. Even one state can have exponentially many steps, so it is also called between those.
func (x *stepper) report(work int) {
	work += x.taken
	x.taken = 0
	x.StepInside(work)
}

// stepSolitary makes the steps of the inputs that only one component has.
func (x *stepper) stepSolitary(slot int32) {
	at, only := x.components[slot].site, x.only
	for i := range at.solitary {
		r := &at.solitary[i]
		guard, input := x.guard(at.guard), r.first.route.label
		if guard == bdd.Empty || only != nil && !only[input] {
			continue
		}
		if r.condition.op != network.OpConstant {
			satisfying, _ := r.condition.evaluate(&x.frame)
			guard = x.And(satisfying, guard)
		}
		if guard != bdd.Empty && x.wants(guard) {
			x.moving = append(x.moving[:0], mover{r, slot, r.to})
			x.finish(input, guard)
		}
	}
}

// initiate makes the steps that start from a choice. A signal starts none, and an input that several
// components have starts its steps once.
func (x *stepper) initiate(slot int32, c choice) {
	x.moving = x.moving[:0]
	on := c.route
	if on == nil {
		if x.wants(c.guard) {
			x.take(system.Tau, c.guard, c.fault)
		}
		return
	}
	if on.action.Kind != models.Input {
		x.busy = append(x.busy, c.guard)
	}
	switch only := x.only; {
	case on.role == network.Signal:
	case only != nil && on.label != system.Tau && !only[on.label]:
	case on.role == network.External && len(on.slots) > 1:
		if !slices.Contains(x.offered, on) {
			x.offered = append(x.offered, on)
			x.join(on, on.slots, noSlot, bdd.All)
		}
	case !x.wants(c.guard):
	case on.role == network.External || len(on.slots) == 0:
		x.moving = append(x.moving, mover{c.rule, slot, c.to})
		x.finish(on.label, c.guard)
	default:
		x.moving = append(x.moving, mover{c.rule, slot, c.to})
		x.join(on, on.slots, slot, c.guard)
	}
}

// heard returns where the choices are by which a listener can react to an action.
func (x *stepper) heard(slot int32, on *route) stretch {
	listener := &x.components[slot]
	if on.role == network.External || len(listener.site.signals) == 0 {
		return listener.own
	}
	if !listener.knowsSignals {
		first := int32(len(x.choices))
		x.choices = x.appendChoices(x.choices, listener.site, listener.site.signals)
		listener.signals = stretch{first, int32(len(x.choices))}
		listener.knowsSignals = true
	}
	return listener.signals
}

// join goes through the ways in which the remaining listeners can react, for the products in the guard.
// Each takes one of its enabled inputs, and stays behind only if it has none.
func (x *stepper) join(on *route, listeners []int32, initiator int32, guard bdd.Set) {
	idle := bdd.Empty // the products in which some listener has a move that is left out
	for i, slot := range listeners {
		if slot == initiator {
			continue
		}
		staying, idling := guard, bdd.Empty
		heard := x.heard(slot, on)
		for _, c := range x.choices[heard.start:heard.end] {
			if c.route == nil || c.route.id != on.heard {
				continue
			}
			if x.skipsIdle && c.rule.isIdle {
				idling = x.Or(idling, c.guard)
				continue
			}
			staying = x.Without(staying, c.guard)
			if reacting := x.And(guard, c.guard); x.wants(reacting) {
				x.moving = append(x.moving, mover{c.rule, slot, c.to})
				x.join(on, listeners[i+1:], initiator, reacting)
				x.moving = x.moving[:len(x.moving)-1]
			}
		}
		if idling != bdd.Empty {
			staying = x.Or(staying, x.And(guard, idling))
			if len(x.moving) == 0 {
				idle = x.Or(idle, idling)
			}
		}
		if staying != guard && !x.wants(staying) {
			return
		}
		guard = staying
	}
	if len(x.moving) == 0 {
		guard = x.And(guard, idle) // somebody has to take an input
	}
	if x.wants(guard) {
		x.finish(on.label, guard)
	}
}

// stepsInReport is how many steps from one state are reported at once.
const stepsInReport = 1024

// finish makes the step of the components that are moving.
func (x *stepper) finish(action system.Action, guard bdd.Set) {
	if len(x.after) == 1 {
		x.after[0] = x.before[0]
	} else {
		copy(x.after, x.before)
	}
	var fault *Fault
	for _, m := range x.moving {
		if o := m.rule.overwrite; o != nil {
			x.after[0] = x.after[0]&^o.mask | o.bits
			continue
		}
		x.part.fields[m.slot].set(x.after, uint64(m.to))
		for i := range m.rule.assignments {
			if a := &m.rule.assignments[i]; a.value == nil {
				a.field.set(x.after, a.number)
			} else if fault == nil {
				fault = x.assign(m.rule.Rule, a)
			}
		}
	}
	x.take(action, guard, fault)
	x.taken++
	if x.taken == stepsInReport {
		x.report(0)
	}
}

// assign runs an assignment on what those before it have left.
func (x *stepper) assign(rule network.RuleID, a *assignment) *Fault {
	x.vector = x.after
	to := &a.target
	if a.index != nil {
		to = a.selected(&x.frame)
	}
	var value network.Value
	if to != nil {
		value = a.value(&x.frame)
	}
	x.vector = x.before
	if err := x.takeFailure(); err != nil {
		return x.part.failed(rule, err)
	}
	if to == nil {
		return nil
	}
	number, inRange := to.variable.Type.Number(value)
	if !inRange {
		return x.part.outOfRange(rule, to.variable, value)
	}
	to.field.set(x.after, uint64(number))
	return nil
}

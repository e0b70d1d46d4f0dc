package reference

import (
	"spinal/internal/network"
	"spinal/models"
)

// The steps of a network, as the table in docs/language.md has them:
//
//	tau   one component alone
//	!x    one component, together with every other in which ?x is enabled
//	?a    every component in which ?a is enabled, and at least one, unless a is a signal

func (c *composition) targets(from state, action models.Action, p Products) []state {
	s := stepping{composition: c, from: c.vectors[from], products: p}
	if action.Kind == models.Silent {
		s.start(c.silent, c.isSilent)
		return s.found
	}
	ch := c.channels[stem(action)]
	switch {
	case ch == nil || !c.isVisible(action):
	case action.Kind == models.Output:
		s.start(ch.senders, func(a models.Action) bool { return a == action })
	default:
		s.choose(s.receptions(action.Name, nobody), nil, always)
	}
	return s.found
}

// nobody is no component, such as the sender of an input from outside.
const nobody network.ComponentID = -1

// A stepping collects the targets of one action from one state.
type stepping struct {
	*composition
	from     vector
	products Products
	found    []state
}

// start takes the steps that the components begin with a wanted output or tau.
func (s *stepping) start(components []network.ComponentID, wanted func(models.Action) bool) {
	for _, id := range components {
		for _, m := range s.moves(s.from, id, s.products, wanted) {
			var receptions [][]move
			if m.action.Kind == models.Output {
				receptions = s.receptions(m.action.Name, id)
			}
			s.choose(receptions, []move{m}, m.guard)
		}
	}
}

// receptions has the moves by which a component can take an input, for each one that can and is not the sender.
func (s *stepping) receptions(name string, sender network.ComponentID) [][]move {
	input := models.Action{Kind: models.Input, Name: name}
	isInput := func(a models.Action) bool { return a == input }
	var receptions [][]move
	for _, id := range s.channels[stem(input)].receivers {
		if id == sender {
			continue
		}
		if moves := s.moves(s.from, id, s.products, isInput); len(moves) > 0 {
			receptions = append(receptions, moves)
		}
	}
	return receptions
}

// choose lets each of the remaining receivers take any one of its moves, or stay behind in the products
// that have none of them. The guard is that of the choices so far.
func (s *stepping) choose(remaining [][]move, chosen []move, guard *models.Formula) {
	s.meter.spend(1)
	switch {
	case !s.products.some(guard):
	case len(remaining) > 0:
		able := never
		for _, m := range remaining[0] {
			s.choose(remaining[1:], append(chosen, m), and(guard, m.guard))
			able = or(able, m.guard)
		}
		s.choose(remaining[1:], chosen, and(guard, not(able)))
	case len(chosen) > 0:
		s.take(chosen)
	}
}

// take makes the moves, whose assignments run one after another.
func (s *stepping) take(moves []move) {
	to := []byte(s.from)
	values := func(v network.VariableID) network.Value { return network.Value(slot(to, s.slotOf(v))) }
	for _, m := range moves {
		s.meter.spend(moveWork * (1 + len(m.assignments)))
		setSlot(to, int(m.component), int32(m.to))
		for i, assignment := range m.assignments {
			variable, ok := assignment.Variable, true
			if index := assignment.Index(); index != nil {
				if i > 0 && m.assignments[i-1].Index() == index {
					continue // the first of the alternatives has assigned to whichever is selected
				}
				variable, ok = element(index, values)
			}
			v, hasValue := value(assignment.Assigned(), values)
			if !ok || !hasValue || !isInRange(v, s.Variables[variable].Type) {
				s.leftOut = true
				return
			}
			setSlot(to, s.slotOf(variable), int32(v))
		}
	}
	s.found = append(s.found, s.number(to))
}

func (c *composition) offers(at state, p Products, among focus) []models.Action {
	if among == nil {
		for id := range network.ComponentID(len(c.Components)) {
			among = append(among, id)
		}
	}
	var actions []models.Action
	for _, id := range among {
		for _, m := range c.moves(c.vectors[at], id, p, c.isVisible) {
			actions = append(actions, m.action)
		}
	}
	return actions
}

// isQuiescent looks at each component by itself, since a sender never waits for a receiver.
func (c *composition) isQuiescent(at state, p Products) bool {
	isOutputOrTau := func(a models.Action) bool { return a.Kind != models.Input }
	var busy []*models.Formula
	for id := range network.ComponentID(len(c.Components)) {
		for _, m := range c.moves(c.vectors[at], id, p, isOutputOrTau) {
			if m.guard == always {
				return false
			}
			busy = append(busy, m.guard)
		}
	}
	return p.someLacksAll(busy)
}

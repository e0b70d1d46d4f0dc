package explore

import (
	"fmt"

	"spinal/bdd"
	"spinal/internal/network"
	"spinal/models"
)

// A PlaceID numbers the places of one component.
type PlaceID int32

// A place is where one component is: in a written state, or part of the way through a row of actions.
type place struct {
	state          models.StateID
	rules          []network.RuleID // those that leave the state
	readsVariables bool
	// rest has the actions that are still to come, in a row. Their arguments have their values already.
	rest []channelID
	rule network.RuleID

	// fixed remembers the choices of a place that reads no variables.
	fixed []choice
}

type rowKey struct {
	rule network.RuleID
	rest string
}

// A Move is one action of a written transition. A step of the flat form is the moves of some components.
type Move struct {
	Rule network.RuleID
	// Position counts the actions of a row from 0.
	Position int32
}

// A choice is a move that some products can make.
type choice struct {
	Move
	channel channelID
	guard   bdd.Set
	to      PlaceID
	// faulty says that there is no move, since the products in the guard take a remainder by zero.
	faulty bool
}

// choices appends what a component can do at a place. Its own guard is in those of the choices.
func (m *Model) choices(found []choice, c network.ComponentID, at PlaceID, read network.Reader) []choice {
	p := m.components[c].places[at]
	if p.readsVariables {
		return m.ruleChoices(found, c, p, read)
	}
	if p.fixed == nil {
		p.fixed = m.fixedChoices(c, p)
	}
	return append(found, p.fixed...)
}

func (m *Model) fixedChoices(c network.ComponentID, p *place) []choice {
	if p.rest == nil {
		return m.ruleChoices([]choice{}, c, p, nil)
	}
	position := len(m.Rules[p.rule].Actions) - len(p.rest)
	return []choice{{
		Move:    Move{Rule: p.rule, Position: int32(position)},
		channel: p.rest[0],
		guard:   m.Guard(c),
		to:      m.placeBefore(p.rule, p.rest[1:]),
	}}
}

func (m *Model) ruleChoices(found []choice, c network.ComponentID, p *place, read network.Reader) []choice {
	s := m.Space
	first := len(found)
	for _, rule := range p.rules {
		at := scene{space: s, read: read, above: func() bdd.Set { return m.above(found[first:], rule, read) }}
		satisfying, faulty := m.conditions[rule].evaluate(&at)
		enabled := s.And(m.Guard(c), s.Without(satisfying, faulty))
		if enabled != bdd.Empty {
			found = append(found, m.choose(rule, enabled, read))
		}
		if wrong := s.And(m.Guard(c), faulty); wrong != bdd.Empty {
			found = append(found, choice{Move: Move{Rule: rule}, guard: wrong, faulty: true})
		}
	}
	return found
}

// above returns the products that have one of the choices, from an earlier line and with the rule's action.
func (m *Model) above(choices []choice, rule network.RuleID, read network.Reader) bdd.Set {
	action, err := m.Instance(m.Rules[rule].Actions[0], read)
	if err != nil {
		return bdd.Empty
	}
	products := bdd.Empty
	for _, other := range choices {
		isAbove := m.Rules[other.Rule].Position.Line < m.Rules[rule].Position.Line
		if isAbove && !other.faulty && m.channels[other.channel].action == action {
			products = m.Space.Or(products, other.guard)
		}
	}
	return products
}

// choose returns the choice of a rule whose guard holds for the given products.
func (m *Model) choose(rule network.RuleID, products bdd.Set, read network.Reader) choice {
	chosen := choice{Move: Move{Rule: rule}, guard: products}
	var rest []channelID
	for i, written := range m.Rules[rule].Actions {
		action, err := m.Instance(written, read)
		switch {
		case err != nil:
			chosen.faulty = true
			return chosen
		case i == 0:
			chosen.channel = m.channel(action)
		default:
			rest = append(rest, m.channel(action))
		}
	}
	chosen.to = m.placeBefore(rule, rest)
	return chosen
}

// placeBefore returns the place at which the given actions are left of a rule.
func (m *Model) placeBefore(rule network.RuleID, rest []channelID) PlaceID {
	if len(rest) == 0 {
		return m.placeOf[m.Rules[rule].To]
	}
	c := &m.components[m.Rules[rule].Component]
	key := rowKey{rule, fmt.Sprint(rest)}
	id, known := c.inRows[key]
	if !known {
		if c.inRows == nil {
			c.inRows = map[rowKey]PlaceID{}
		}
		id = PlaceID(len(c.places))
		c.inRows[key] = id
		c.places = append(c.places, &place{state: m.Rules[rule].From, rule: rule, rest: rest})
	}
	return id
}

// State returns the written state of a place, and true; or inside a row, the source of the row and false.
func (m *Model) State(c network.ComponentID, at PlaceID) (models.StateID, bool) {
	p := m.components[c].places[at]
	return p.state, p.rest == nil
}

// placeName returns the name of a written state, or says what a row has yet to do.
func (m *Model) placeName(c network.ComponentID, at PlaceID) string {
	p := m.components[c].places[at]
	if p.rest == nil {
		return string(m.Behaviour.States[p.state])
	}
	rest := make(models.Trace, len(p.rest))
	for i, id := range p.rest {
		rest[i] = m.channels[id].action
	}
	return fmt.Sprintf("(line %d, before %s)", m.Rules[p.rule].Position.Line, spell(rest))
}

// spell writes actions without the quotes that their arguments would bring.
func spell(trace models.Trace) string {
	text := ""
	for i, action := range trace {
		if i > 0 {
			text += " "
		}
		text += action.String()
	}
	return text
}

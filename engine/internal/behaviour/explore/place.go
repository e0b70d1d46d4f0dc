package explore

import (
	"encoding/binary"
	"fmt"
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// A PlaceID numbers the places of one component.
type PlaceID int32

// A place is where one component is: in a written state, or part of the way through a row of actions.
type place struct {
	state models.StateID
	rules []network.RuleID // those that leave the state
	// rest has the actions that are still to come, in a row. Their arguments have their values already.
	rest []channelID
	rule network.RuleID
}

// A Move is one action of a written transition. A step of the flat form is the moves of some components.
type Move struct {
	Rule network.RuleID
	// Position counts the actions of a row from 0.
	Position int32
}

// placeBefore returns the place at which the given actions are left of a rule.
func (m *Model) placeBefore(rule network.RuleID, rest []channelID) PlaceID {
	if len(rest) == 0 {
		return m.placeOf[m.Rules[rule].To]
	}
	c := &m.components[m.Rules[rule].Component]
	m.key = binary.AppendUvarint(m.key[:0], uint64(rule))
	for _, channel := range rest {
		m.key = binary.AppendUvarint(m.key, uint64(channel))
	}
	id, known := c.inRows[string(m.key)]
	if !known {
		if c.inRows == nil {
			c.inRows = map[string]PlaceID{}
		}
		id = PlaceID(len(c.places))
		c.inRows[string(m.key)] = id
		c.places = append(c.places, &place{state: m.Rules[rule].From, rule: rule, rest: slices.Clone(rest)})
	}
	return id
}

// maxPlaces is the most that a component has room for. Each place takes memory, so no exploration meets as many.
const maxPlaces = 1 << 30

// placesInRow bounds how many places the row of a rule has: one before each action but the first, for each value of
// the variables in the arguments that are still to come.
func (m *Model) placesInRow(rule network.Rule) int {
	var counted []network.VariableID
	places, values := 0, 1
	for _, action := range slices.Backward(rule.Actions[1:]) {
		for _, argument := range action.Arguments {
			for _, v := range AppendReads(nil, argument) {
				if !slices.Contains(counted, v) {
					counted = append(counted, v)
					values = min(maxPlaces, values*min(maxPlaces, m.TypeOf(v).Size()))
				}
			}
		}
		places = min(maxPlaces, places+values)
	}
	return places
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

// Package explore gives a network of components its meaning, the flat form, without ever building more
// of that than is asked for. A [Part] is some of the components, with the variables that they need.
package explore

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A Model is a network whose guards have been made sets of one space.
type Model struct {
	*network.Network
	*network.Wiring
	Behaviour *models.Behaviour
	Space     *sets.Space
	Alphabet  *system.Alphabet

	components []component
	conditions []condition // by rule
	channels   []channel
	channelOf  map[models.Action]channelID
	// placeOf gives the place of each written state in its component.
	placeOf []PlaceID
	// OnFault is told of a product that has a step with a fault, if only that product was asked about.
	OnFault func(sets.Valuation)
}

type component struct {
	guard bdd.Set
	// places starts with the written states. Those inside rows of actions are added as they are met.
	places []*place
	inRows map[rowKey]PlaceID
}

// New returns the model of a behaviour that is a network. The alphabet must have its actions.
func New(s *sets.Space, alphabet *system.Alphabet, b *models.Behaviour) *Model {
	n := network.Of(b)
	m := &Model{
		Network:   n,
		Wiring:    n.Wiring(),
		Behaviour: b,
		Space:     s,
		Alphabet:  alphabet,
		channelOf: map[models.Action]channelID{},
		placeOf:   make([]PlaceID, len(b.States)),
	}
	for _, rule := range n.Rules {
		m.conditions = append(m.conditions, newCondition(s, rule.Guard))
	}
	for _, written := range n.Components {
		c := component{guard: s.Of(written.Guard)}
		for _, state := range written.States {
			m.placeOf[state] = PlaceID(len(c.places))
			c.places = append(c.places, &place{state: state})
		}
		for _, rule := range written.Rules {
			from := c.places[m.placeOf[n.Rules[rule].From]]
			from.rules = append(from.rules, rule)
			from.readsVariables = from.readsVariables || len(ChoiceReads(n.Rules[rule])) > 0
		}
		m.components = append(m.components, c)
	}
	return m
}

// Guard returns the products that have a component. In the others it never moves.
func (m *Model) Guard(c network.ComponentID) bdd.Set { return m.components[c].guard }

// A channel is an action with values for its arguments, whether or not the flat form shows it.
type channel struct {
	action models.Action
	role   network.Role
	// label is the action of the steps that it starts. It is Tau for what is hidden, and for a signal.
	label system.Action
	// heard is the input on which the listeners move: for an input, the channel itself.
	heard     channelID
	listeners []network.ComponentID
}

type channelID int32

func (m *Model) channel(action models.Action) channelID {
	if id, known := m.channelOf[action]; known {
		return id
	}
	c := channel{action: action, role: m.Role(action), heard: channelID(len(m.channels))}
	if action.Kind == models.Output {
		c.heard = m.channel(models.Action{Kind: models.Input, Name: action.Name})
	}
	if c.role == network.External || c.role == network.Visible {
		c.label, _ = m.Alphabet.Find(action)
	}
	if c.role != network.Silent {
		c.listeners = m.Listeners[network.Stem(action.Name)]
	}
	m.channelOf[action] = channelID(len(m.channels))
	m.channels = append(m.channels, c)
	return m.channelOf[action]
}

// Start returns the place in which a component starts.
func (m *Model) Start(c network.ComponentID) PlaceID { return m.placeOf[m.Components[c].Initial] }

// Places returns how many places of a component are known: its written states, and those in rows that have been met.
func (m *Model) Places(c network.ComponentID) int { return len(m.components[c].places) }

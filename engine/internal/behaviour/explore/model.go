// Package explore gives a network of components its meaning, the flat form, without ever building more
// of that than is asked for. A [Part] is some of the components, with the variables that they need.
package explore

import (
	"slices"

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
	// features has the products of each formula over features in a guard.
	features  map[*network.Expression]bdd.Set
	audience  audience
	channels  []channel
	channelOf map[models.Action]channelID
	// placeOf gives the place of each written state in its component.
	placeOf []PlaceID
	// alone runs one component at a time, for any values of the variables.
	alone frame
	key   []byte // scratch
}

type component struct {
	guard bdd.Set
	// places starts with the written states. Those inside rows of actions are added as they are met.
	places []*place
	inRows map[string]PlaceID
	// mostPlaces bounds how many there will ever be.
	mostPlaces int
	hasTaus    bool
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
		features:  map[*network.Expression]bdd.Set{},
		audience:  audienceOf(n),
		channelOf: map[models.Action]channelID{},
		placeOf:   make([]PlaceID, len(b.States)),
	}
	m.alone = frame{Calculator: s.Calculator(), program: newProgram(m, nil, len(n.Components))}
	for _, written := range n.Components {
		m.components = append(m.components, m.newComponent(written))
	}
	return m
}

func (m *Model) newComponent(written network.Component) component {
	c := component{guard: m.Space.Of(written.Guard), mostPlaces: len(written.States)}
	for _, state := range written.States {
		m.placeOf[state] = PlaceID(len(c.places))
		c.places = append(c.places, &place{state: state})
	}
	for _, id := range written.Rules {
		rule := m.Rules[id]
		from := c.places[m.placeOf[rule.From]]
		from.rules = append(from.rules, id)
		c.mostPlaces = min(maxPlaces, c.mostPlaces+m.placesInRow(rule))
		c.hasTaus = c.hasTaus || slices.ContainsFunc(rule.Actions, m.StartsTau)
		rule.Guard.Walk(func(e *network.Expression) {
			if e.Op == network.OpFeatures {
				m.features[e] = m.Space.Of(e.Features)
			}
		})
	}
	return c
}

// StartsTau reports whether an action is tau, or an output that is hidden.
func (m *Model) StartsTau(action network.Action) bool {
	return action.Kind == models.Silent || action.Kind == models.Output && m.Role(action.Action) == network.Hidden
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
		c.listeners = m.audience.of(action.Name)
	}
	m.channelOf[action] = channelID(len(m.channels))
	m.channels = append(m.channels, c)
	return m.channelOf[action]
}

// Start returns the place in which a component starts.
func (m *Model) Start(c network.ComponentID) PlaceID { return m.placeOf[m.Components[c].Initial] }

// Places returns how many places of a component are known: its written states, and those in rows that have been met.
func (m *Model) Places(c network.ComponentID) int { return len(m.components[c].places) }

package reference

import (
	"encoding/binary"
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// A composition is the flat form of a network.
type composition struct {
	*network.Network
	meter *meter

	// rulesFrom has the rules that leave each written state, in the order of the file.
	rulesFrom [][]network.RuleID
	// channels has one for each name that an action has without its arguments.
	channels map[string]*channel
	// silent has the components with a tau or a hidden output anywhere, in the order of the file.
	silent []network.ComponentID
	// firstActions has the first action of each rule, once that is known to read no variable.
	firstActions []*models.Action

	vectors    []vector // by state
	numbers    map[vector]state
	rows       []row
	rowNumbers map[rowKey]place
	leftOut    bool
}

// A channel has the components with some name as an output and as an input, in the order of the file.
type channel struct {
	senders, receivers []network.ComponentID
	isHidden           bool
}

// isSignal reports whether one component has the name as an output, and another as an input.
func (ch *channel) isSignal() bool {
	for _, sender := range ch.senders {
		for _, receiver := range ch.receivers {
			if sender != receiver {
				return true
			}
		}
	}
	return false
}

func newComposition(m *meter, n *network.Network, writtenStates int) *composition {
	c := &composition{
		Network:      n,
		meter:        m,
		rulesFrom:    make([][]network.RuleID, writtenStates),
		channels:     map[string]*channel{},
		firstActions: make([]*models.Action, len(n.Rules)),
		numbers:      map[vector]state{},
		rowNumbers:   map[rowKey]place{},
	}
	for _, name := range n.Hidden {
		c.channels[name] = &channel{isHidden: true}
	}
	for id, component := range n.Components {
		for _, r := range component.Rules {
			rule := &n.Rules[r]
			c.rulesFrom[rule.From] = append(c.rulesFrom[rule.From], r)
			for _, action := range rule.Actions {
				c.connect(network.ComponentID(id), action.Action)
			}
		}
	}
	return c
}

// connect notes that a component has an action. The components must come in the order of the file.
func (c *composition) connect(component network.ComponentID, action models.Action) {
	add := func(list *[]network.ComponentID) {
		if len(*list) == 0 || (*list)[len(*list)-1] != component {
			*list = append(*list, component)
		}
	}
	if action.Kind == models.Silent {
		add(&c.silent)
		return
	}
	ch := c.channels[stem(action)]
	if ch == nil {
		ch = &channel{}
		c.channels[stem(action)] = ch
	}
	if action.Kind == models.Input {
		add(&ch.receivers)
		return
	}
	add(&ch.senders)
	if ch.isHidden {
		add(&c.silent)
	}
}

// isSilent reports whether an action of a component is a tau of the flat form.
func (c *composition) isSilent(a models.Action) bool {
	return a.Kind == models.Silent || a.Kind == models.Output && len(c.Hidden) > 0 && c.channels[stem(a)].isHidden
}

// isVisible reports whether an action of a component is an input or an output of the flat form.
func (c *composition) isVisible(a models.Action) bool {
	if a.Kind == models.Input {
		return !c.channels[stem(a)].isSignal()
	}
	return !c.isSilent(a)
}

// A vector has a slot for the place of each component, and then one for the value of each variable.
type vector string

const (
	// slotSize holds any value, since a range lies within ±1,000,000,000.
	slotSize = 4
	// bytesPerWork is how much of a vector is copied and hashed in one unit of work.
	bytesPerWork = 16
)

func slot[V vector | []byte](v V, i int) int32 {
	return int32(binary.LittleEndian.Uint32([]byte(v[i*slotSize : (i+1)*slotSize])))
}

func setSlot(v []byte, i int, content int32) {
	binary.LittleEndian.PutUint32(v[i*slotSize:], uint32(content))
}

func (c *composition) slotOf(v network.VariableID) int { return len(c.Components) + int(v) }

func (c *composition) number(v []byte) state {
	c.meter.spend(len(v) / bytesPerWork)
	s, known := c.numbers[vector(v)]
	if !known {
		s = state(len(c.vectors))
		c.vectors = append(c.vectors, vector(v))
		c.numbers[c.vectors[s]] = s
	}
	return s
}

func (c *composition) initial() state {
	v := make([]byte, slotSize*(len(c.Components)+len(c.Variables)))
	for i, component := range c.Components {
		setSlot(v, i, int32(component.Initial))
	}
	for i, variable := range c.Variables {
		setSlot(v, c.slotOf(network.VariableID(i)), int32(variable.Initial))
	}
	return c.number(v)
}

func (c *composition) hasLeftOut() bool { return c.leftOut }

func (c *composition) inputs() []models.Action {
	var inputs []models.Action
	for _, rule := range c.Rules {
		c.meter.spend(len(rule.Actions))
		for _, action := range rule.Actions {
			if action.Kind == models.Input && c.isVisible(action.Action) {
				inputs = c.appendInstances(inputs, action, map[network.VariableID]network.Value{})
			}
		}
	}
	return inputs
}

// appendInstances appends what an action can be, for any values of the variables that are not fixed. It
// tries the values of a variable only where the arguments read it.
func (c *composition) appendInstances(
	actions []models.Action, a network.Action, fixed map[network.VariableID]network.Value,
) []models.Action {
	c.meter.spend(moveWork)
	var open []network.VariableID
	action, ok := instance(c.Network, a, func(v network.VariableID) network.Value {
		value, isFixed := fixed[v]
		if !isFixed {
			open = append(open, v)
		}
		return value
	})
	if len(open) == 0 {
		if ok {
			actions = append(actions, action)
		}
		return actions
	}
	for _, value := range valuesOf(c.Variables[open[0]].Type) {
		fixed[open[0]] = value
		actions = c.appendInstances(actions, a, fixed)
	}
	delete(fixed, open[0])
	return actions
}

func valuesOf(t network.Type) []network.Value {
	if t.Kind == network.Name {
		return t.Members
	}
	var values []network.Value
	for v := t.Min; v <= t.Max; v++ {
		values = append(values, v)
	}
	return values
}

func isInRange(v network.Value, t network.Type) bool {
	if t.Kind == network.Name {
		return slices.Contains(t.Members, v)
	}
	return t.Min <= v && v <= t.Max
}

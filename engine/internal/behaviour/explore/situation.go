package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/internal/network"
	"spinal/models"
)

// A Situation is one component at one place, with values for the variables. It says what the component
// could do there by itself, whatever the others do.
type Situation struct {
	Component network.ComponentID

	model *Model
	at    PlaceID
	read  network.Reader
}

// At returns the situation of a component at a place, where read gives the values of the variables.
func (m *Model) At(c network.ComponentID, at PlaceID, read network.Reader) Situation {
	return Situation{Component: c, model: m, at: at, read: read}
}

// Situations calls visit with the situation of each of the part's components in a state.
func (p *Part) Situations(state models.StateID, visit func(Situation)) {
	p.Space.Poll()
	read := func(v network.VariableID) network.Value { return p.Value(state, v) }
	for slot, c := range p.Components {
		visit(p.At(c, PlaceID(p.fields[slot].of(p.states.vector(state))), read))
	}
}

// EverySituation calls visit with each written state of a component, for all values of the variables that
// visit looks at there. It gives up and reports false if a state has more than most such cases.
func (m *Model) EverySituation(c network.ComponentID, most int, visit func(Situation)) bool {
	for at := range PlaceID(len(m.Components[c].States)) {
		complete := network.Cases(m.TypeOf, most, func(read network.Reader) bool {
			m.Space.Poll()
			visit(Situation{Component: c, model: m, at: at, read: read})
			return true
		})
		if !complete {
			return false
		}
	}
	return true
}

// open returns the compiled place, and a frame with the values of the variables. That is valid until the next call.
func (s Situation) open() (*site, *frame) {
	f := &s.model.alone
	f.read = s.read
	return f.program.site(int(s.Component), s.at), f
}

func (s Situation) choices() []choice {
	at, f := s.open()
	return f.appendChoices(nil, at, at.rules)
}

// Rules returns those that leave the state. Inside a row there are none.
func (s Situation) Rules() []network.RuleID {
	return s.model.components[s.Component].places[s.at].rules
}

// An Offer is a move that is enabled for some products. That of a signal still needs its sender.
type Offer struct {
	Move
	Guard bdd.Set
	// Action is as it is written, with values for its arguments.
	Action models.Action
	Role   network.Role
	To     PlaceID
	// Faulty says that there is no move, since the products in the guard cannot evaluate the rule.
	Faulty bool
}

// Offers appends the moves that are enabled, for any products whether they are valid or not.
func (s Situation) Offers(offers []Offer) []Offer {
	for _, offer := range s.OffersAndFaults() {
		if !offer.Faulty {
			offers = append(offers, offer)
		}
	}
	return offers
}

// OffersAndFaults is like Offers, with those that are faulty.
func (s Situation) OffersAndFaults() []Offer {
	var offers []Offer
	for _, c := range s.choices() {
		offer := Offer{Move: c.rule.Move, Guard: c.guard, To: c.to, Faulty: c.route == nil}
		if c.route != nil {
			offer.Action = c.route.action
			offer.Role = c.route.role
		}
		offers = append(offers, offer)
	}
	return offers
}

// Able returns the products in which the component has a move that needs no sender.
func (s Situation) Able() bdd.Set {
	able := bdd.Empty
	for _, c := range s.choices() {
		if c.route != nil && c.route.role != network.Signal {
			able = s.model.Space.Or(able, c.guard)
		}
	}
	return able
}

// Written returns the first rule that needs no sender and that the variables do not rule out. The flat form
// has a transition for it, even if no product does.
func (s Situation) Written() (network.RuleID, bool) {
	at, f := s.open()
	for i, rule := range s.Rules() {
		first := s.model.Rules[rule].Actions[0]
		if s.model.Role(first.Action) != network.Signal && at.rules[i].condition.truth(f) != isFalse {
			return rule, true
		}
	}
	return 0, false
}

// Disabled returns the products that have the component, and that lack one of the state's rules only
// because of the features in its own guard: other features would satisfy it, with the same value for else.
func (s Situation) Disabled(rule network.RuleID) bdd.Set {
	m, sp := s.model, s.model.Space
	at, f := s.open()
	index, _ := slices.BinarySearch(s.Rules(), rule)
	compiled := &at.rules[index]
	lacking := func(above bdd.Set) bdd.Set {
		f.above = above
		satisfying, _ := compiled.condition.evaluate(f)
		if satisfying == bdd.Empty {
			return bdd.Empty
		}
		return sp.Without(m.Guard(s.Component), satisfying)
	}
	withElse, withoutElse := lacking(bdd.Empty), lacking(bdd.All)
	if withElse == withoutElse {
		return withElse
	}
	above := f.productsAbove(compiled, s.choices())
	return sp.Or(sp.Without(withElse, above), sp.And(withoutElse, above))
}

// A kleene is a truth value in Kleene's logic, in which "and" is the least and "or" the greatest.
type kleene int8

const (
	isFalse kleene = iota - 1
	isUnknown
	isTrue
)

// truth returns what the variables alone make of a condition. It takes else to hold, as it does for the
// first rule of a state that they leave.
func (c *condition) truth(f *frame) kleene {
	switch c.op {
	case network.OpFeatures:
		return isUnknown
	case network.OpConstant, network.OpElse:
		return isTrue
	case network.OpVariable:
		if value := c.test(f); f.takeFailure() != nil || value == network.False {
			return isFalse
		}
		return isTrue
	case network.OpNot:
		return -c.operands[0].truth(f)
	default:
		return c.truthOfOperator(f)
	}
}

// truthOfOperator is like truth for an operator with two or more operands.
func (c *condition) truthOfOperator(f *frame) kleene {
	left := c.operands[0].truth(f)
	for i := range c.operands[1:] {
		right := c.operands[i+1].truth(f)
		switch c.op {
		case network.OpAnd:
			left = min(left, right)
		case network.OpOr:
			left = max(left, right)
		case network.OpImplies:
			left = max(-left, right)
		case network.OpXor:
			left = -left * right
		default:
			left *= right
		}
	}
	return left
}

// Confines reports whether the moves of a step change nothing outside the part: it has every component that
// could react to them, and every variable that they assign to.
func (p *Part) Confines(moves []Move) bool {
	lacksComponent := func(c network.ComponentID) bool {
		_, inPart := p.componentSlot(c)
		return !inPart
	}
	lacksVariable := func(a network.Assignment) bool {
		_, inPart := p.variableField(a.Variable)
		return !inPart
	}
	first := p.Rules[moves[0].Rule].Actions[moves[0].Position]
	if first.Kind != models.Silent && slices.ContainsFunc(p.Listeners[network.Stem(first.Name)], lacksComponent) {
		return false
	}
	return !slices.ContainsFunc(moves, func(move Move) bool {
		return move.Position == 0 && slices.ContainsFunc(p.Rules[move.Rule].Assignments, lacksVariable)
	})
}

// Effect returns the values that a rule leaves in the variables which it assigns to. If kept is not nil,
// it leaves out the assignments to the variables for which that is false.
func (m *Model) Effect(
	rule network.RuleID, read network.Reader, kept func(network.VariableID) bool,
) (map[network.VariableID]network.Value, *Fault) {
	var written map[network.VariableID]network.Value
	current := func(v network.VariableID) network.Value {
		if value, ok := written[v]; ok {
			return value
		}
		return read(v)
	}
	var made *network.Expression // the index of the latest assignment that was made
	for _, assignment := range m.Rules[rule].Assignments {
		index := assignment.Index()
		if kept != nil && !kept(assignment.Variable) || index != nil && index == made {
			continue
		}
		if index != nil {
			position, err := index.Evaluate(current)
			if err != nil {
				return nil, m.failed(rule, err)
			}
			if position != assignment.Value.Value {
				continue
			}
		}
		made = index
		variable := &m.Variables[assignment.Variable]
		value, err := assignment.Assigned().Evaluate(current)
		if err != nil {
			return nil, m.failed(rule, err)
		}
		if _, inRange := variable.Type.Number(value); !inRange {
			return nil, m.outOfRange(rule, variable, value)
		}
		if written == nil {
			written = map[network.VariableID]network.Value{}
		}
		written[assignment.Variable] = value
	}
	return written, nil
}

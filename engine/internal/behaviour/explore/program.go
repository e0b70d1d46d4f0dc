package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/internal/network"
)

// A program is the rules of a network, compiled. Those that leave a place are compiled when that is first met.
type program struct {
	model *Model
	// part has the layout of the vectors. If it is nil, the program reads the variables through a [network.Reader].
	part *Part
	// sites is by slot and place. Without a part, the slot of a component is its number.
	sites [][]*site
	// guards numbers the sets of products that the rules name.
	guards []bdd.Set
	routes map[channelID]*route
}

// A guardID is an index into the guards of a program.
type guardID int32

// A site is a compiled place.
type site struct {
	// guard has the products that have the component.
	guard guardID
	// The rules that leave the place are in two lists. Those of signals wait for a sender, so they need looking at
	// only when there is one.
	rules, signals []rule
	// solitary has those that were taken out of rules since nothing depends on them: see [rule.isSolitary].
	solitary   []rule
	mayHaveTau bool
}

// A rule is a compiled rule, or one action of a row after the first.
type rule struct {
	Move
	line      int
	condition condition
	hasElse   bool
	first     action
	rest      []action
	// to is where the move leads, or noPlace if that depends on the arguments in the rest.
	to          PlaceID
	assignments []assignment
	// isIdle says that it leaves the state as it is.
	isIdle bool
	// overwrite is nil unless the vectors have one word, and the rule puts the same bits into that in every state.
	overwrite *overwrite
}

// An overwrite replaces the bits of a word that are in its mask.
type overwrite struct{ mask, bits uint64 }

// isSolitary reports whether the rule is for an input that no other component has.
func (r *rule) isSolitary() bool {
	on := r.first.route
	return on != nil && on.role == network.External && len(on.slots) == 1 && r.to != noPlace
}

const noPlace PlaceID = -1

// An action is a compiled action. It has a route if its arguments are the same in every state.
type action struct {
	route     *route
	written   *network.Action
	arguments []evaluator
	instances map[string]*route // by the values of the arguments
}

// A route is a channel as one part sees it.
type route struct {
	channel
	id channelID
	// slots has those of the listeners that are in the part.
	slots []int32
}

// An assignment is a compiled one. If its value is nil, it stores a number that is known to be in range.
type assignment struct {
	target
	number uint64
	value  evaluator
	// If index is not nil, the target is among the elements, of which the first has the position first.
	// Those outside the part are nil.
	index    evaluator
	first    network.Value
	elements []*target
}

// A target is a variable that is assigned to.
type target struct {
	field    field
	variable *network.Variable
}

// selected returns the element that the index selects, or nil if the part lacks it or the index fails.
func (a *assignment) selected(f *frame) *target {
	position := a.index(f) - a.first
	if f.failure != nil || position < 0 || int(position) >= len(a.elements) {
		return nil
	}
	return a.elements[position]
}

func newProgram(m *Model, part *Part, slots int) *program {
	return &program{model: m, part: part, sites: make([][]*site, slots), routes: map[channelID]*route{}}
}

func (p *program) guard(products bdd.Set) guardID {
	p.guards = append(p.guards, products)
	return guardID(len(p.guards) - 1)
}

// site returns that of the component in a slot, at one of its places.
func (p *program) site(slot int, at PlaceID) *site {
	if sites := p.sites[slot]; int(at) < len(sites) && sites[at] != nil {
		return sites[at]
	}
	return p.compile(slot, at)
}

func (p *program) compile(slot int, at PlaceID) *site {
	m, c := p.model, network.ComponentID(slot)
	if p.part != nil {
		c = p.part.Components[slot]
	}
	here := m.components[c].places[at]
	s := &site{guard: p.guard(m.Guard(c))}
	// A guard that fails is a fault even in a rule that gets no signal.
	alwaysLooks := p.part == nil || slices.ContainsFunc(here.rules, m.mayFaultInChoice)
	if here.rest != nil {
		p.add(s, p.restOfRow(here), alwaysLooks)
	}
	for _, id := range here.rules {
		p.add(s, p.rule(id), alwaysLooks)
	}
	if p.part != nil {
		p.shorten(s, slot, alwaysLooks)
	}
	if missing := m.Places(c) - len(p.sites[slot]); missing > 0 {
		p.sites[slot] = append(p.sites[slot], make([]*site, missing)...)
	}
	p.sites[slot][at] = s
	return s
}

// shorten prepares the quick ways to take the commonest rules of a site.
func (p *program) shorten(s *site, slot int, mayFault bool) {
	for _, rules := range [][]rule{s.rules, s.signals} {
		for i := range rules {
			rules[i].overwrite = p.overwriteOf(&rules[i], slot)
		}
	}
	if mayFault || slices.ContainsFunc(s.rules, func(r rule) bool { return r.hasElse }) {
		return
	}
	all := s.rules
	s.rules = nil
	for _, r := range all {
		if r.isSolitary() {
			s.solitary = append(s.solitary, r)
		} else {
			s.rules = append(s.rules, r)
		}
	}
}

func (p *program) overwriteOf(r *rule, slot int) *overwrite {
	isComputed := func(a assignment) bool { return a.value != nil }
	if p.part.states.width > 1 || r.to == noPlace || slices.ContainsFunc(r.assignments, isComputed) {
		return nil
	}
	mask, bits := vector{0}, vector{0}
	put := func(f field, number uint64) {
		f.set(mask, f.mask)
		f.set(bits, number)
	}
	put(p.part.fields[slot], uint64(r.to))
	for _, a := range r.assignments {
		put(a.field, a.number)
	}
	return &overwrite{mask: mask[0], bits: bits[0]}
}

func (p *program) add(s *site, r rule, alwaysLooks bool) {
	var role network.Role
	if r.first.route != nil {
		role = r.first.route.role
	} else {
		role = p.model.Role(r.first.written.Action)
	}
	s.mayHaveTau = s.mayHaveTau || role == network.Silent || role == network.Hidden
	if role == network.Signal && !alwaysLooks {
		s.signals = append(s.signals, r)
	} else {
		s.rules = append(s.rules, r)
	}
}

// mayFaultInChoice reports whether the guard or an argument of a rule may fail.
func (m *Model) mayFaultInChoice(id network.RuleID) bool {
	inArgument := func(a network.Action) bool { return slices.ContainsFunc(a.Arguments, m.MayFail) }
	return m.MayFail(m.Rules[id].Guard) || slices.ContainsFunc(m.Rules[id].Actions, inArgument)
}

func (p *program) restOfRow(here *place) rule {
	position := len(p.model.Rules[here.rule].Actions) - len(here.rest)
	return rule{
		Move:      Move{Rule: here.rule, Position: int32(position)},
		condition: condition{op: network.OpConstant},
		first:     action{route: p.route(here.rest[0])},
		to:        p.model.placeBefore(here.rule, here.rest[1:]),
	}
}

func (p *program) rule(id network.RuleID) rule {
	written := &p.model.Rules[id]
	r := rule{
		Move:      Move{Rule: id},
		line:      written.Position.Line,
		condition: p.condition(written.Guard),
		hasElse:   has(written.Guard, network.OpElse),
		first:     p.action(&written.Actions[0]),
		to:        noPlace,
		isIdle:    written.From == written.To && len(written.Actions) == 1 && len(written.Assignments) == 0,
	}
	var rest []channelID
	for i := range written.Actions[1:] {
		later := p.action(&written.Actions[i+1])
		r.rest = append(r.rest, later)
		if later.route != nil {
			rest = append(rest, later.route.id)
		}
	}
	if len(rest) == len(r.rest) {
		r.to = p.model.placeBefore(id, rest)
	}
	if p.part != nil {
		r.assignments = p.assignments(written.Assignments)
	}
	return r
}

func (p *program) action(written *network.Action) action {
	if instance, isConstant := p.model.ConstantInstance(*written); isConstant {
		return action{route: p.route(p.model.channel(instance))}
	}
	a := action{written: written, instances: map[string]*route{}}
	for _, argument := range written.Arguments {
		a.arguments = append(a.arguments, p.evaluator(argument))
	}
	return a
}

func (p *program) route(id channelID) *route {
	r := p.routes[id]
	if r != nil {
		return r
	}
	r = &route{channel: p.model.channels[id], id: id}
	if p.part != nil {
		if r.role == network.Hidden && p.part.Reveal != nil {
			r.label = p.part.Reveal(r.action)
		}
		for _, listener := range r.listeners {
			if slot, inPart := p.part.componentSlot(listener); inPart {
				r.slots = append(r.slots, int32(slot))
			}
		}
	}
	p.routes[id] = r
	return r
}

// assignments compiles those to the variables of the part. The alternatives of one index become one assignment.
func (p *program) assignments(written []network.Assignment) []assignment {
	var compiled []assignment
	var index *network.Expression // of the last one that is compiled
	for _, w := range written {
		at, inPart := p.part.variableField(w.Variable)
		if !inPart {
			continue
		}
		to := target{field: at, variable: &p.model.Variables[w.Variable]}
		if w.Index() == nil || w.Index() != index {
			compiled = append(compiled, p.assignment(w, to))
		}
		index = w.Index()
		if index != nil {
			a := &compiled[len(compiled)-1]
			outside := int(w.Value.Value-a.first) - len(a.elements)
			a.elements = append(append(a.elements, make([]*target, outside)...), &to)
		}
	}
	return compiled
}

func (p *program) assignment(w network.Assignment, to target) assignment {
	if index := w.Index(); index != nil {
		return assignment{index: p.evaluator(index), first: w.Value.Value, value: p.evaluator(w.Assigned())}
	}
	if number, inRange := to.variable.Type.Number(w.Value.Value); w.Value.Op == network.OpConstant && inRange {
		return assignment{target: to, number: uint64(number)}
	}
	return assignment{target: to, value: p.evaluator(w.Value)}
}

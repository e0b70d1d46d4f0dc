package explore

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

// Most assignments stay in range whatever the variables hold, given their guard. Only the components for
// which neither intervals nor trying all values shows that are explored, each in its cone.

// maxSafetyCases is how many values of the variables are tried at one state before exploring instead.
const maxSafetyCases = 100_000

// CheckRanges abandons the work, with the line, the product and the trace, if a valid product reaches
// a value out of its range or a remainder by zero. Until it has returned, no answer is certain.
func (m *Model) CheckRanges() { m.checkRangesOf(nil) }

// CheckRangesFor is like CheckRanges, which must have returned, for a product that may lie outside the space.
func (m *Model) CheckRangesFor(product sets.Valuation) {
	if !m.Space.Possible(m.Space.Only(product)) {
		m.checkRangesOf(product)
	}
}

// checkRangesOf is like CheckRanges for one product, unless that is nil. It checks each only once.
func (m *Model) checkRangesOf(only sets.Valuation) {
	products := bdd.All
	if only != nil {
		products = m.Space.Only(only)
	}
	if m.inRange[products] {
		return
	}
	checked := make([]bool, len(m.components))
	for c := range network.ComponentID(len(m.components)) {
		if checked[c] || m.isSafe(c) {
			continue
		}
		halt.Progress(m.Space.Context, "checking ranges", float64(c)/float64(len(checked)))
		cone := m.Cone([]network.ComponentID{c}, m.Writes(c))
		cone.findFault(only)
		isLeftOut := func(v network.VariableID) bool {
			_, inPart := cone.variableSlot(v)
			return !inPart
		}
		for _, inside := range cone.Components {
			checked[inside] = checked[inside] || !slices.ContainsFunc(m.Writes(inside), isLeftOut)
		}
	}
	m.inRange[products] = true
}

// isSafe reports whether a component has no fault for any values of the variables.
func (m *Model) isSafe(c network.ComponentID) bool {
	isDoubtful := func(id network.RuleID) bool {
		return !m.IsPlainlySafe(m.Rules[id], !m.follows(m.Rules[id].Actions[0].Action))
	}
	later := network.VariableID(len(m.Variables))
	typeOf := func(v network.VariableID) network.Type { return m.TypeOf(v % later) }
	for at := range PlaceID(len(m.Components[c].States)) {
		if !slices.ContainsFunc(m.components[c].places[at].rules, isDoubtful) {
			continue
		}
		safe := network.Cases(typeOf, maxSafetyCases, func(read network.Reader) bool {
			m.Space.Poll()
			readLater := func(v network.VariableID) network.Value { return read(later + v) }
			return !slices.ContainsFunc(m.choices(nil, c, at, read), func(chosen choice) bool {
				if chosen.faulty {
					return true
				}
				current := read
				if m.follows(m.channels[chosen.channel].action) {
					current = readLater
				}
				_, fault := m.effect(chosen.Rule, current, nil)
				return fault != nil
			})
		})
		if !safe {
			return false
		}
	}
	return true
}

// follows reports whether other components may assign, in the same step, before one that takes the action.
func (m *Model) follows(action models.Action) bool {
	role := m.Role(action)
	return role == network.Signal || role == network.External && len(m.Listeners[network.Stem(action.Name)]) > 1
}

// effect returns the values that a rule leaves in the variables which it assigns to. If kept is not nil,
// it leaves out the assignments to the variables for which that is false.
func (m *Model) effect(
	rule network.RuleID, read network.Reader, kept func(network.VariableID) bool,
) (map[network.VariableID]network.Value, *Fault) {
	var written map[network.VariableID]network.Value
	current := func(v network.VariableID) network.Value {
		if value, ok := written[v]; ok {
			return value
		}
		return read(v)
	}
	for _, assignment := range m.Rules[rule].Assignments {
		if kept != nil && !kept(assignment.Variable) {
			continue
		}
		number, fault := m.evaluate(rule, assignment, current)
		if fault != nil {
			return nil, fault
		}
		if written == nil {
			written = map[network.VariableID]network.Value{}
		}
		written[assignment.Variable] = m.TypeOf(assignment.Variable).Value(number)
	}
	return written, nil
}

// findFault explores the part for the valid products, or if only is not nil, for that one.
func (p *Part) findFault(only sets.Valuation) {
	s := p.Space
	view := func(guard bdd.Set) bdd.Set { return guard }
	if only != nil {
		view = func(guard bdd.Set) bdd.Set { return everyoneIf(s.Has(guard, only)) }
	}
	wanted := func(guard bdd.Set) bool { return s.Possible(view(guard)) }

	// A step with a fault leads to a node of its own.
	type target struct {
		state models.StateID
		fault Fault
	}
	start := func(emit graph.Emit[target]) { emit(system.Tau, target{state: Initial}, bdd.All) }
	next := func(from target, emit graph.Emit[target]) {
		if from.fault != (Fault{}) {
			return
		}
		p.Steps(from.state, wanted, func(step Step) {
			to := target{state: step.To}
			if step.Fault != nil {
				to.fault = *step.Fault
			}
			emit(step.Action, to, view(step.Guard))
		})
	}
	report := func(g *graph.Explored[target]) {
		goals := g.Mark(func(t target) bdd.Set { return everyoneIf(t.fault != Fault{}) })
		reaching := g.LeadingTo(goals)[graph.Root]
		if !s.Possible(reaching) {
			return
		}
		product := s.Pick(reaching).Valuation
		path := g.Walk(graph.Root, product, goals)
		if only != nil {
			product = only
		}
		halt.Check(p.faultError(g.Nodes[path.End].fault, product, path.Labels()))
	}
	// The graph may be too large to finish, so it is also searched at a fault, each time it has doubled.
	searched := 0
	report(graph.ExploreWatched(s, start, next, func(g *graph.Explored[target], n graph.Node) {
		if g.Nodes[n].fault != (Fault{}) && len(g.Nodes) >= 2*searched {
			searched = len(g.Nodes)
			report(g)
		}
	}))
}

func (m *Model) faultError(fault Fault, product sets.Valuation, trace []system.Action) error {
	where := "at the start"
	if len(trace) > 0 {
		where = "on the trace " + m.Alphabet.Trace(trace).String()
	}
	if selected := m.Space.Selected(product); len(selected) > 0 {
		where += ", in the product " + selected.String()
	} else if len(product) > 0 {
		where += ", in the product without features"
	}
	return m.Rules[fault.Rule].Position.Errorf("%s, %s", fault.Message, where)
}

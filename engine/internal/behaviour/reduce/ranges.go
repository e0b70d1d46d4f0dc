package reduce

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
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

// stepsOfCase is about what it costs to try one.
const stepsOfCase = 20

// ranges holds what is known of faults.
type ranges struct {
	// safe says, by component, that no valid product takes it to a fault.
	safe []bool
	// inRange has the set of each product outside the space that has been checked.
	inRange map[bdd.Set]bool
	// writers has the components that assign to a variable in a step with some stem. It is nil until it is needed.
	writers map[stemWrite][]network.ComponentID
}

type stemWrite struct {
	stem     string
	variable network.VariableID
}

// CheckRanges abandons the work, with the line, the product and the trace, if a valid product reaches
// an [explore.Fault]. Until it has returned, no answer is certain.
//
// No other search reports a fault. So the error is the same, whichever of them has met one first.
func (m *Model) CheckRanges() { m.checkRanges(nil, m.ranges.safe) }

// NoteExplored spares CheckRanges the components of a cone that has been explored to the end, for all valid products.
// It reports whether that has left it less to do.
func (m *Model) NoteExplored(cone *explore.Part) bool {
	return !cone.HasMetFault && m.markSafe(cone, m.ranges.safe)
}

// CheckRangesFor is like CheckRanges, which must have returned, for a product that may lie outside the space.
func (m *Model) CheckRangesFor(product sets.Valuation) {
	if only := m.Space.Only(product); !m.Space.Possible(only) && !m.ranges.inRange[only] {
		m.checkRanges(product, make([]bool, len(m.Components)))
		m.ranges.inRange[only] = true
	}
}

// checkRanges is like CheckRanges for one product, unless that is nil. It skips the components that are safe, and
// marks the others as it goes.
func (m *Model) checkRanges(only sets.Valuation, safe []bool) {
	for c := range network.ComponentID(len(m.Components)) {
		if safe[c] || m.isSafe(c) {
			safe[c] = true
			continue
		}
		cone := m.Cone([]network.ComponentID{c}, m.Writes(c))
		if m.mayFault(cone, only) {
			m.findFault(m.Cone(cone.Components, cone.Variables), only)
		}
		m.markSafe(cone, safe)
	}
}

// markSafe marks the components of a cone without faults that assign to nothing outside it. It reports whether one
// was not marked before.
func (m *Model) markSafe(cone *explore.Part, safe []bool) (isNews bool) {
	isLeftOut := func(v network.VariableID) bool {
		_, isInside := slices.BinarySearch(cone.Variables, v)
		return !isInside
	}
	for _, c := range cone.Components {
		if !safe[c] && !slices.ContainsFunc(m.Writes(c), isLeftOut) {
			safe[c] = true
			isNews = true
		}
	}
	return isNews
}

// mayFault explores a cone without keeping its edges, and reports whether it meets a step with a fault.
func (m *Model) mayFault(cone *explore.Part, only sets.Valuation) bool {
	cone.Unmerged = true
	flat := cone.System(m.Space)
	if only != nil {
		flat = flat.Of(only)
	}
	start := func(emit graph.Emit[models.StateID]) { emit(system.Tau, explore.Initial, bdd.All) }
	next := func(from models.StateID, emit graph.Emit[models.StateID]) {
		for _, t := range flat.Passing(from) {
			if t.To != from {
				emit(t.Action, t.To, t.Guard)
			}
		}
	}
	hint := func(state models.StateID) int { return int(state) }
	x := graph.NewExplorer(m.Space, start, next, graph.Options[models.StateID]{Hint: hint, Forgets: true})
	for !x.IsComplete() && !cone.HasMetFault {
		x.Advance()
		m.Space.Step(0)
	}
	return cone.HasMetFault
}

// InDoubt returns the line of a rule that CheckRanges has not yet shown to be safe, or nil.
func (m *Model) InDoubt() *models.Position {
	for c, component := range m.Components {
		if i := slices.IndexFunc(component.Rules, m.isDoubtful); i >= 0 && !m.ranges.safe[c] {
			return new(m.Rules[component.Rules[i]].Position)
		}
	}
	return nil
}

// isDoubtful reports whether intervals are not enough to show that a rule has no fault.
func (m *Model) isDoubtful(id network.RuleID) bool {
	return !m.IsPlainlySafe(m.Rules[id], !m.mayBeOvertaken(id))
}

// mayBeOvertaken reports whether the assignments of a rule may read other values than its guard has, because another
// component assigns first in the same step.
// Components of a kind with "?up(i) [n[i] < 3] / n[i] := n[i] + 1" all follow one another, and yet none is overtaken.
func (m *Model) mayBeOvertaken(id network.RuleID) bool {
	rule := &m.Rules[id]
	if !m.Follows(rule.Actions[0].Action) {
		return false
	}
	stem := network.Stem(rule.Actions[0].Name)
	isOther := func(c network.ComponentID) bool { return c != rule.Component }
	isShared := func(v network.VariableID) bool { return slices.ContainsFunc(m.writers()[stemWrite{stem, v}], isOther) }
	return slices.ContainsFunc(rule.Assignments, func(a network.Assignment) bool {
		return slices.ContainsFunc(explore.AppendReads(nil, a.Value), isShared)
	})
}

func (m *Model) writers() map[stemWrite][]network.ComponentID {
	if m.ranges.writers == nil {
		m.ranges.writers = map[stemWrite][]network.ComponentID{}
		for _, rule := range m.Rules {
			for _, a := range rule.Assignments {
				write := stemWrite{network.Stem(rule.Actions[0].Name), a.Variable}
				if known := m.ranges.writers[write]; len(known) == 0 || known[len(known)-1] != rule.Component {
					m.ranges.writers[write] = append(known, rule.Component)
				}
			}
		}
	}
	return m.ranges.writers
}

// isSafe reports whether a component has no fault for any values of the variables.
func (m *Model) isSafe(c network.ComponentID) bool {
	later := network.VariableID(len(m.Variables))
	typeOf := func(v network.VariableID) network.Type { return m.TypeOf(v % later) }
	for at := range explore.PlaceID(len(m.Components[c].States)) {
		if !slices.ContainsFunc(m.At(c, at, nil).Rules(), m.isDoubtful) {
			continue
		}
		isOvertaken := map[network.RuleID]bool{}
		for _, id := range m.At(c, at, nil).Rules() {
			isOvertaken[id] = m.mayBeOvertaken(id)
		}
		safe := network.Cases(typeOf, maxSafetyCases, func(read network.Reader) bool {
			m.Space.Step(stepsOfCase)
			readLater := func(v network.VariableID) network.Value { return read(later + v) }
			return !slices.ContainsFunc(m.At(c, at, read).OffersAndFaults(), func(chosen explore.Offer) bool {
				if chosen.Faulty {
					return true
				}
				current := read
				if isOvertaken[chosen.Rule] {
					current = readLater
				}
				_, fault := m.Effect(chosen.Rule, current, nil)
				return fault != nil
			})
		})
		if !safe {
			return false
		}
	}
	return true
}

// findFault explores the part for the valid products, or if only is not nil, for that one.
func (m *Model) findFault(p *explore.Part, only sets.Valuation) {
	s := p.Space
	view := func(guard bdd.Set) bdd.Set { return guard }
	if only != nil {
		view = func(guard bdd.Set) bdd.Set { return sets.EveryoneIf(s.Has(guard, only)) }
	}
	wanted := func(guard bdd.Set) bool { return s.Possible(view(guard)) }

	// A step with a fault leads to a node of its own.
	type target struct {
		state models.StateID
		fault explore.Fault
	}
	start := func(emit graph.Emit[target]) { emit(system.Tau, target{state: explore.Initial}, bdd.All) }
	next := func(from target, emit graph.Emit[target]) {
		if from.fault != (explore.Fault{}) {
			return
		}
		p.Steps(from.state, wanted, func(step explore.Step) {
			to := target{state: step.To}
			if step.Fault != nil {
				to.fault = *step.Fault
			}
			emit(step.Action, to, view(step.Guard))
		})
	}
	report := func(g *graph.Explored[target]) {
		goals := g.Mark(func(t target) bdd.Set { return sets.EveryoneIf(t.fault != explore.Fault{}) })
		reaching := g.LeadingTo(goals)[graph.Root]
		if !s.Possible(reaching) {
			return
		}
		product := s.Pick(reaching).Valuation
		path := g.Walk(graph.Root, product, goals)
		if only != nil {
			product = only
		}
		halt.Check(m.faultError(g.Nodes[path.End].fault, product, path.Labels()))
	}
	// The graph may be too large to finish, so it is also searched at a fault, each time it has doubled.
	searched := 0
	report(graph.ExploreWatched(s, start, next, func(g *graph.Explored[target], n graph.Node) {
		if g.Nodes[n].fault != (explore.Fault{}) && len(g.Nodes) >= 2*searched {
			searched = len(g.Nodes)
			report(g)
		}
	}))
}

func (m *Model) faultError(fault explore.Fault, product sets.Valuation, trace []system.Action) error {
	return m.Rules[fault.Rule].Position.Errorf("%s, %s", fault.Message, m.Whereabouts(product, trace))
}

// Whereabouts says on what trace and in what product a fault is met.
func (m *Model) Whereabouts(product sets.Valuation, trace []system.Action) string {
	where := "at the start"
	if len(trace) > 0 {
		where = "on the trace " + m.Alphabet.Trace(trace).String()
	}
	if selected := m.Space.Selected(product); len(selected) > 0 {
		where += ", in the product " + selected.String()
	} else if len(product) > 0 {
		where += ", in the product without features"
	}
	return where
}

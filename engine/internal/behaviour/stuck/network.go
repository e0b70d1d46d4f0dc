package stuck

import (
	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// A networkModel is a specification with components.
type networkModel struct {
	*reduce.Model
	// reached has, by the node of a written state, at least the products in which its component gets there.
	reached []bdd.Set
	// hasElse holds the stems of the actions that start a rule with else, by the source of that rule.
	hasElse map[start]bool
	// users lists the rules that have each action, arguments aside.
	users map[models.Action][]network.RuleID
	// only is lent to a part as its Only. It has no action, except while one is asked for.
	only []bool

	slicer *reduce.Slicer // nil until it is needed
	// slices has the view of each slice by its components, and showing the views that can show each feature.
	slices  map[string]*View
	showing map[bdd.Var][]*View
}

type start struct {
	state models.StateID
	stem  string
}

func startOf(rule network.Rule) start { return start{rule.From, network.Stem(rule.Actions[0].Name)} }

func newNetworkModel(spec *reduce.Model) *networkModel {
	m := &networkModel{
		Model:   spec,
		hasElse: map[start]bool{},
		users:   map[models.Action][]network.RuleID{},
		only:    make([]bool, len(spec.Alphabet.Actions)),
		slices:  map[string]*View{},
		showing: map[bdd.Var][]*View{},
	}
	for id, rule := range spec.Rules {
		for _, action := range rule.Actions {
			stem := models.Action{Kind: action.Kind, Name: network.Stem(action.Name)}
			m.users[stem] = append(m.users[stem], network.RuleID(id))
		}
		rule.Guard.Walk(func(e *network.Expression) {
			if e.Op == network.OpElse {
				m.hasElse[startOf(rule)] = true
			}
		})
	}
	return m
}

// formulasOf returns the products of the guard of a rule's component, and of each formula over features in its own.
func (m *networkModel) formulasOf(rule int32) []bdd.Set {
	formulas := []bdd.Set{m.Guard(m.Rules[rule].Component)}
	for _, formula := range reach.FeaturesOf(m.Rules[rule]) {
		formulas = append(formulas, m.Space.Of(formula))
	}
	return formulas
}

// having returns at least the products that can take a rule, whatever the variables hold.
func (m *networkModel) having(rule network.RuleID) bdd.Set {
	return m.Space.And(m.RuleGuard(rule), m.Guard(m.Rules[rule].Component))
}

// reaching returns at least the products that get to the source of a rule. It goes by the features alone.
func (m *networkModel) reaching(rule network.Rule) bdd.Set {
	if m.reached == nil {
		g := graph.New(m.Space, len(m.Behaviour.States)+1)
		for _, c := range m.Components {
			g.Add(graph.Root, graph.Edge{To: system.Node(c.Initial), Guard: bdd.All})
		}
		for id, r := range m.Rules {
			g.Add(system.Node(r.From), graph.Edge{To: system.Node(r.To), Guard: m.having(network.RuleID(id))})
		}
		m.reached = g.Reached()
	}
	return m.reached[system.Node(rule.From)]
}

// suspects returns the products that may get to the source of a rule, and whose mutant may lack the rule there, or may
// lose a trace by having it.
func (m *networkModel) suspects(id int32, mutate func(bdd.Set) bdd.Set) bdd.Set {
	s, rule := m.Space, m.Rules[id]
	changed := bdd.Empty
	for _, formula := range m.formulasOf(id) {
		changed = s.Or(changed, s.Xor(formula, mutate(formula)))
	}
	changed = s.And(changed, m.reaching(rule))
	if changed == bdd.Empty {
		return bdd.Empty
	}
	having := m.having(network.RuleID(id))
	return s.And(changed, s.Or(having, s.And(mutate(having), m.disturbedBy(rule))))
}

// disturbedBy returns at least the products that can lose a trace by gaining a rule.
//
// An output or a tau ends a silence, and any rule may disable an else below it. A new input does no harm where no
// other component takes it, since a test need not give it. But say the door has ?reset and the lamp gains it: the
// lamp no longer stays as it is when the door is reset. Likewise, a new signal does harm only where it is sent.
// Neither does any if the rule changes nothing.
func (m *networkModel) disturbedBy(rule network.Rule) bdd.Set {
	first := rule.Actions[0]
	switch {
	case first.Kind != models.Input || m.hasElse[startOf(rule)]:
		return bdd.All
	case rule.From == rule.To && len(rule.Actions) == 1 && len(rule.Assignments) == 0:
		return bdd.Empty
	}
	cause := models.Action{Kind: models.Input, Name: network.Stem(first.Name)}
	if m.Role(first.Action) == network.Signal {
		cause.Kind = models.Output
	}
	var sharing []bdd.Set
	for _, other := range m.users[cause] {
		if m.Rules[other].Component != rule.Component {
			sharing = append(sharing, m.having(other))
		}
	}
	return m.Space.Union(sharing...)
}

// appendTargets appends those in a part of the product for which has is true.
func (m *networkModel) appendTargets(
	targets []models.StateID, part *explore.Part, d departure, has func(bdd.Set) bool,
) []models.StateID {
	m.only[d.action] = true
	part.Only = m.only
	defer func() {
		m.only[d.action] = false
		part.Only = nil
	}()
	quiescent := part.Steps(d.state, has, func(step explore.Step) {
		if step.Action == d.action && step.Fault == nil {
			targets = append(targets, step.To)
		}
	})
	if d.action == system.Delta && has(quiescent) {
		targets = append(targets, d.state)
	}
	return targets
}

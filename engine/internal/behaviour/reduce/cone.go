package reduce

import (
	"spinal/engine/internal/behaviour/explore"
	"spinal/internal/network"
)

// What a component does depends on the variables in its guards and arguments, and on the signals that it
// listens to. A variable depends on the components that assign to it, and on the variables in what they
// assign. A signal depends on its senders. A cone is all that something depends on, however indirectly.

// A node is a component, a variable or a signal of one model.
type node int32

type dependencies struct {
	// on lists what each node depends on. The components come first, and then the variables.
	on         [][]node
	components int
	variables  int
}

func (d *dependencies) variable(v network.VariableID) node { return node(d.components) + node(v) }

func (d *dependencies) add(from, to node) { d.on[from] = append(d.on[from], to) }

func (m *Model) graph() *dependencies {
	if m.dependencies == nil {
		m.dependencies = m.newDependencies(m.sendersOfStem)
	}
	return m.dependencies
}

// A signal is a name with any arguments, or one action exactly.
type signal struct {
	name    string
	isExact bool
}

func (m *Model) sendersOfStem(heard network.Action) (signal, []network.ComponentID) {
	stem := network.Stem(heard.Name)
	return signal{name: stem}, m.Senders[stem]
}

func (m *Model) newDependencies(sendersOf func(heard network.Action) (signal, []network.ComponentID)) *dependencies {
	d := &dependencies{components: len(m.Components), variables: len(m.Variables)}
	d.on = make([][]node, d.components+d.variables)
	signals := map[signal]node{}
	nodeOf := func(heard network.Action) node {
		key, senders := sendersOf(heard)
		if _, known := signals[key]; !known {
			signals[key] = node(len(d.on))
			d.on = append(d.on, componentNodes(m.present(senders)))
		}
		return signals[key]
	}
	for c := range network.ComponentID(len(m.Components)) {
		for rule := range m.liveRules(c) {
			d.addVariables(rule)
			for _, action := range rule.Actions {
				if m.Role(action.Action) == network.Signal {
					heard := nodeOf(action)
					d.add(node(c), heard)
				}
			}
		}
	}
	m.Space.Pace.Steps += len(m.Rules)
	return d
}

// addVariables adds what a rule reads and writes.
func (d *dependencies) addVariables(rule *network.Rule) {
	for _, v := range explore.ChoiceReads(*rule) {
		d.add(node(rule.Component), d.variable(v))
	}
	for _, assignment := range rule.Assignments {
		d.add(d.variable(assignment.Variable), node(rule.Component))
		for _, v := range explore.AppendReads(nil, assignment.Value) {
			d.add(d.variable(assignment.Variable), d.variable(v))
		}
	}
}

func componentNodes(components []network.ComponentID) []node {
	nodes := make([]node, len(components))
	for i, c := range components {
		nodes[i] = node(c)
	}
	return nodes
}

// reversed lists, for each node, those that depend on it.
func reversed(on [][]node) [][]node {
	back := make([][]node, len(on))
	for from, targets := range on {
		for _, to := range targets {
			back[to] = append(back[to], node(from))
		}
	}
	return back
}

// reach returns the starts and all that next leads to from them, nearest first.
func reach[N comparable](starts []N, next func(N) []N) []N {
	var found []N
	seen := map[N]bool{}
	add := func(nodes []N) {
		for _, n := range nodes {
			if !seen[n] {
				seen[n] = true
				found = append(found, n)
			}
		}
	}
	add(starts)
	for i := 0; i < len(found); i++ { //nolint:intrange // found grows
		add(next(found[i]))
	}
	return found
}

// Influences returns the given components and variables and all that they depend on, nearest first.
func (m *Model) Influences(
	components []network.ComponentID, variables []network.VariableID,
) ([]network.ComponentID, []network.VariableID) {
	d := m.graph()
	starts := componentNodes(components)
	for _, v := range variables {
		starts = append(starts, d.variable(v))
	}
	return d.split(reach(starts, func(n node) []node { return d.on[n] }))
}

func (d *dependencies) split(nodes []node) (components []network.ComponentID, variables []network.VariableID) {
	for _, n := range nodes {
		switch {
		case int(n) < d.components:
			components = append(components, network.ComponentID(n))
		case int(n) < d.components+d.variables:
			variables = append(variables, network.VariableID(int(n)-d.components))
		}
	}
	return components, variables
}

// Cone returns the part that has the given components and variables, and all that they depend on.
//
// Its states are those of the whole, less what it leaves out, and each product reaches the same ones.
// A path of it is a path of the whole with the same actions, on which the others at most react.
func (m *Model) Cone(components []network.ComponentID, variables []network.VariableID) *explore.Part {
	return m.NewPart(m.Influences(components, variables))
}

// ActionsOf returns, as [explore.Part.Only] wants it, the inputs and outputs whose stems one of the components has.
func (m *Model) ActionsOf(components []network.ComponentID, only []bool) []bool {
	if only == nil {
		only = make([]bool, len(m.Alphabet.Actions))
	}
	for _, c := range components {
		for rule := range m.liveRules(c) {
			for _, action := range rule.Actions {
				for _, label := range m.Alphabet.WithStem(network.Stem(action.Name)) {
					only[label] = true
				}
			}
		}
	}
	return only
}

// Observable returns all the components, without the variables that no guard or argument depends on.
// It has the traces of the whole.
func (m *Model) Observable() *explore.Part {
	return m.Cone(m.allComponents(), m.risky)
}

// KeepRisky makes the variables matter that a component may take out of their ranges. A merged projection has runs that
// no product has, so it can come to a step with a fault although the ranges have been checked. That step is then missing.
func (m *Model) KeepRisky() {
	for _, c := range m.allComponents() {
		if !m.isSafe(c) {
			m.risky = append(m.risky, m.Writes(c)...)
		}
	}
}

func upTo[ID ~int32](end int) []ID {
	all := make([]ID, end)
	for i := range all {
		all[i] = ID(i)
	}
	return all
}

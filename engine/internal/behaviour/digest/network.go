package digest

import "spinal/internal/network"

func (e *encoder) network(n *network.Network) {
	list(e, n.Names[:len(n.Names)-n.NamesInRequirements], e.text)
	list(e, n.Hidden, e.text)
	list(e, n.Variables, e.variable)
	list(e, n.Components, e.component)
	list(e, n.Rules, e.rule)
}

func (e *encoder) variable(v network.Variable) {
	numbers(e, v.Type.Kind)
	numbers(e, v.Initial)
	e.values(v.Type)
}

func (e *encoder) values(t network.Type) {
	numbers(e, t.Min, t.Max)
	numbers(e, len(t.Members))
	numbers(e, t.Members...)
}

func (e *encoder) component(c network.Component) {
	e.formula(c.Guard)
	e.state(c.Initial)
}

func (e *encoder) rule(r network.Rule) {
	numbers(e, r.Component)
	e.state(r.From)
	e.state(r.To)
	list(e, r.Actions, func(a network.Action) {
		e.action(a.Action)
		list(e, a.Arguments, e.expression)
	})
	e.expression(r.Guard)
	list(e, r.Assignments, func(a network.Assignment) {
		numbers(e, a.Variable)
		e.expression(a.Value)
	})
}

func (e *encoder) expression(x *network.Expression) {
	numbers(e, x.Op)
	numbers(e, x.Kind)
	switch x.Op {
	case network.OpConstant:
		numbers(e, x.Value)
	case network.OpVariable:
		numbers(e, x.Variable)
	case network.OpFeatures:
		e.formula(x.Features)
	case network.OpIndex:
		e.values(x.Array.Index)
		e.expression(x.Operands[0])
	case network.OpElement, network.OpUpdate:
		numbers(e, x.Value)
		list(e, x.Operands, e.expression)
	default:
		list(e, x.Operands, e.expression)
	}
}

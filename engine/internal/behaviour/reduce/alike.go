package reduce

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// Most components of an implementation are copied from its specification. Those are bisimilar without a game, however
// many values their variables have: the same rules in the same order, on variables that hold the same.

// A likeness compares the text of two components.
type likeness struct {
	*Comparison
	ids [2]network.ComponentID
	// These pair off the states, and the private variables, as they are met.
	states  bijection[models.StateID]
	private bijection[network.VariableID]
}

// A bijection maps things of the specification to those of the implementation, and back.
type bijection[T comparable] [2]map[T]T

func newBijection[T comparable]() bijection[T] { return bijection[T]{{}, {}} }

// pair adds two things, and reports false if either has another partner already.
func (b bijection[T]) pair(spec, impl T) bool {
	if partner, known := b[specSide][spec]; known {
		return partner == impl
	}
	if _, known := b[implSide][impl]; known {
		return false
	}
	b[specSide][spec] = impl
	b[implSide][impl] = spec
	return true
}

// areWrittenAlike reports whether two components differ only in the names of their states and private variables, and
// in assignments that nothing depends on.
func (c *Comparison) areWrittenAlike(name Name) bool {
	l := &likeness{c, c.components[name], newBijection[models.StateID](), newBijection[network.VariableID]()}
	spec, impl := c.Spec.Components[l.ids[specSide]], c.Impl.Components[l.ids[implSide]]
	return c.Spec.Guard(l.ids[specSide]) == c.Impl.Guard(l.ids[implSide]) &&
		l.states.pair(spec.Initial, impl.Initial) &&
		slices.EqualFunc(spec.Rules, impl.Rules, l.sameRules)
}

func (l *likeness) sameRules(specID, implID network.RuleID) bool {
	spec, impl := l.Spec.Rules[specID], l.Impl.Rules[implID]
	return l.states.pair(spec.From, impl.From) &&
		l.states.pair(spec.To, impl.To) &&
		l.Spec.startsLine(specID) == l.Impl.startsLine(implID) && // an else looks at earlier lines only
		l.sameExpressions(spec.Guard, impl.Guard) &&
		slices.EqualFunc(spec.Actions, impl.Actions, l.sameActions) &&
		slices.EqualFunc(l.mattering(specSide, spec), l.mattering(implSide, impl), l.sameAssignments)
}

// startsLine reports whether a rule is the first of those that its line stands for in its component.
func (m *Model) startsLine(id network.RuleID) bool {
	return id == 0 || m.Rules[id-1].Position.Line != m.Rules[id].Position.Line ||
		m.Rules[id-1].Component != m.Rules[id].Component
}

func (l *likeness) sameActions(spec, impl network.Action) bool {
	return spec.Action == impl.Action &&
		l.Spec.Role(spec.Action) == l.Impl.Role(impl.Action) &&
		slices.EqualFunc(spec.Arguments, impl.Arguments, l.sameExpressions)
}

// mattering returns the assignments of a rule that some guard or argument depends on.
func (l *likeness) mattering(side int, rule network.Rule) []network.Assignment {
	isIdle := func(a network.Assignment) bool { return !l.usages[side][a.Variable].matters }
	return slices.DeleteFunc(slices.Clone(rule.Assignments), isIdle)
}

func (l *likeness) sameAssignments(spec, impl network.Assignment) bool {
	return l.sameVariables(spec.Variable, impl.Variable) && l.sameExpressions(spec.Value, impl.Value)
}

func (l *likeness) sameExpressions(spec, impl *network.Expression) bool {
	if spec.Op != impl.Op || spec.Kind != impl.Kind {
		return false
	}
	switch spec.Op {
	case network.OpConstant:
		return l.Spec.Spell(spec.Kind, spec.Value) == l.Impl.Spell(impl.Kind, impl.Value)
	case network.OpVariable:
		return l.sameVariables(spec.Variable, impl.Variable)
	case network.OpFeatures:
		return l.Spec.Space.Of(spec.Features) == l.Impl.Space.Of(impl.Features)
	case network.OpIndex:
		return l.sameIndices(spec.Array.Index, impl.Array.Index) &&
			l.sameExpressions(spec.Operands[0], impl.Operands[0])
	default:
		return spec.Value == impl.Value && slices.EqualFunc(spec.Operands, impl.Operands, l.sameExpressions)
	}
}

// sameIndices reports whether the same index has the same position in two arrays.
func (l *likeness) sameIndices(spec, impl network.Type) bool {
	sameNames := func(a, b network.Value) bool { return l.Spec.Names[a] == l.Impl.Names[b] }
	return spec.Min == impl.Min && spec.Max == impl.Max && slices.EqualFunc(spec.Members, impl.Members, sameNames)
}

// sameVariables reports whether two variables hold the same as long as the components move alike.
func (l *likeness) sameVariables(spec, impl network.VariableID) bool {
	ofSpec, ofImpl := l.usages[specSide][spec], l.usages[implSide][impl]
	if ofSpec.common {
		return ofSpec.twin == impl
	}
	return ofSpec.isPrivate(l.ids[specSide]) && ofImpl.isPrivate(l.ids[implSide]) &&
		l.declareAlike(spec, impl) && l.private.pair(spec, impl)
}

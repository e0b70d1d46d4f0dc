package featureide

import "spinal/models"

// An expression is an element of a <rule>. It keeps to what other tools read as FeatureIDE does: flamapy drops
// all but two operands of <conj> and <disj>, and neither it nor Sammy knows <atmost1>.
type expression struct {
	tag      string
	name     string // of a <var>, escaped
	operands []expression
}

func variable(n *node) expression { return expression{tag: "var", name: n.name} }

func apply(tag string, operands ...expression) expression {
	return expression{tag: tag, operands: operands}
}

// constant goes by the root, which every product has, since FeatureIDE has no constants.
func (t *tree) constant(value bool) expression {
	if value {
		return variable(t.root)
	}
	return apply("not", variable(t.root))
}

func (t *tree) disjunction(operands []expression) expression {
	if len(operands) == 0 {
		return t.constant(false)
	}
	return balanced(operands, either)
}

// balanced joins one or more operands in pairs, by an associative operator. The depth grows only with the
// logarithm of their number, since readers recurse.
func balanced(operands []expression, join func(left, right expression) expression) expression {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return join(balanced(operands[:half], join), balanced(operands[half:], join))
}

func both(left, right expression) expression   { return apply("conj", left, right) }
func either(left, right expression) expression { return apply("disj", left, right) }
func same(left, right expression) expression   { return apply("eq", left, right) }
func differ(left, right expression) expression { return apply("not", same(left, right)) }

// clause translates DIMACS literals, whose variables stand for the nodes that nodeOf gives.
func (t *tree) clause(literals []int32, nodeOf func(variable int32) *node) expression {
	operands := make([]expression, len(literals))
	for i, l := range literals {
		if l > 0 {
			operands[i] = variable(nodeOf(l))
		} else {
			operands[i] = apply("not", variable(nodeOf(-l)))
		}
	}
	return t.disjunction(operands)
}

func (t *tree) formula(f *models.Formula) expression {
	operands := make([]expression, len(f.Operands))
	for i, operand := range f.Operands {
		operands[i] = t.formula(operand)
	}
	switch f.Op {
	case models.OpTrue, models.OpFalse:
		return t.constant(f.Op == models.OpTrue)
	case models.OpFeature:
		id, _ := t.model.Lookup(f.Feature)
		return variable(t.nodes[id])
	case models.OpNot:
		return apply("not", operands...)
	case models.OpAnd:
		return balanced(operands, both)
	case models.OpOr:
		return balanced(operands, either)
	case models.OpXor:
		return balanced(operands, differ)
	case models.OpImplies:
		left := operands[0]
		for _, right := range operands[1:] {
			left = apply("imp", left, right)
		}
		return left
	default:
		return balanced(operands, same)
	}
}

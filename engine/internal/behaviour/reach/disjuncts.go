package reach

import (
	"slices"

	"spinal/internal/network"
	"spinal/models"
)

// connect returns the conjunction or disjunction of one or more operands.
func connect(op network.Op, operands ...*network.Expression) *network.Expression {
	if len(operands) == 1 {
		return operands[0]
	}
	return &network.Expression{Op: op, Kind: network.Bool, Operands: operands}
}

func negation(e *network.Expression) *network.Expression {
	switch {
	case e.Op == network.OpNot:
		return e.Operands[0]
	case e.Op == network.OpFeatures && e.Features.Op == models.OpNot:
		return ofFeatures(e.Features.Operands[0])
	}
	return &network.Expression{Op: network.OpNot, Kind: network.Bool, Operands: []*network.Expression{e}}
}

func negations(operands []*network.Expression) []*network.Expression {
	negated := make([]*network.Expression, len(operands))
	for i, operand := range operands {
		negated[i] = negation(operand)
	}
	return negated
}

// disjuncts returns expressions of which one is true just where e is. For the negation of "on => a & b" they are
// "on & !a" and "on & !b". There are no more of them than e has leaves.
func disjuncts(e *network.Expression) []*network.Expression {
	op, operands := e.Op, e.Operands
	if op == network.OpNot {
		switch inner := operands[0]; {
		case inner.Op == network.OpAnd:
			op, operands = network.OpOr, negations(inner.Operands)
		case inner.Op == network.OpOr:
			op, operands = network.OpAnd, negations(inner.Operands)
		case inner.Op == network.OpImplies && len(inner.Operands) == 2:
			op, operands = network.OpAnd, []*network.Expression{inner.Operands[0], negation(inner.Operands[1])}
		}
	}
	var found []*network.Expression
	switch op {
	case network.OpOr:
		for _, operand := range operands {
			found = append(found, disjuncts(operand)...)
		}
	case network.OpAnd:
		found = distributed(operands)
	default:
		found = append(found, e)
	}
	return found
}

// distributed splits a conjunction by the operand that has the most disjuncts.
func distributed(operands []*network.Expression) []*network.Expression {
	var most []*network.Expression
	widest := 0
	for i, operand := range operands {
		if own := disjuncts(operand); len(own) > len(most) {
			most, widest = own, i
		}
	}
	for i, disjunct := range most {
		conjuncts := slices.Clone(operands)
		conjuncts[widest] = disjunct
		most[i] = connect(network.OpAnd, conjuncts...)
	}
	return most
}

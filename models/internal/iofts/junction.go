package iofts

import "spinal/internal/network"

// Parameters leave constants among the operands of connectives. For f = 1, "(all g in 0..2: g == f | !a[g])" would be
// "(false | !a[0]) & (true | !a[1]) & (false | !a[2])". Inside a quantifier they are taken out, so that this reads
// no more than "!a[0] & !a[2]" does. Elsewhere they stay, since digests depend on them.

// A junction collects the operands of a connective.
type junction struct {
	scope    *scope
	op       network.Op
	operands []*network.Expression
	// fallible is that of the scope before the first operand.
	fallible int
	// isSettled says that a constant has decided the result, so that no later operand is evaluated.
	isSettled bool
}

func (s *scope) junction(op network.Op) *junction {
	return &junction{scope: s, op: op, fallible: s.fallible}
}

// add resolves an operand.
func (j *junction) add(t *term) {
	s := j.scope
	badIndices, fallible := s.badIndices, s.fallible
	e := s.resolve(t, network.Bool)
	if j.isSettled && (s.isQuantified || s.badIndices > badIndices) {
		// The index in "f < 3 & a[f + 1]" is never out of range, but the engine would have to search to be sure.
		s.badIndices, s.fallible = badIndices, fallible
		return
	}
	if e.Op != network.OpConstant || j.op != network.OpAnd && j.op != network.OpOr {
		j.operands = append(j.operands, e)
		return
	}
	settles := e.Value != j.neutral()
	j.isSettled = j.isSettled || settles
	if s.isQuantified && settles && s.fallible == j.fallible {
		j.operands = nil
	}
	if settles || !s.isQuantified {
		j.operands = append(j.operands, e)
	}
}

// neutral returns the value of an "&" or an "|" without operands.
func (j *junction) neutral() network.Value {
	if j.op == network.OpAnd {
		return network.True
	}
	return network.False
}

func (j *junction) result() *network.Expression {
	switch {
	case len(j.operands) == 0:
		return constant(network.Bool, j.neutral())
	case len(j.operands) == 1 && j.op != network.OpNot:
		return j.operands[0]
	}
	return connect(j.op, j.operands)
}

// connective resolves an operation on truth values.
func (s *scope) connective(t *term) *network.Expression {
	if t.operator.op == network.OpImplies && len(t.operands) == 2 {
		return s.implication(t.operands[0], t.operands[1])
	}
	j := s.junction(t.operator.op)
	for _, operand := range t.operands {
		j.add(operand)
	}
	return j.result()
}

func (s *scope) implication(premise, conclusion *term) *network.Expression {
	left := s.resolve(premise, network.Bool)
	badIndices, fallible := s.badIndices, s.fallible
	right := s.resolve(conclusion, network.Bool)
	switch {
	case left.Op != network.OpConstant || !s.isQuantified && s.badIndices == badIndices:
		return connect(network.OpImplies, []*network.Expression{left, right})
	case left.Value == network.True:
		return right
	}
	s.badIndices, s.fallible = badIndices, fallible
	return constant(network.Bool, network.True)
}

package count

import (
	"math/big"

	"spinal/sat"
)

// An expression has the polynomials of a circuit in x, not multiplied out, as a list of operations on earlier ones.
// It is about as long as the circuit, however many terms they have.
type expression struct {
	operations []operation
	constants  []*big.Int
	known      map[operation]operand

	circuit  *circuit
	weights  []int // by variable
	ofGates  map[gateID]operand
	outlines []outline // by gate
}

// An operand is an index into the operations of an expression.
type operand int

// unity is the first operand of every expression, the number 1.
const unity operand = 0

type operator uint8

const (
	constantOperator operator = iota // the number is an index into the constants
	powerOperator                    // x to the number
	plusOperator
	minusOperator
	timesOperator
)

type operation struct {
	operator operator
	number   int
	a, b     operand
}

func newExpression(c *circuit, weights []int, outlines []outline) *expression {
	return &expression{
		operations: []operation{unity: {operator: constantOperator}},
		constants:  []*big.Int{one},
		known:      map[operation]operand{},
		circuit:    c,
		weights:    weights,
		ofGates:    map[gateID]operand{},
		outlines:   outlines,
	}
}

func (e *expression) add(o operation) operand {
	if _, isKnown := e.known[o]; !isKnown {
		e.known[o] = operand(len(e.operations))
		e.operations = append(e.operations, o)
	}
	return e.known[o]
}

func (e *expression) constant(n *big.Int) operand {
	if n.Cmp(one) == 0 {
		return unity
	}
	e.constants = append(e.constants, n)
	return e.add(operation{operator: constantOperator, number: len(e.constants) - 1})
}

func (e *expression) power(exponent int) operand {
	if exponent == 0 {
		return unity
	}
	return e.add(operation{operator: powerOperator, number: exponent})
}

func (e *expression) plus(a, b operand) operand {
	return e.add(operation{operator: plusOperator, a: a, b: b})
}

func (e *expression) minus(a, b operand) operand {
	return e.add(operation{operator: minusOperator, a: a, b: b})
}

func (e *expression) times(a, b operand) operand {
	a, b = min(a, b), max(a, b)
	if a == unity {
		return b
	}
	return e.add(operation{operator: timesOperator, a: a, b: b})
}

func (e *expression) ofLiteral(l sat.Lit) operand {
	if l.Positive() {
		return e.power(e.weights[l.Var()])
	}
	return unity
}

func (e *expression) ofFree(v sat.Var) operand { return e.plus(unity, e.power(e.weights[v])) }

func (e *expression) ofGate(g gateID) operand {
	p, isKnown := e.ofGates[g]
	if isKnown {
		return p
	}
	c := e.circuit
	switch sums, kind := e.outlines[g].sums, c.gates[g].kind; {
	case sums.width() == 0:
		p = e.times(e.constant(c.countOf(g, new(big.Int))), e.power(sums.least))
	case kind == conjunction:
		p = e.ofConjunction(g)
	case kind == disjunction:
		p = e.plus(e.ofGate(c.inputsOf(g)[0]), e.ofGate(c.inputsOf(g)[1]))
	case kind == atLeastOne:
		p = e.ofClause(c.literalsOf(g))
	default:
		p = e.ofGroup(c.literalsOf(g))
	}
	e.ofGates[g] = p
	return p
}

// ofConjunction gathers the parts that add the same to the sum in all their solutions into one term.
func (e *expression) ofConjunction(g gateID) operand {
	c := e.circuit
	product, coefficient, exponent := unity, big.NewInt(1), 0
	for _, l := range c.literalsOf(g) {
		exponent += e.weights[l.Var()]
	}
	for _, v := range c.freeOf(g) {
		if e.weights[v] == 0 {
			coefficient.Lsh(coefficient, 1)
		} else {
			product = e.times(product, e.ofFree(v))
		}
	}
	for _, input := range c.inputsOf(g) {
		if sums := e.outlines[input].sums; sums.width() == 0 {
			coefficient.Mul(coefficient, c.countOf(input, new(big.Int)))
			exponent += sums.least
		} else {
			product = e.times(product, e.ofGate(input))
		}
	}
	return e.times(product, e.times(e.constant(coefficient), e.power(exponent)))
}

func (e *expression) ofClause(literals []sat.Lit) operand {
	all, allFalse := unity, unity
	for _, l := range literals {
		all = e.times(all, e.ofFree(l.Var()))
		allFalse = e.times(allFalse, e.ofLiteral(l.Not()))
	}
	return e.minus(all, allFalse)
}

func (e *expression) ofGroup(literals []sat.Lit) operand {
	kept, allFalse := unity, unity
	for _, l := range literals {
		kept = e.plus(e.times(kept, e.ofLiteral(l.Not())), e.times(allFalse, e.ofLiteral(l)))
		allFalse = e.times(allFalse, e.ofLiteral(l.Not()))
	}
	return kept
}

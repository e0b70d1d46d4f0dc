package cnf

import "spinal/models"

// A constraint is multiplied out as long as that stays small. A part that would make it large is
// replaced by an auxiliary variable.

const (
	// maxProduct is how many clauses multiplying two or more conjunctions may give.
	maxProduct = 16
	// maxRepeated is how many literals may be repeated in each clause of a conjunction.
	maxRepeated = 32
	// maxDepth bounds the terms that a long chain of => gives.
	maxDepth = 32
	// maxCopiedDepth bounds the operands of <=> and xor that are written out. Each is used twice,
	// which must not double the formula at each level.
	maxCopiedDepth = 2
)

// A term is a literal, or else a conjunction of terms or the negation of one. The zero value,
// a conjunction of nothing, is true.
type term struct {
	literal int32 // 0 if it is not a literal
	depth   int16 // how deeply its parts nest
	negated bool  // means nothing in a literal
	parts   []term
}

func (t term) not() term {
	t.literal = -t.literal
	t.negated = !t.negated
	return t
}

func (t term) isLiteral() bool     { return t.literal != 0 }
func (t term) isConjunction() bool { return !t.isLiteral() && !t.negated }
func (t term) isDisjunction() bool { return !t.isLiteral() && t.negated }

// all returns the conjunction of the parts, which it may change.
func (e *encoder) all(parts ...term) term {
	t := term{parts: e.strengthen(parts)}
	if len(t.parts) == 1 {
		return t.parts[0]
	}
	for _, part := range t.parts {
		t.depth = max(t.depth, part.depth+1)
	}
	if t.depth > maxDepth {
		return e.define(t)
	}
	return t
}

// term translates a formula. A feature that the model lacks is noted, and stands for true.
func (e *encoder) term(f *models.Formula) term {
	if !f.IsHelper {
		return e.spelledOut(f)
	}
	t, isDefined := e.helpers[f]
	if !isDefined {
		t = e.define(e.spelledOut(f))
		e.helpers[f] = t
	}
	return t
}

func (e *encoder) spelledOut(f *models.Formula) term {
	switch f.Op {
	case models.OpTrue:
		return term{}
	case models.OpFalse:
		return term{}.not()
	case models.OpFeature:
		id, known := e.model.Lookup(f.Feature)
		if !known {
			e.unknown = true
			return term{}
		}
		return term{literal: variable(id)}
	case models.OpNot:
		return e.term(f.Operands[0]).not()
	case models.OpAnd:
		return e.all(e.gather(make([]term, 0, len(f.Operands)), f)...)
	case models.OpOr:
		return e.all(e.gather(make([]term, 0, len(f.Operands)), f)...).not()
	case models.OpSum:
		return e.linear(f)
	default:
		left := e.term(f.Operands[0])
		for _, operand := range f.Operands[1:] {
			left = e.connect(f.Op, left, e.term(operand))
		}
		return left
	}
}

// gather appends the operands of a conjunction, or the negated ones of a disjunction, looking
// through nested uses of the same operator.
func (e *encoder) gather(parts []term, f *models.Formula) []term {
	for _, operand := range f.Operands {
		switch {
		case operand.Op == f.Op && !operand.IsHelper:
			parts = e.gather(parts, operand)
		case f.Op == models.OpOr:
			parts = append(parts, e.term(operand).not())
		default:
			parts = append(parts, e.term(operand))
		}
	}
	return parts
}

// connect joins two terms by =>, <=> or xor.
func (e *encoder) connect(op models.Op, a, b term) term {
	if op == models.OpImplies {
		return e.implies(a, b)
	}
	if a.depth > maxCopiedDepth {
		a = e.define(a)
	}
	if b.depth > maxCopiedDepth {
		b = e.define(b)
	}
	if op == models.OpXor {
		b = b.not()
	}
	return e.all(e.implies(a, b), e.implies(a.not(), b.not()))
}

func (e *encoder) implies(a, b term) term { return e.all(a, b.not()).not() }

// define returns a literal that is equivalent to t.
func (e *encoder) define(t term) term {
	if t.isLiteral() {
		return t
	}
	literals := make([]int32, len(t.parts))
	for i, part := range t.parts {
		literals[i] = e.define(part).literal
	}
	gate := term{literal: e.and(literals...)}
	if t.negated {
		return gate.not()
	}
	return gate
}

// clauses returns how many clauses t multiplies out to, up to just above maxProduct.
func (t term) clauses() int {
	const tooMany = maxProduct + 1
	switch {
	case t.isLiteral():
		return 1
	case t.isDisjunction():
		product := 1
		for _, part := range t.parts {
			product = min(product*part.not().clauses(), tooMany)
		}
		return product
	default:
		sum := 0
		for _, part := range t.parts {
			sum += part.clauses()
			if sum >= tooMany {
				return tooMany
			}
		}
		return max(sum, 1)
	}
}

// assert emits the disjunction of the clause under construction and the given terms, and leaves
// that clause as it was.
func (e *encoder) assert(disjuncts ...term) {
	base := len(e.clause)
	var conjunctions []term
	for _, t := range disjuncts {
		conjunctions = e.spread(t, conjunctions)
	}
	if len(conjunctions) > 1 && disjunction(conjunctions).clauses() > maxProduct {
		for _, t := range conjunctions {
			e.clause = append(e.clause, e.define(t).literal)
		}
		conjunctions = nil
	}
	switch {
	case len(conjunctions) == 0:
		e.add()
	case len(e.clause) > maxRepeated && conjunctions[0].clauses() > maxProduct:
		e.add(e.define(disjunction(conjunctions)).literal)
	default:
		// The disjunction is distributed over the first conjunction.
		for _, part := range conjunctions[0].parts {
			conjunctions[0] = part
			e.assert(conjunctions...)
		}
	}
	e.clause = e.clause[:base]
}

// spread adds the literals of a disjunction to the clause under construction, and appends its
// conjunctions to the list.
func (e *encoder) spread(t term, conjunctions []term) []term {
	switch {
	case t.isLiteral():
		e.clause = append(e.clause, t.literal)
	case t.isConjunction():
		return append(conjunctions, t)
	default:
		for _, part := range t.parts {
			conjunctions = e.spread(part.not(), conjunctions)
		}
	}
	return conjunctions
}

// disjunction returns the disjunction of the terms as they are, with nothing simplified.
func disjunction(terms []term) term {
	opposites := make([]term, len(terms))
	for i, t := range terms {
		opposites[i] = t.not()
	}
	return term{parts: opposites}.not()
}

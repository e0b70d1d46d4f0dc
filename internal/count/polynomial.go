package count

import "spinal/sat"

// The solutions of a gate, sorted by the value that they give a sum, are a polynomial: a disjunction adds those of its
// inputs, and a conjunction multiplies them. A free variable of weight 3 is 1 + x³.

// A polynomial lists its terms by rising sum. It is never changed.
type polynomial[T any] []term[T]

// A term is the solutions, of which there are some, that have one sum.
type term[T any] struct {
	sum       int
	solutions T
}

// A ring works on the polynomials of the parts of a circuit, and keeps them as short as the bounds on the whole allow.
type ring[T comparable] struct {
	algebra[T]
	unit T // the one solution of no variables
	// reach is how far above the first term of a polynomial a term can lie and still need to be told apart. Those
	// beyond break the upper bound, whatever the other parts add, and are dropped. But if there is no upper bound, they
	// keep the lower one, and become one term.
	reach         int
	hasUpperBound bool
	// isAsGood, unless it is nil, says when a term leaves no use for one with a higher sum.
	isAsGood func(lower, higher T) bool
}

// A choosy algebra wants only the best of the solutions, so under a budget it can drop some terms.
type choosy[T any] interface {
	isAsGood(a, b T) bool
}

func (r *ring[T]) one() polynomial[T] { return polynomial[T]{{0, r.unit}} }

// literal returns the term of a literal whose variable has the given weight.
func (r *ring[T]) literal(l sat.Lit, weight int) term[T] {
	if l.Positive() {
		return term[T]{weight, r.and([]sat.Lit{l}, nil)}
	}
	return term[T]{0, r.unit}
}

func (r *ring[T]) plus(p, q polynomial[T]) polynomial[T] {
	return r.plusMultiple(p, q, term[T]{0, r.unit})
}

func (r *ring[T]) scaled(p polynomial[T], factor term[T]) polynomial[T] {
	return r.plusMultiple(nil, p, factor)
}

// plusMultiple returns p + q·factor.
func (r *ring[T]) plusMultiple(p, q polynomial[T], factor term[T]) polynomial[T] {
	if len(q) == 0 {
		return p
	}
	if len(p) == 0 && factor == (term[T]{0, r.unit}) {
		return q
	}
	result := make(polynomial[T], 0, min(len(p)+len(q), r.reach+1))
	for len(p) > 0 || len(q) > 0 {
		var next term[T]
		if len(q) == 0 || len(p) > 0 && p[0].sum <= q[0].sum+factor.sum {
			next, p = p[0], p[1:]
		} else {
			next, q = term[T]{q[0].sum + factor.sum, r.product(q[0].solutions, factor.solutions)}, q[1:]
		}
		if len(result) > 0 && next.sum > result[0].sum+r.reach {
			if r.hasUpperBound {
				break
			}
			next.sum = result[0].sum + r.reach
		}
		switch last := len(result) - 1; {
		case last >= 0 && result[last].sum == next.sum:
			result[last].solutions = r.or(result[last].solutions, next.solutions)
		case last < 0 || r.isAsGood == nil || !r.isAsGood(result[last].solutions, next.solutions):
			result = append(result, next)
		}
	}
	return result
}

func (r *ring[T]) product(a, b T) T {
	switch r.unit {
	case a:
		return b
	case b:
		return a
	}
	return r.and(nil, nil, a, b)
}

package count

import (
	"context"
	"errors"
	"math/big"
)

// With prices in cents, the polynomial of a circuit has a million terms, and cross-tree constraints make for thousands
// of passes over them. But a count needs only the total of some coefficients, and the inverse Fourier transform gives
// that from the polynomial's values, without any term being worked out.
//
// Let P have its sums within a span of at most n, and let x go through the n-th roots of unity. The powers xˢ then add
// up to n if s is 0, and to 0 for any other difference s of two such sums. So the coefficient of xˢ is the mean of
// P(x)·x⁻ˢ. For those from a to b together, the x⁻ˢ are a geometric series, and the count is the mean of
//
//	P(x) · (x⁻ᵃ - x⁻ᵇ⁻¹) / (1 - x⁻¹),  which at x = 1 is  P(1) · (b - a + 1).
//
// Each value of P takes one pass over the circuit, with single words. That is exact, since it is done modulo as many
// primes as the count needs.

const (
	// lanes is how many roots are worked on at once.
	lanes = 32
	// stepsPerTerm is about how many operations on residues take as long as one term of a pass of the sorter.
	stepsPerTerm = 16
	// maxFourierSteps is some minutes' work. Beyond that there is more hope in a search of the whole formula.
	maxFourierSteps = 1 << 37
	// maxFourierGates keeps out the circuits that an earlier sum has blown up.
	maxFourierGates = 1 << 16
)

// countWithin is [solutionsWithin] for just their number, by whichever way is quicker.
func countWithin(ctx context.Context, c *circuit, sum boundedSum, bytes int) (*big.Int, error) {
	s := newSorter(ctx, c, sum, newNumberAlgebra(c), bytes)
	transform := transformInPlaceOf(s)
	if transform != nil {
		// The sorter's estimate is far too high where few of the sums occur, so it still gets a short turn.
		const shareOfSorter = 1.0 / 16
		s.maxSteps = int(transform.steps() * shareOfSorter / stepsPerTerm)
	}
	count, err := s.solutions()
	switch {
	case transform != nil && (errors.Is(err, errTooManySteps) || errors.Is(err, ErrMemory)):
		return transform.count(ctx)
	case count == nil:
		return new(big.Int), err
	}
	return count, err
}

// transformInPlaceOf returns nil unless a transform is likely to be quicker than a sorter, and fits into its memory.
func transformInPlaceOf(s *sorter[*big.Int]) *fourier {
	root := s.outlines[s.circuit.root]
	if s.allowed.width() < 0 || s.allowed == root.sums || s.circuit.root > maxFourierGates {
		return nil
	}
	reach := min(reachOf(s.allowed, root.sums), reachOf(s.allowed.negated(), root.sums.negated()))
	sorterSteps := stepsPerTerm * float64(root.passes) * float64(min(root.terms, reach+1))
	transform := newFourier(s.circuit, s.weights, s.outlines, s.allowed)
	if transform.steps() > min(sorterSteps, maxFourierSteps) || transform.bytes() > s.maxBytes {
		return nil
	}
	return transform
}

// A fourier counts the solutions of a circuit whose sums are allowed.
type fourier struct {
	*expression
	// The mean of their quotient is wanted.
	numerator, denominator operand

	total   *big.Int // of all solutions
	allowed span
	roots   uint64 // a prime, so that each root but 1 generates the others
}

// newFourier needs some allowed sums, and none that is beyond those of the root's outline.
func newFourier(c *circuit, weights []int, outlines []outline, allowed span) *fourier {
	e := newExpression(c, weights, outlines)
	roots := uint64(outlines[c.root].sums.width()) + 1
	for !isPrime(roots) {
		roots++
	}
	return &fourier{
		expression:  e,
		numerator:   e.times(e.ofGate(c.root), e.minus(e.power(-allowed.least), e.power(-allowed.most-1))),
		denominator: e.minus(unity, e.power(-1)),
		total:       c.countOf(c.root, new(big.Int)),
		allowed:     allowed,
		roots:       roots,
	}
}

func (t *fourier) primes() int { return (t.total.BitLen() + primeBits - 1) / primeBits }

func (t *fourier) steps() float64 {
	return float64(t.roots) * float64(len(t.operations)) * float64(t.primes())
}

func (t *fourier) bytes() int { return t.circuit.bytes() + len(t.operations)*lanes*wordBytes }

func (t *fourier) count(ctx context.Context) (*big.Int, error) {
	fields := fieldsWithRoots(t.roots, t.primes())
	residues := make([]residue, len(fields))
	for i, f := range fields {
		var err error
		if residues[i], err = t.countIn(ctx, f); err != nil {
			return nil, err
		}
	}
	return numberWith(residues, fields), nil
}

func (t *fourier) countIn(ctx context.Context, f field) (residue, error) {
	// The sum is kept as a fraction, so that there is only one division.
	numerator := f.times(f.of(t.total), f.of(big.NewInt(int64(t.allowed.width())+1)))
	denominator := f.of(one)
	values, strides := t.start(f)
	for left := t.roots - 1; left > 0; left -= min(left, lanes) {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		t.advance(f, values, strides)
		for lane := range min(left, lanes) {
			above, below := values[t.numerator][lane], values[t.denominator][lane]
			numerator = f.plus(f.times(numerator, below), f.times(above, denominator))
			denominator = f.times(denominator, below)
		}
	}
	return f.over(numerator, f.times(denominator, f.of(new(big.Int).SetUint64(t.roots)))), nil
}

// start returns the constants and powers, by operand, at the roots up to 1: the first advance goes to those after it.
// The stride of a power is what takes it from one batch of roots to the next.
func (t *fourier) start(f field) (values [][lanes]residue, strides []residue) {
	values = make([][lanes]residue, len(t.operations))
	strides = make([]residue, len(t.operations))
	root := f.rootOfUnity(t.roots)
	for i, o := range t.operations {
		value, back := f.of(one), f.of(one)
		switch o.operator {
		case constantOperator:
			value = f.of(t.constants[o.number])
		case powerOperator:
			order := int64(t.roots)
			exponent := uint64((int64(o.number)%order + order) % order)
			back = f.power(root, t.roots-exponent)
			strides[i] = f.power(f.power(root, exponent), lanes)
		default: // advance works it out
		}
		for lane := lanes - 1; lane >= 0; lane-- {
			values[i][lane] = value
			value = f.times(value, back)
		}
	}
	return values, strides
}

// advance works out all values at the next batch of roots.
func (t *fourier) advance(f field, values [][lanes]residue, strides []residue) {
	for i, o := range t.operations {
		result, a, b := &values[i], &values[o.a], &values[o.b]
		switch o.operator {
		case constantOperator:
		case powerOperator:
			f.scaleAll(result, strides[i])
		case plusOperator:
			for lane := range lanes {
				result[lane] = f.plus(a[lane], b[lane])
			}
		case minusOperator:
			for lane := range lanes {
				result[lane] = f.minus(a[lane], b[lane])
			}
		case timesOperator:
			f.multiplyAll(result, a, b)
		}
	}
}

func (f field) scaleAll(values *[lanes]residue, factor residue) {
	for lane := range lanes {
		values[lane] = f.times(values[lane], factor)
	}
}

func (f field) multiplyAll(result, a, b *[lanes]residue) {
	for lane := range lanes {
		result[lane] = f.times(a[lane], b[lane])
	}
}

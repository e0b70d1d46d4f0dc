package count

import (
	"cmp"
	"context"
	"math"
	"slices"

	"spinal/sat"
)

// To multiply a polynomial by that of a gate takes a pass over it for each term of the gate. But it can also be sent
// through the gate, and multiplied by one input after the other. A subtree of twenty priced features can have a million
// different sums, and is passed in some forty steps. Sending through gains nothing from gates that are shared, however,
// so each gate gets whichever takes fewer passes.

// A span is the whole numbers from least to most.
type span struct{ least, most int }

func (s span) width() int { return s.most - s.least }

func (s span) plus(other span) span { return span{s.least + other.least, s.most + other.most} }

func (s span) negated() span { return span{-s.most, -s.least} }

// A boundedSum says what the weights of the true variables may add up to.
type boundedSum struct {
	weights map[sat.Var]int
	allowed span
}

// An outline is what is known of the polynomial of a gate before it is worked out.
type outline struct {
	sums    span
	terms   int // at most
	passes  int // that sending a polynomial through the gate takes
	parents int
}

// manyPasses is more than there is time for. Estimates stop there, so that they do not overflow.
const manyPasses = 1 << 30

// cost returns the passes that a multiplication by the gate takes.
func (o outline) cost() int { return min(o.terms, o.passes) }

// A sorter sorts the solutions of a circuit by a sum.
type sorter[T comparable] struct {
	ring[T]
	ctx      context.Context
	circuit  *circuit
	weights  []int     // by variable
	outlines []outline // by gate
	allowed  span      // of the sums that the root's outline has

	polynomials     map[gateID]polynomial[T] // of the gates that may be asked for again
	kept            int                      // how many terms those have
	maxBytes        int
	steps, maxSteps int   // a step is a term of a pass
	err             error // once it is set, no result means anything
}

// solutionsWithin returns the solutions of c, which must have some, that keep a sum within its bounds. The error is
// the cause of ctx, or [ErrMemory] if that takes much more memory than bytes.
func solutionsWithin[T comparable](
	ctx context.Context, c *circuit, sum boundedSum, a algebra[T], bytes int,
) (T, error) {
	return newSorter(ctx, c, sum, a, bytes).solutions()
}

func newSorter[T comparable](ctx context.Context, c *circuit, sum boundedSum, a algebra[T], bytes int) *sorter[T] {
	s := &sorter[T]{
		ring:        ring[T]{algebra: a},
		ctx:         ctx,
		circuit:     c,
		weights:     make([]int, c.vars),
		polynomials: map[gateID]polynomial[T]{},
		maxBytes:    bytes,
		maxSteps:    math.MaxInt,
	}
	for v, weight := range sum.weights {
		s.weights[v] = weight
	}
	s.outline()
	possible := s.outlines[c.root].sums
	s.allowed = span{max(sum.allowed.least, possible.least), min(sum.allowed.most, possible.most)}
	return s
}

// solutions may be called once.
func (s *sorter[T]) solutions() (solutions T, err error) {
	a, c := s.algebra, s.circuit
	allowed, possible := s.allowed, s.outlines[c.root].sums
	chooser, isChoosy := a.(choosy[T])
	isBudget := allowed.least == possible.least || allowed.most == possible.most
	isBetterNegated := reachOf(allowed.negated(), possible.negated()) < reachOf(allowed, possible)
	if isChoosy && isBudget {
		s.isAsGood = chooser.isAsGood
		isBetterNegated = allowed.least > possible.least // so that a lower sum never hurts
	}
	switch {
	case allowed.width() < 0:
		return solutions, nil
	case allowed == possible:
		return a.of(c.root), nil
	case isBetterNegated: // as for a budget that nearly everything fits into
		for v := range s.weights {
			s.weights[v] = -s.weights[v]
		}
		s.outline()
		allowed, possible = allowed.negated(), possible.negated()
	}
	s.unit = a.and(nil, nil)
	s.reach = reachOf(allowed, possible)
	s.hasUpperBound = allowed.most < possible.most

	var none T
	for _, t := range s.polynomialOf(c.root) {
		switch {
		case t.sum < allowed.least || t.sum > allowed.most:
		case solutions == none:
			solutions = t.solutions
		default:
			solutions = a.or(solutions, t.solutions)
		}
	}
	return solutions, s.err
}

// reachOf returns that of a [ring].
func reachOf(allowed, possible span) int {
	if allowed.most < possible.most {
		return allowed.most - possible.least
	}
	return allowed.least - possible.least
}

// outline works out the outlines of all gates.
func (s *sorter[T]) outline() {
	c := s.circuit
	s.outlines = make([]outline, c.root+1)
	for g := noSolution + 1; g <= c.root; g++ {
		o := s.outlineOf(g)
		o.terms = min(o.terms, o.sums.width()+1)
		s.outlines[g] = o
		for _, input := range c.inputsOf(g) {
			s.outlines[input].parents++
		}
	}
}

// outlineOf needs the outlines of the inputs.
func (s *sorter[T]) outlineOf(g gateID) outline {
	const passesPerLiteral = 4 // of a clause or a group
	c := s.circuit
	o := outline{terms: 1, passes: 1}
	include := func(sums span, terms, passes int) {
		o.sums = o.sums.plus(sums)
		o.terms = min(o.terms*terms, manyPasses)
		o.passes = min(o.passes+passes, manyPasses)
	}
	either := func(v sat.Var) span { return span{min(s.weights[v], 0), max(s.weights[v], 0)} }
	switch c.gates[g].kind {
	case conjunction:
		for _, l := range c.literalsOf(g) {
			include(span{s.weights[l.Var()], s.weights[l.Var()]}, 1, 0)
		}
		for _, v := range c.freeOf(g) {
			if s.weights[v] != 0 {
				include(either(v), 2, 1)
			}
		}
		for _, input := range c.inputsOf(g) {
			if in := s.outlines[input]; in.sums.width() == 0 {
				include(in.sums, 1, 0)
			} else {
				include(in.sums, in.terms, in.cost())
			}
		}
	case disjunction:
		a, b := s.outlines[c.inputsOf(g)[0]], s.outlines[c.inputsOf(g)[1]]
		sums := span{min(a.sums.least, b.sums.least), max(a.sums.most, b.sums.most)}
		include(sums, a.terms+b.terms, a.cost()+b.cost())
	case atLeastOne:
		for _, l := range c.literalsOf(g) {
			include(either(l.Var()), 2, passesPerLiteral)
		}
	case atMostOne:
		for _, l := range c.literalsOf(g) {
			include(either(l.Var()), 1, passesPerLiteral)
		}
		o.terms = len(c.literalsOf(g)) + 1
	}
	return o
}

// stopped reports whether a limit has been reached, with a polynomial in hand.
func (s *sorter[T]) stopped(inHand polynomial[T]) bool {
	const copies = 3 // two operands and a result
	s.steps += len(inHand)
	switch {
	case s.err != nil:
	case s.ctx.Err() != nil:
		s.err = context.Cause(s.ctx)
	case s.bytes(s.kept+copies*len(inHand)) > s.maxBytes:
		s.err = ErrMemory
	case s.steps > s.maxSteps:
		s.err = errTooManySteps
	}
	return s.err != nil
}

func (s *sorter[T]) polynomialOf(g gateID) polynomial[T] {
	o := s.outlines[g]
	if o.sums.width() == 0 {
		return polynomial[T]{{o.sums.least, s.of(g)}}
	}
	p, known := s.polynomials[g]
	if known {
		return p
	}
	p = s.through(s.one(), g)
	if o.parents > 1 || o.terms <= o.passes && len(p) < s.reach/2 {
		s.polynomials[g] = p
		s.kept += len(p)
	}
	return p
}

// times returns the product of p and the polynomial of a gate.
func (s *sorter[T]) times(p polynomial[T], g gateID) (product polynomial[T]) {
	if o := s.outlines[g]; len(p) > o.passes && o.terms > o.passes {
		return s.through(p, g)
	}
	q := s.polynomialOf(g)
	if len(q) > len(p) {
		p, q = q, p
	}
	for _, factor := range q {
		if s.stopped(product) {
			break
		}
		product = s.plusMultiple(product, p, factor)
	}
	return product
}

// through is times by way of the inputs of the gate.
func (s *sorter[T]) through(p polynomial[T], g gateID) polynomial[T] {
	switch inputs := s.circuit.inputsOf(g); {
	case s.stopped(p):
		return nil
	case s.circuit.gates[g].kind == conjunction:
		return s.throughConjunction(p, g)
	case s.circuit.gates[g].kind == disjunction:
		return s.plus(s.times(p, inputs[0]), s.times(p, inputs[1]))
	default:
		return s.throughLiterals(p, s.circuit.gates[g].kind, s.circuit.literalsOf(g))
	}
}

func (s *sorter[T]) throughConjunction(p polynomial[T], g gateID) polynomial[T] {
	c := s.circuit
	constant := 0
	for _, l := range c.literalsOf(g) {
		constant += s.weights[l.Var()]
	}
	// The costliest input comes first, while p is at its shortest.
	inputs := slices.Clone(c.inputsOf(g))
	slices.SortStableFunc(inputs, func(a, b gateID) int { return s.outlines[b].cost() - s.outlines[a].cost() })
	var fixed []T // the inputs that add the same to the sum in all their solutions
	for _, input := range inputs {
		if sums := s.outlines[input].sums; sums.width() == 0 {
			constant += sums.least
			fixed = append(fixed, s.of(input))
		} else {
			p = s.times(p, input)
		}
	}
	var unweighted []sat.Var
	free := slices.Clone(c.freeOf(g))
	// With the light ones first, p grows as slowly as it can.
	size := func(v sat.Var) int { return max(s.weights[v], -s.weights[v]) }
	slices.SortStableFunc(free, func(a, b sat.Var) int { return cmp.Compare(size(a), size(b)) })
	for _, v := range free {
		switch {
		case s.weights[v] == 0:
			unweighted = append(unweighted, v)
		case !s.stopped(p):
			p = s.plusMultiple(p, p, s.literal(v.Is(true), s.weights[v]))
		}
	}
	if len(c.literalsOf(g))+len(unweighted)+len(fixed) == 0 {
		return p
	}
	// The constant part comes last, since its numbers may be long.
	return s.scaled(p, term[T]{constant, s.and(c.literalsOf(g), unweighted, fixed...)})
}

// throughLiterals goes through a clause or a group, literal by literal.
func (s *sorter[T]) throughLiterals(p polynomial[T], kind gateKind, literals []sat.Lit) (kept polynomial[T]) {
	// This is what the literals so far may be if the next is true: anything in a clause, and false in a group.
	besideTrue := p
	if kind == atMostOne {
		kept = p
	}
	for _, l := range literals {
		if s.stopped(kept) {
			break
		}
		on := s.literal(l, s.weights[l.Var()])
		off := s.literal(l.Not(), s.weights[l.Var()])
		withTrue := s.scaled(besideTrue, on)
		kept = s.plusMultiple(withTrue, kept, off)
		if kind == atMostOne {
			withTrue = nil
		}
		besideTrue = s.plusMultiple(withTrue, besideTrue, off)
	}
	return kept
}

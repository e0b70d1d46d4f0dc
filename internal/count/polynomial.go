package count

import (
	"context"
	"slices"

	"spinal/sat"
)

// The solutions of a gate, sorted by the value that they give a sum, are a polynomial: a disjunction adds those of its
// inputs, and a conjunction multiplies them. To keep the sum within bounds, a walk down from the root carries what
// has been added so far, and needs polynomials only where a conjunction has several parts that add to it.

// A span is the whole numbers from least to most.
type span struct{ least, most int }

func (s span) width() int { return s.most - s.least }

func (s span) plus(other span) span { return span{s.least + other.least, s.most + other.most} }

// A boundedSum says what the weights of the true variables may add up to.
type boundedSum struct {
	weights map[sat.Var]int
	allowed span
}

// A polynomial has the solutions whose sum is least, least+1, and so on.
type polynomial[T any] struct {
	least int
	terms []T
}

// A gateAfter is a gate, and the sum outside it.
type gateAfter struct {
	gate    gateID
	outside int
}

// A factoring is a conjunction as its input with the widest span, if any has a width, and all the rest.
type factoring[T any] struct {
	widest gateID
	rest   polynomial[T]
}

// A sorter sorts the solutions of a circuit by a sum.
type sorter[T comparable] struct {
	algebra[T]
	ctx      context.Context
	circuit  *circuit
	weights  []int // by variable
	allowed  span
	spans    []span // by gate; each holds the sums of its solutions
	maxTerms int    // later terms of any polynomial make the whole sum too high

	polynomials map[gateID]polynomial[T]
	factorings  map[gateID]factoring[T]
	found       map[gateAfter]T

	none     T
	kept     int // how many sets the maps hold
	maxBytes int
	err      error // once it is set, no result means anything
}

// solutionsWithin returns the solutions of c, which must have some, that keep a sum within its bounds. The error is
// the cause of ctx, or [ErrMemory] if that takes much more memory than bytes.
func solutionsWithin[T comparable](
	ctx context.Context, c *circuit, sum boundedSum, a algebra[T], bytes int,
) (T, error) {
	s := &sorter[T]{
		algebra:     a,
		ctx:         ctx,
		circuit:     c,
		weights:     make([]int, c.vars),
		allowed:     sum.allowed,
		spans:       make([]span, c.root+1),
		polynomials: map[gateID]polynomial[T]{},
		factorings:  map[gateID]factoring[T]{},
		found:       map[gateAfter]T{},
		maxBytes:    bytes,
	}
	for v, weight := range sum.weights {
		s.weights[v] = weight
	}
	for g := noSolution + 1; g <= c.root; g++ {
		s.spans[g] = s.spanOf(g)
	}
	s.maxTerms = s.allowed.most - s.spans[c.root].least + 1
	solutions := s.within(c.root, 0)
	return solutions, s.err
}

// spanOf needs the spans of the inputs.
func (s *sorter[T]) spanOf(g gateID) (sums span) {
	c := s.circuit
	either := func(v sat.Var) span { return span{min(s.weights[v], 0), max(s.weights[v], 0)} }
	switch c.gates[g].kind {
	case conjunction:
		for _, l := range c.literalsOf(g) {
			sums = sums.plus(span{s.weights[l.Var()], s.weights[l.Var()]})
		}
		for _, v := range c.freeOf(g) {
			sums = sums.plus(either(v))
		}
		for _, input := range c.inputsOf(g) {
			sums = sums.plus(s.spans[input])
		}
	case disjunction:
		a := s.spans[c.inputsOf(g)[0]]
		b := s.spans[c.inputsOf(g)[1]]
		sums = span{min(a.least, b.least), max(a.most, b.most)}
	case atLeastOne, atMostOne:
		for _, l := range c.literalsOf(g) {
			sums = sums.plus(either(l.Var()))
		}
	}
	return sums
}

// stopped reports whether a limit has been reached.
func (s *sorter[T]) stopped() bool {
	switch {
	case s.err != nil:
	case s.ctx.Err() != nil:
		s.err = context.Cause(s.ctx)
	case s.bytes(s.kept) > s.maxBytes:
		s.err = ErrMemory
	}
	return s.err != nil
}

// within returns the solutions of a gate that are allowed, given the sum outside it.
func (s *sorter[T]) within(g gateID, outside int) T {
	const setsInEntry = 4 // a map's entry takes about as much memory
	sums := s.spans[g].plus(span{outside, outside})
	if sums.most < s.allowed.least || sums.least > s.allowed.most || s.stopped() {
		return s.none
	}
	if sums.least >= s.allowed.least && sums.most <= s.allowed.most {
		return s.of(g)
	}
	solutions, known := s.found[gateAfter{g, outside}]
	if known {
		return solutions
	}
	switch inputs := s.circuit.inputsOf(g); s.circuit.gates[g].kind {
	case conjunction:
		solutions = s.withinBoth(s.factoringOf(g), outside)
	case disjunction:
		solutions = s.union(s.within(inputs[0], outside), s.within(inputs[1], outside))
	case atLeastOne, atMostOne:
		solutions = s.withinBoth(factoring[T]{noSolution, s.polynomialOf(g)}, outside)
	}
	s.found[gateAfter{g, outside}] = solutions
	s.kept += setsInEntry
	return solutions
}

func (s *sorter[T]) withinBoth(f factoring[T], outside int) (solutions T) {
	for i, term := range f.rest.terms {
		sum := outside + f.rest.least + i
		switch {
		case term == s.none:
		case f.widest != noSolution:
			solutions = s.union(solutions, s.product(term, s.within(f.widest, sum)))
		case sum >= s.allowed.least && sum <= s.allowed.most:
			solutions = s.union(solutions, term)
		}
	}
	return solutions
}

func (s *sorter[T]) factoringOf(g gateID) factoring[T] {
	f, known := s.factorings[g]
	if known {
		return f
	}
	c := s.circuit
	var parts []polynomial[T]
	var fixed []T // the inputs that add the same to the sum in all their solutions
	var unweighted []sat.Var
	constant := 0
	for _, l := range c.literalsOf(g) {
		constant += s.weights[l.Var()]
	}
	for _, v := range c.freeOf(g) {
		if s.weights[v] == 0 {
			unweighted = append(unweighted, v)
		} else {
			parts = append(parts, s.plus(s.literal(v.Is(true)), s.literal(v.Is(false))))
		}
	}
	for _, input := range c.inputsOf(g) {
		if s.spans[input].width() > s.spans[f.widest].width() {
			f.widest = input
		}
	}
	for _, input := range c.inputsOf(g) {
		if s.spans[input].width() == 0 {
			constant += s.spans[input].least
			fixed = append(fixed, s.of(input))
		} else if input != f.widest {
			parts = append(parts, s.polynomialOf(input))
		}
	}
	// The constant part comes last, since its numbers may be long.
	f.rest = polynomial[T]{0, []T{s.and(nil, nil)}}
	for _, part := range append(parts, polynomial[T]{constant, []T{s.and(c.literalsOf(g), unweighted, fixed...)}}) {
		f.rest = s.times(f.rest, part)
	}
	s.factorings[g] = f
	s.kept += len(f.rest.terms)
	return f
}

func (s *sorter[T]) polynomialOf(g gateID) polynomial[T] {
	p, known := s.polynomials[g]
	switch inputs := s.circuit.inputsOf(g); {
	case known || s.stopped():
		return p
	case s.spans[g].width() == 0:
		p = polynomial[T]{s.spans[g].least, []T{s.of(g)}}
	case s.circuit.gates[g].kind == conjunction:
		f := s.factoringOf(g)
		p = f.rest
		if f.widest != noSolution {
			p = s.times(p, s.polynomialOf(f.widest))
		}
	case s.circuit.gates[g].kind == disjunction:
		p = s.plus(s.polynomialOf(inputs[0]), s.polynomialOf(inputs[1]))
	default:
		p = s.single(s.circuit.gates[g].kind, s.circuit.literalsOf(g))
	}
	s.polynomials[g] = p
	s.kept += len(p.terms)
	return p
}

// single returns the polynomial of a clause or a group, which it builds up literal by literal.
func (s *sorter[T]) single(kind gateKind, literals []sat.Lit) (p polynomial[T]) {
	// This is what the literals so far may be if the next is true: anything in a clause, and false in a group.
	besideTrue := polynomial[T]{0, []T{s.and(nil, nil)}}
	if kind == atMostOne {
		p = besideTrue
	}
	for _, l := range literals {
		on := s.literal(l)
		off := s.literal(l.Not())
		p = s.plus(s.times(besideTrue, on), s.times(p, off))
		if kind == atMostOne {
			besideTrue = s.times(besideTrue, off)
		} else {
			besideTrue = s.times(besideTrue, s.plus(on, off))
		}
	}
	return p
}

func (s *sorter[T]) literal(l sat.Lit) polynomial[T] {
	if l.Positive() {
		return polynomial[T]{s.weights[l.Var()], []T{s.and([]sat.Lit{l}, nil)}}
	}
	return polynomial[T]{0, []T{s.and(nil, nil)}}
}

func (s *sorter[T]) plus(p, q polynomial[T]) polynomial[T] {
	if len(p.terms) == 0 {
		return q
	}
	if len(q.terms) == 0 {
		return p
	}
	if q.least < p.least {
		p, q = q, p
	}
	shift := q.least - p.least
	terms := slices.Clone(p.terms)
	terms = append(terms, make([]T, max(min(shift+len(q.terms), s.maxTerms)-len(terms), 0))...)
	for i := shift; i < min(shift+len(q.terms), len(terms)); i++ {
		terms[i] = s.union(terms[i], q.terms[i-shift])
	}
	return polynomial[T]{p.least, terms}
}

func (s *sorter[T]) times(p, q polynomial[T]) polynomial[T] {
	if len(p.terms) == 0 || len(q.terms) == 0 {
		return polynomial[T]{}
	}
	terms := make([]T, min(len(p.terms)+len(q.terms)-1, s.maxTerms))
	for i, a := range q.terms {
		if s.stopped() {
			break
		}
		for k := range min(len(p.terms), len(terms)-i) {
			terms[i+k] = s.union(terms[i+k], s.product(a, p.terms[k]))
		}
	}
	return polynomial[T]{p.least + q.least, terms}
}

// union and product take empty sets too.

func (s *sorter[T]) union(a, b T) T {
	switch s.none {
	case a:
		return b
	case b:
		return a
	}
	return s.or(a, b)
}

func (s *sorter[T]) product(a, b T) T {
	if a == s.none || b == s.none {
		return s.none
	}
	return s.and(nil, nil, a, b)
}

package bdd

import "math"

// An irredundant sum of prime products, by the algorithm of Minato and Morreale (1992). Covers are
// kept as shared graphs, so sets that are built from one another are covered for little more than one.

// A Literal gives a variable a value.
type Literal struct {
	Var   Var
	Value bool
}

// The parts of a cover, by what their cubes say of its top variable.
const (
	topFalse = iota
	topTrue
	withoutTop
	partsPerCover
)

// A cover is the cubes of its parts. It is nil if it has none, and has no parts if it is the one
// empty cube.
type cover struct {
	set             Set // the union of the cubes
	top             Var
	parts           [partsPerCover]*cover
	cubes, literals int
}

// An interval is the sets that hold lower and lie within upper.
type interval struct{ lower, upper Set }

// Cover returns cubes whose union is s, of which none can be dropped or widened. It gives up and
// reports false once it has more than most literals.
func (m *Manager) Cover(s Set, most int) ([][]Literal, bool) {
	c, ok := m.cover(interval{s, s}, most)
	if !ok {
		return nil, false
	}
	return c.appendTo(nil, nil), true
}

// cover returns a cover of some set between the bounds, or false if that has more than most literals.
// The lower bound must lie within the upper one.
func (m *Manager) cover(between interval, most int) (*cover, bool) {
	switch {
	case between.lower == Empty:
		return nil, true
	case between.upper == All:
		return &cover{set: All, cubes: 1}, true
	}
	if c, known := m.covers[between]; known {
		return c, c.literals <= most
	}
	c := &cover{top: min(m.Node(between.lower).Var, m.Node(between.upper).Var)}
	lower := m.cofactors(between.lower, c.top)
	upper := m.cofactors(between.upper, c.top)
	var covered [partsPerCover]Set
	for i := range c.parts {
		part, ok := m.cover(m.boundsOfPart(i, lower, upper, covered), most-c.literals)
		if !ok {
			return nil, false
		}
		if part == nil {
			continue
		}
		c.parts[i] = part
		covered[i] = part.set
		c.cubes += part.cubes
		c.literals += part.literals
		if i != withoutTop {
			c.literals += part.cubes // each gains a literal of the top variable
		}
	}
	with := m.With(c.top)
	c.set = m.Union(m.Without(covered[topFalse], with), m.And(covered[topTrue], with), covered[withoutTop])
	m.covers[between] = c
	return c, c.literals <= most
}

// boundsOfPart returns what a part must and may cover, given the cofactors of the bounds and what
// the parts before it have covered. Cubes name the top variable only where they cannot do without it.
func (m *Manager) boundsOfPart(part int, lower, upper [2]Set, covered [partsPerCover]Set) interval {
	switch part {
	case topFalse:
		return interval{m.Without(lower[topFalse], upper[topTrue]), upper[topFalse]}
	case topTrue:
		return interval{m.Without(lower[topTrue], upper[topFalse]), upper[topTrue]}
	default:
		leftIfFalse := m.Without(lower[topFalse], covered[topFalse])
		leftIfTrue := m.Without(lower[topTrue], covered[topTrue])
		return interval{m.Or(leftIfFalse, leftIfTrue), m.And(upper[topFalse], upper[topTrue])}
	}
}

// cofactors returns s with v false and with v true, for a v that is not below its top.
func (m *Manager) cofactors(s Set, v Var) [2]Set {
	if m.top(s) != v {
		return [2]Set{s, s}
	}
	n := m.Node(s)
	return [2]Set{topFalse: n.Low, topTrue: n.High}
}

// top returns the first variable of a set. That of a constant is below all others.
func (m *Manager) top(s Set) Var {
	if s <= All {
		return math.MaxInt32
	}
	return m.Node(s).Var
}

// appendTo appends the cubes of c, each after a copy of the prefix.
func (c *cover) appendTo(cubes [][]Literal, prefix []Literal) [][]Literal {
	switch {
	case c == nil:
		return cubes
	case c.set == All:
		return append(cubes, append([]Literal(nil), prefix...))
	}
	cubes = c.parts[topFalse].appendTo(cubes, append(prefix, Literal{c.top, false}))
	cubes = c.parts[topTrue].appendTo(cubes, append(prefix, Literal{c.top, true}))
	return c.parts[withoutTop].appendTo(cubes, prefix)
}

package bdd

// An irredundant sum of prime products, by the algorithm of Minato and Morreale (1992). Covers are
// kept as shared graphs, so sets that are built from one another are covered for little more than one.

// A Literal gives a variable a value.
type Literal struct {
	Var   Var
	Value bool
}

// A cover is the cubes of parts[0] with top false, of parts[1] with top true, and of parts[2].
// It is nil if it has none, and has no parts if it is the one empty cube.
type cover struct {
	set             Set
	top             Var
	parts           [3]*cover
	cubes, literals int
}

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

// cover returns a cover of some set between the bounds.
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
	lower, upper := m.cofactors(between.lower, c.top), m.cofactors(between.upper, c.top)
	var covered [3]Set
	for i := range c.parts {
		var part interval
		if i < 2 {
			part = interval{m.Without(lower[i], upper[1-i]), upper[i]}
		} else {
			part = interval{m.Or(m.Without(lower[0], covered[0]), m.Without(lower[1], covered[1])), m.And(upper[0], upper[1])}
		}
		p, ok := m.cover(part, most-c.literals)
		if !ok {
			return nil, false
		}
		if p == nil {
			continue
		}
		if c.parts[i], covered[i], c.cubes, c.literals = p, p.set, c.cubes+p.cubes, c.literals+p.literals; i < 2 {
			c.literals += p.cubes
		}
	}
	with := m.With(c.top)
	c.set = m.Union(m.Without(covered[0], with), m.And(covered[1], with), covered[2])
	m.covers[between] = c
	return c, c.literals <= most
}

// cofactors returns s with v false and with v true, for a v that is not below its top.
func (m *Manager) cofactors(s Set, v Var) [2]Set {
	if n := m.Node(s); n.Var == v {
		return [2]Set{n.Low, n.High}
	}
	return [2]Set{s, s}
}

func (c *cover) appendTo(cubes [][]Literal, prefix []Literal) [][]Literal {
	switch {
	case c == nil:
		return cubes
	case c.set == All:
		return append(cubes, append([]Literal(nil), prefix...))
	}
	cubes = c.parts[0].appendTo(cubes, append(prefix, Literal{c.top, false}))
	cubes = c.parts[1].appendTo(cubes, append(prefix, Literal{c.top, true}))
	return c.parts[2].appendTo(cubes, prefix)
}

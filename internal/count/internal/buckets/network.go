package buckets

import (
	"slices"

	"spinal/sat"
)

// A network stands for a count: the product of its constants and tables, summed over all values of its variables.
type network struct {
	constants []entry
	// tables all have a variable.
	tables []*table
	// order has the variables, and cells how many entries it takes to eliminate them in that order.
	order []sat.Var
	cells float64
	// fixed has the literals that make this a case of a larger network.
	fixed []sat.Lit
}

var emptyNetwork = network{constants: []entry{zero}}

// given returns the case in which some literals hold, and all that unit propagation on the tables adds to them. It
// takes over the slice. The order is that of n, without its cells.
func (n network) given(fixed ...sat.Lit) network {
	c := network{constants: slices.Clone(n.constants), tables: slices.Clone(n.tables)}
	for next := 0; next < len(fixed); next++ {
		l := fixed[next]
		if slices.Contains(c.fixed, l) {
			continue
		}
		c.fixed = append(c.fixed, l)
		for i, t := range c.tables {
			place := slices.Index(t.scope, l.Var())
			if place < 0 {
				continue
			}
			t = t.given(place, l.Positive()).trimmed()
			if len(t.scope) == 0 && t.entries[0] == zero {
				return emptyNetwork
			}
			c.tables[i] = t
			fixed = t.appendForced(fixed)
		}
	}
	c.tables = slices.DeleteFunc(c.tables, func(t *table) bool {
		if len(t.scope) == 0 && t.entries[0] != one {
			c.constants = append(c.constants, t.entries[0])
		}
		return len(t.scope) == 0
	})
	c.order = slices.DeleteFunc(slices.Clone(n.order), func(v sat.Var) bool {
		return slices.Contains(c.fixed, v.Is(true)) || slices.Contains(c.fixed, v.Is(false))
	})
	return c
}

// parts returns the connected networks, without constants, whose counts multiply to that of n together with its
// constants and a 2 for each free variable. Each keeps the order of n.
func (n network) parts() (parts []network, free []sat.Var) {
	parent := map[sat.Var]sat.Var{}
	root := func(v sat.Var) sat.Var {
		for {
			above, isKnown := parent[v]
			if !isKnown || above == v {
				return v
			}
			parent[v] = parent[above]
			v = above
		}
	}
	for _, t := range n.tables {
		first := root(t.scope[0])
		parent[first] = first
		for _, v := range t.scope[1:] {
			parent[root(v)] = first
		}
	}
	partOf := map[sat.Var]int{}
	for _, v := range n.order {
		if _, isTied := parent[v]; !isTied {
			free = append(free, v)
			continue
		}
		r := root(v)
		if _, isKnown := partOf[r]; !isKnown {
			partOf[r] = len(parts)
			parts = append(parts, network{})
		}
		parts[partOf[r]].order = append(parts[partOf[r]].order, v)
	}
	for _, t := range n.tables {
		part := &parts[partOf[root(t.scope[0])]]
		part.tables = append(part.tables, t)
	}
	return parts, free
}

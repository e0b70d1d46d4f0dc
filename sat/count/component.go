package count

import (
	"encoding/binary"

	"spinal/sat"
)

// After each decision, what is left of a component falls into parts that share no variable and can
// be counted on their own (Bayardo and Pehoushek, AAAI 2000). They are found by union-find in one
// pass over the component's constraints.

// A constraint is the index of a clause or group: binary clauses come first, then groups, then long
// clauses. One that has lost a literal has the bit shortened set.
type constraint int32

const shortened constraint = 1 << 30

// A component is unassigned variables and the open constraints that connect them, both ascending.
type component struct {
	vars        []sat.Var
	constraints []constraint
	branch      sat.Var
}

// A node is what the splitter knows of a variable.
type node struct {
	parent sat.Var
	part   int32 // of a root
	weight int32 // how constrained it is
}

type splitter struct {
	constraints           sat.CNF
	firstGroup, firstLong constraint
	bias                  []int32 // by variable: added to its weight when choosing a branch

	nodes []node
	open  []openConstraint
	sizes []partSize

	// Stacks that hold the components of every level of the search.
	parts           []component
	varStack        []sat.Var
	constraintStack []constraint
}

type openConstraint struct {
	constraint constraint
	variable   sat.Var // one of its unassigned ones
}

type partSize struct{ vars, constraints, best int32 }

func newSplitter(f formula, bias []int32) (*splitter, component) {
	s := &splitter{nodes: make([]node, f.vars), bias: bias}
	s.constraints.Grow(f.clauses.Len()+f.groups.Len(), f.clauses.Size()+f.groups.Size())
	add := func(from *sat.CNF, wanted func(size int) bool) constraint {
		for clause := range from.Clauses() {
			if wanted(len(clause)) {
				s.constraints.Add(clause...)
			}
		}
		return constraint(s.constraints.Len())
	}
	s.firstGroup = add(f.clauses, func(size int) bool { return size == 2 })
	s.firstLong = add(f.groups, func(int) bool { return true })
	end := add(f.clauses, func(size int) bool { return size > 2 })
	whole := component{vars: make([]sat.Var, f.vars), constraints: make([]constraint, end)}
	for v := range whole.vars {
		whole.vars[v] = sat.Var(v)
	}
	for c := range end {
		whole.constraints[c] = c
	}
	return s, whole
}

func root(nodes []node, v sat.Var) sat.Var {
	for nodes[v].parent != v {
		nodes[v].parent = nodes[nodes[v].parent].parent
		v = nodes[v].parent
	}
	return v
}

// unite joins the set of v to the one with the given root, and returns the root of the union, which
// is its least variable.
func unite(nodes []node, r, v sat.Var) sat.Var {
	other := root(nodes, v)
	nodes[max(r, other)].parent = min(r, other)
	return min(r, other)
}

// connect unites the variables of each constraint of c that is still open, and lists those.
func (s *splitter) connect(c component, value []truth) {
	nodes, open := s.nodes, s.open[:0]
	for _, v := range c.vars {
		nodes[v] = node{parent: v}
	}
next:
	for _, id := range c.constraints {
		id &^= shortened
		literals := s.constraints.Clause(int(id))
		if id < s.firstGroup {
			if value[literals[0]]|value[literals[1]] == unassigned {
				a, b := literals[0].Var(), literals[1].Var()
				nodes[a].weight++
				nodes[b].weight++
				open = append(open, openConstraint{id, unite(nodes, root(nodes, a), b)})
			}
			continue
		}
		left := int32(0)
		for _, l := range literals {
			if value[l] == isTrue {
				continue next
			}
			left += int32(value[l]) + 1
		}
		if left < 2 {
			continue
		}
		weight := int32(1)
		if id < s.firstLong {
			weight = left - 1
		} else if int(left) < len(literals) {
			id |= shortened
		}
		r := sat.Var(-1)
		for _, l := range literals {
			if value[l] != unassigned {
				continue
			}
			if nodes[l.Var()].weight += weight; r < 0 {
				r = root(nodes, l.Var())
			} else {
				r = unite(nodes, r, l.Var())
			}
		}
		open = append(open, openConstraint{id, r})
	}
	s.open = open
}

// split pushes the parts of c under the given values on the stacks. It returns them, and the
// number of unassigned variables that are in none.
func (s *splitter) split(c component, value []truth) (parts []component, free uint) {
	s.connect(c, value)
	nodes, sizes := s.nodes, s.sizes[:0]
	for _, v := range c.vars {
		switch n := &nodes[v]; {
		case n.weight == 0:
			if value[v.Is(true)] == unassigned {
				free++
			}
			continue
		case n.parent == v:
			n.part, sizes = int32(len(sizes)), append(sizes, partSize{best: -1})
		default:
			n.part = nodes[n.parent].part // the parent is less, so it has its part already
		}
		sizes[nodes[v].part].vars++
	}
	for _, o := range s.open {
		sizes[nodes[o.variable].part].constraints++
	}
	s.sizes, parts = sizes, reserve(&s.parts, len(sizes))[:len(sizes)]
	for i, size := range sizes {
		parts[i] = component{vars: reserve(&s.varStack, int(size.vars)), constraints: reserve(&s.constraintStack, int(size.constraints))}
	}
	for _, v := range c.vars {
		if n := nodes[v]; n.weight > 0 {
			part := &parts[n.part]
			part.vars = append(part.vars, v)
			if score := n.weight + s.bias[v]; score > sizes[n.part].best {
				sizes[n.part].best, part.branch = score, v
			}
		}
	}
	for _, o := range s.open {
		part := &parts[nodes[o.variable].part]
		part.constraints = append(part.constraints, o.constraint)
	}
	return parts, free
}

// reserve takes room for n items from the top of a stack. If the stack has to move, what was
// reserved earlier stays where it is.
func reserve[T any](stack *[]T, n int) []T {
	top := len(*stack)
	if top+n > cap(*stack) {
		*stack = make([]T, top, 2*(top+n))
	}
	*stack = (*stack)[:top+n]
	return (*stack)[top : top : top+n]
}

// A height is how full the stacks of a splitter are.
type height struct{ parts, vars, constraints int }

func (s *splitter) height() height {
	return height{len(s.parts), len(s.varStack), len(s.constraintStack)}
}

func (s *splitter) popTo(h height) {
	s.parts, s.varStack, s.constraintStack = s.parts[:h.parts], s.varStack[:h.vars], s.constraintStack[:h.constraints]
}

// appendKey appends bytes that identify the component. Its variables settle which groups, binary and
// whole clauses it has, so only the shortened clauses are added (Thurley, SAT 2006).
func (c component) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(c.vars)))
	previous := sat.Var(0)
	for _, v := range c.vars {
		key, previous = binary.AppendUvarint(key, uint64(v-previous)), v
	}
	last := shortened
	for _, id := range c.constraints {
		if id >= shortened {
			key, last = binary.AppendUvarint(key, uint64(id-last)), id
		}
	}
	return key
}

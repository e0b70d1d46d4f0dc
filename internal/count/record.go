package count

import (
	"math/big"

	"spinal/sat"
)

// A recorder takes the same steps as the search, and makes a gate wherever that has a count. For a
// component with a shown variable, the cache holds the gate as if it were a count of one digit.
type recorder struct {
	*search
	// These are stacks of what the conjunctions under way have so far.
	free   []sat.Var
	inputs []gateID
}

// record builds s.circuit, and returns the number of solutions of the whole formula.
func (s *search) record(whole component) *big.Int {
	r := recorder{search: s}
	s.circuit.root = r.conjunction(whole, 0, 0, share{start: 0, size: 1})
	if s.circuit.root == noSolution {
		return new(big.Int)
	}
	return s.circuit.countOf(s.circuit.root, new(big.Int))
}

// conjunction records the trail from the given length on, and what is left of c under it.
func (r *recorder) conjunction(c component, assigned, depth int, whole share) gateID {
	height := r.stack.height()
	firstFree := len(r.free)
	firstInput := len(r.inputs)

	r.steps += len(c.vars) + len(c.constraints)
	parts, free := r.split(c, r.value)
	if free > 0 {
		r.free = r.appendFree(r.free, c, r.value)
	}
	r.frame(depth)
	g := noSolution
	if r.pushInputs(parts, len(c.vars), depth+1, whole) {
		g = r.addConjunction(r.trail[assigned:], r.free[firstFree:], r.inputs[firstInput:], r.frame(depth))
	}

	r.inputs = r.inputs[:firstInput]
	r.free = r.free[:firstFree]
	r.stack.popTo(height)
	return g
}

// pushInputs pushes the gate of each part that has a shown variable. The parts come from a component with
// vars variables. It reports false if one of them has no solution.
func (r *recorder) pushInputs(parts []component, vars, depth int, whole share) bool {
	own := share{start: whole.start}
	for _, part := range parts {
		own.start += own.size
		own.size = whole.size * float64(len(part.vars)) / float64(vars)
		if r.hidden.has(part.branch) {
			if r.count(part, depth, own).Sign() == 0 {
				return false
			}
			continue
		}
		g := r.component(part, depth, own)
		if g == noSolution {
			return false
		}
		r.inputs = append(r.inputs, g)
	}
	return true
}

func (r *recorder) addConjunction(assigned []sat.Lit, free []sat.Var, inputs []gateID, f *frame) gateID {
	c := r.circuit
	for _, l := range assigned {
		if l.Positive() {
			c.literals = append(c.literals, l)
		}
	}
	c.free = append(c.free, free...)
	c.inputs = append(c.inputs, inputs...)
	product := f.product.SetUint64(1)
	spare := &f.spare
	for _, input := range inputs {
		spare.Mul(product, c.countOf(input, &f.cached))
		product, spare = spare, product
	}
	return c.finishGate(conjunction, product.Lsh(product, uint(len(free))))
}

// component returns the gate of a component with a shown variable, and leaves the assignment as it was.
func (r *recorder) component(c component, depth int, whole share) gateID {
	f := r.frame(depth)
	start := len(r.keys)
	hash := r.settings.hash(r.pushKey(c))
	var g gateID
	if digits, ok := r.cache.get(r.keys[start:], hash); ok {
		g = gateID(digits[0])
	} else {
		if r.isSingle(c) {
			g = r.single(c, f)
		} else {
			g = r.decision(c, depth, whole)
		}
		r.cache.put(r.keys[start:], hash, []big.Word{big.Word(g)})
	}
	r.keys = r.keys[:start]
	return g
}

// single records a component that is one constraint.
func (r *recorder) single(c component, f *frame) gateID {
	id := c.constraints[0] &^ shortened
	for _, l := range r.constraints.Clause(int(id)) {
		if r.value[l] == unassigned {
			r.circuit.literals = append(r.circuit.literals, l)
		}
	}
	kind := atLeastOne
	if r.isGroup(id) {
		kind = atMostOne
	}
	return r.circuit.finishGate(kind, r.countSingle(c, &f.sum))
}

// decision records both values of the branching variable of c.
func (r *recorder) decision(c component, depth int, whole share) gateID {
	var branches [2]gateID
	assigned := len(r.trail)
	half := share{whole.start, whole.size / 2}
	for i, decision := range [...]sat.Lit{c.branch.Is(true), c.branch.Is(false)} {
		if r.steps >= r.nextPoll {
			r.poll(half.start)
		}
		if r.err != nil {
			return noSolution
		}
		consistent := r.assume(decision)
		if consistent {
			branches[i] = r.conjunction(c, assigned, depth, half)
		}
		r.undo(assigned)
		half.start += half.size
	}
	if branches[0] == noSolution {
		return branches[1]
	}
	if branches[1] == noSolution {
		return branches[0]
	}
	f := r.frame(depth)
	f.sum.Set(r.circuit.countOf(branches[0], &f.cached))
	f.sum.Add(&f.sum, r.circuit.countOf(branches[1], &f.cached))
	r.circuit.inputs = append(r.circuit.inputs, branches[:]...)
	return r.circuit.finishGate(disjunction, &f.sum)
}

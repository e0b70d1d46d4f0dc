package count

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"

	"spinal/sat"
)

// However a bound on a sum of n literals is put into clauses, the search meets about n² components of size n. So
// such bounds are left out of the formula, and the circuit of the rest is then cut down to the solutions that keep
// them. That serves the total, the count of each variable, and draws.

// A Cardinality says what a run of clauses means, which makes counting much quicker where there are many literals.
type Cardinality struct {
	// The weights of the true Literals add up to from Least to Most.
	Literals    []sat.Lit
	Weights     []int
	Least, Most int
	// The clauses from First up to End, without it, say just that, given the other clauses. They define
	// each of their variables that Literals lacks, and no other clause has it. The counts and the drawn
	// values of those variables mean nothing.
	First, End int
}

// withCardinalities finds the result by way of options.Cardinalities. It reports false if it can use none of them,
// or reaches a limit.
func withCardinalities(ctx context.Context, cnf *sat.CNF, options Options, purpose purpose) (*result, bool) {
	usable := onShown(options.Cardinalities, options.Hidden, cnf.Vars)
	if len(usable) == 0 {
		return nil, false
	}
	r := newRecipes(ctx, WithoutClausesOf(cnf, usable), options, forDraws)
	found, err := r.withoutDefinitions()
	if err == nil && found.count.Sign() != 0 {
		err = found.keepTo(ctx, usable, purpose, r.settings.circuitBytes)
	}
	if err == nil && purpose == forCounts {
		err = found.countVariables(ctx, r.definitionBytes)
	}
	return found, err == nil
}

// withoutDefinitions searches in ways that neither eliminate a variable nor add one. The steps are limited, since the
// formula can be far harder without the cardinalities than with them.
func (r *recipes) withoutDefinitions() (*result, error) {
	const patientSteps = 10 * quickSteps
	found, err := r.quick()
	if !errors.Is(err, errTooManySteps) {
		return found, err
	}
	f := reduced(r.ctx, r.simplified, false)
	limited := r.settings
	limited.maxSteps = patientSteps
	return r.search(f, treeBias(r.ctx, f), limited, nil)
}

// onShown returns the cardinalities that have no hidden literal.
func onShown(cardinalities []Cardinality, hidden []sat.Var, vars int) []Cardinality {
	if len(cardinalities) == 0 {
		return nil
	}
	set := hiddenSet(marked(vars, hidden))
	return slices.DeleteFunc(slices.Clone(cardinalities), func(c Cardinality) bool { return set.hasAny(c.Literals) })
}

// OwnVariables tells, by variable, whether it is one that only the clauses of a cardinality have.
func OwnVariables(cnf *sat.CNF, cardinalities []Cardinality) []bool {
	own := make([]bool, cnf.Vars)
	for _, c := range cardinalities {
		for i := c.First; i < c.End; i++ {
			for _, l := range cnf.Clause(i) {
				own[l.Var()] = true
			}
		}
		for _, l := range c.Literals {
			own[l.Var()] = false
		}
	}
	return own
}

// WithoutClausesOf returns cnf without the clauses of the cardinalities. Their own variables are false in it.
func WithoutClausesOf(cnf *sat.CNF, cardinalities []Cardinality) *sat.CNF {
	dropped := make([]bool, cnf.Len())
	for _, c := range cardinalities {
		for i := c.First; i < c.End; i++ {
			dropped[i] = true
		}
	}
	own := OwnVariables(cnf, cardinalities)
	rest := &sat.CNF{Vars: cnf.Vars}
	for i := range cnf.Len() {
		if !dropped[i] {
			rest.Add(cnf.Clause(i)...)
		}
	}
	for v := range sat.Var(cnf.Vars) {
		if own[v] {
			rest.Add(v.Is(false))
		}
	}
	return rest
}

// keepTo drops the solutions that break one of the cardinalities, within about bytes. The result must have a
// solution, and a history that is its own and has no definitions. For the total, only its count is of use afterwards.
func (r *result) keepTo(ctx context.Context, cardinalities []Cardinality, purpose purpose, bytes int) error {
	c := r.circuit
	gates := &gateAlgebra{circuit: c}
	sums := r.sumsOf(cardinalities, gates)
	outside := uint(r.count.BitLen() - c.countOf(c.root, new(big.Int)).BitLen()) // free variables
	for i, sum := range sums {
		if purpose == forTotal && i == len(sums)-1 {
			count, err := countWithin(ctx, c, sum, bytes)
			if err == nil {
				r.count = new(big.Int).Lsh(count, outside)
			}
			return err
		}
		root, err := solutionsWithin(ctx, c, sum, gates, bytes)
		c.root = root
		if err != nil || root == noSolution {
			r.count = new(big.Int)
			return err
		}
	}
	r.count = new(big.Int).Lsh(c.countOf(c.root, new(big.Int)), outside)
	return nil
}

// sumsOf puts the cardinalities in terms of the variables of the circuit. Those of their variables that preprocessing
// has found free move from the history into the circuit.
func (r *result) sumsOf(cardinalities []Cardinality, gates *gateAlgebra) []boundedSum {
	h := r.history
	images := h.images()
	numbers := make(map[sat.Var]sat.Var, len(h.names)) // in the circuit, by original variable
	for v, name := range h.names {
		numbers[name] = sat.Var(v)
	}
	var moved []sat.Var
	number := func(name sat.Var) sat.Var {
		if _, known := numbers[name]; !known {
			numbers[name] = sat.Var(len(h.names))
			moved = append(moved, numbers[name])
			h.names = append(h.names, name)
		}
		return numbers[name]
	}

	var sums []boundedSum
	for _, c := range cardinalities {
		sum := boundedSum{weights: map[sat.Var]int{}}
		constant := 0
		for k, l := range c.Literals {
			switch to := images.of(l); {
			case to == alwaysFalse:
			case to == alwaysTrue:
				constant += c.Weights[k]
			case sat.Lit(to).Positive():
				sum.weights[number(sat.Lit(to).Var())] += c.Weights[k]
			default:
				constant += c.Weights[k]
				sum.weights[number(sat.Lit(to).Var())] -= c.Weights[k]
			}
		}
		sum.allowed = span{c.Least - constant, c.Most - constant}
		sums = withSum(sums, sum)
	}

	for step := h; step != nil; step = step.earlier {
		step.free = slices.DeleteFunc(step.free, func(name sat.Var) bool {
			_, known := numbers[name]
			return known
		})
	}
	r.circuit.vars = len(h.names)
	r.circuit.root = gates.and(nil, moved, r.circuit.root)
	return sums
}

// withSum adds a sum to a list. The two bounds of "sum(price) == 100" become one sum, which takes one pass.
func withSum(sums []boundedSum, sum boundedSum) []boundedSum {
	for i, other := range sums {
		allowed := sum.allowed
		if maps.EqualFunc(sum.weights, other.weights, func(a, b int) bool { return a == -b }) {
			allowed = allowed.negated()
		} else if !maps.Equal(sum.weights, other.weights) {
			continue
		}
		sums[i].allowed = span{max(allowed.least, other.allowed.least), min(allowed.most, other.allowed.most)}
		return sums
	}
	return append(sums, sum)
}

// images returns what has taken the place of each original variable, in terms of the original variables.
func (h *history) images() substitution {
	images := identity(h.originalVars())
	for step := h; step != nil; step = step.earlier {
		for _, r := range step.replaced {
			images[r.variable] = r.by
			if !r.by.constant() {
				images[r.variable] = images.of(sat.Lit(r.by))
			}
		}
	}
	return images
}

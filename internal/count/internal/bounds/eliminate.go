package bounds

import (
	"context"
	"slices"

	"spinal/sat"
)

// Bucket elimination (Dechter, 1999) counts by taking one variable after another: it multiplies the tables that
// have the variable, and sums it out. The tables grow exponentially with the number of its neighbours, so the
// variable with the fewest goes first. Once all have too many, only a bound is to be had.

// Work is measured in multiplications of two entries.
const (
	sumWork   = 16  // for one addition
	tableWork = 200 // for making or handling a table, however small
)

// A factor is a table in an [elimination].
type factor struct {
	table
	used   bool
	source *miniBucket // what computes the table, unless that is exact
}

// An elimination takes the variables out of a network.
type elimination struct {
	network // its tables and variables are those at the start
	work    int64

	// These are by variable.
	factors [][]*factor // may still name used ones
	gone    []bool
	seen    []bool // all false between calls
	queue   degreeQueue

	forced     []sat.Lit  // literals without which some table is 0
	neighbours []sat.Var  // of the variable that was looked at last
	product    []logCount // kept to save allocations
}

func newElimination(n network) *elimination {
	e := &elimination{
		network: n,
		work:    tableWork * int64(len(n.tables)),
		factors: make([][]*factor, len(n.hidden)),
		gone:    make([]bool, len(n.hidden)),
		seen:    make([]bool, len(n.hidden)),
		queue:   degreeQueue{degree: make([]int32, len(n.hidden))},
	}
	factors := make([]factor, len(n.tables))
	for i, t := range n.tables {
		factors[i].table = t
		e.add(&factors[i])
	}
	return e
}

func (e *elimination) add(f *factor) {
	for _, v := range f.vars {
		e.factors[v] = append(e.factors[v], f)
	}
}

// addExact adds a table that will not change, and notes the values that it forces.
func (e *elimination) addExact(t table) {
	trimmed := t.trimmed()
	for _, v := range t.vars {
		if !slices.Contains(trimmed.vars, v) {
			e.queue.lower(v)
		}
	}
	if len(trimmed.vars) == 0 {
		e.constant += trimmed.entries[0]
		return
	}
	e.add(&factor{table: trimmed})
	for place, v := range trimmed.vars {
		for _, value := range [...]bool{false, true} {
			if trimmed.rulesOut(place, value) {
				e.forced = append(e.forced, v.Is(!value))
			}
		}
	}
}

// factorsOf returns the factors that have v.
func (e *elimination) factorsOf(v sat.Var) []*factor {
	e.factors[v] = slices.DeleteFunc(e.factors[v], func(f *factor) bool { return f.used })
	return e.factors[v]
}

// take removes v, and returns its factors, the smallest first.
func (e *elimination) take(v sat.Var) []*factor {
	e.findNeighbours(v)
	for _, u := range e.neighbours {
		e.queue.lower(u)
	}
	factors := e.factorsOf(v)
	for _, f := range factors {
		f.used = true
	}
	e.gone[v] = true
	e.factors[v] = nil
	slices.SortStableFunc(factors, func(a, b *factor) int { return len(a.vars) - len(b.vars) })
	return factors
}

// findNeighbours sets e.neighbours to the variables that share a factor with v, and returns their number.
func (e *elimination) findNeighbours(v sat.Var) int {
	e.neighbours = e.neighbours[:0]
	for _, f := range e.factorsOf(v) {
		for _, u := range f.vars {
			if u != v && !e.seen[u] {
				e.seen[u] = true
				e.neighbours = append(e.neighbours, u)
			}
		}
		e.work += int64(len(f.vars))
	}
	for _, u := range e.neighbours {
		e.seen[u] = false
	}
	return len(e.neighbours)
}

// visitAll calls visit with a variable of least degree, whose neighbours are then in e.neighbours, until there is
// none. The hidden ones go first. One that visit leaves comes again if it loses a neighbour. The error is the
// cause of ctx.
func (e *elimination) visitAll(ctx context.Context, visit func(v sat.Var)) error {
	for _, hidden := range [...]bool{true, false} {
		due := func(v sat.Var) bool { return !e.gone[v] && e.isHidden(v) == hidden }
		for _, v := range e.vars {
			if due(v) {
				e.queue.put(v, e.findNeighbours(v))
			}
		}
		for v, ok := e.queue.take(); ok; v, ok = e.queue.take() {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if !due(v) {
				continue
			}
			if degree := e.findNeighbours(v); degree > int(e.queue.degree[v]) {
				e.queue.put(v, degree)
			} else {
				visit(v)
			}
		}
	}
	return nil
}

// scopeOf returns v, and then the other variables of some factors.
func scopeOf(v sat.Var, factors []*factor) []sat.Var {
	scope := []sat.Var{v}
	for _, f := range factors {
		scope = appendMissing(scope, f.vars)
	}
	return scope
}

func appendMissing(scope, vars []sat.Var) []sat.Var {
	for _, v := range vars {
		if !slices.Contains(scope, v) {
			scope = append(scope, v)
		}
	}
	return scope
}

// eliminate sums v out, or takes its better value if it is hidden. A shown one must have no hidden neighbour.
func (e *elimination) eliminate(v sat.Var) {
	factors := e.take(v)
	scope := scopeOf(v, factors)
	e.product = slices.Grow(e.product[:0], 1<<len(scope))[:1<<len(scope)]
	e.work += int64(table{scope, e.product}.multiply(factors))
	sums := newTable(scope[1:])
	e.grid.powerSums(sums.entries, e.product, 0, e.weightOf(v))
	e.work += int64(sumWork * len(sums.entries))
	e.addExact(sums)
	e.fixForced()
}

// fix keeps only the assignments that have the literals. There must be some, and no variable of theirs may have been
// summed out.
func (e *elimination) fix(literals ...sat.Lit) {
	e.forced = append(e.forced, literals...)
	e.fixForced()
}

// fixForced is unit propagation on tables. A conflict leaves a table that is 0 everywhere, and so a constant of 0.
func (e *elimination) fixForced() {
	for len(e.forced) > 0 {
		l := e.forced[0]
		e.forced = e.forced[1:]
		if e.gone[l.Var()] {
			continue
		}
		for _, f := range e.take(l.Var()) {
			e.addExact(f.given(l))
			e.work += int64(tableWork + len(f.entries))
		}
	}
}

// reduce eliminates the variables that have at most width neighbours, and returns what is left.
func (e *elimination) reduce(ctx context.Context, width int) (network, error) {
	err := e.visitAll(ctx, func(v sat.Var) {
		if len(e.neighbours) <= width && (e.isHidden(v) || !slices.ContainsFunc(e.neighbours, e.isHidden)) {
			e.eliminate(v)
		}
	})
	left := e.network
	left.vars = slices.DeleteFunc(slices.Clone(e.vars), func(v sat.Var) bool { return e.gone[v] })
	left.tables = nil
	for _, v := range left.vars {
		for _, f := range e.factorsOf(v) {
			if f.vars[0] == v {
				left.tables = append(left.tables, f.table)
			}
		}
	}
	return left, err
}

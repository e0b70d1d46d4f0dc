package eliminate

import (
	"context"

	"spinal/sat"
)

// Resolution works on every hidden variable, however few are kept. But k variables have at most 2^k selections, and
// one query to the solver settles many of them. So where few are kept, the solver goes first: on the whole formula, and
// then on each component of the cone, in which variables that have nothing to do with each other come apart.

const (
	// Up to fewKept variables are always few. More are few if each can have queriesPerKept of the queries that are
	// worth trying.
	fewKept        = 64
	queriesPerKept = 4
	// wholeQueries is enough for any 8 variables, and for dozens of most real models.
	wholeQueries = 1<<8 + 1
	// mostComponentQueries is enough for any 11 variables, and for 64 that exclude each other.
	mostComponentQueries = 1<<11 + 1
)

// Quickly returns a formula with the same selections of the kept variables as f. If few are kept, it makes that smaller
// with a bounded number of queries, and else it returns f. It reports whether it has removed all hidden variables.
func Quickly(ctx context.Context, f *sat.CNF, kept []bool) (*sat.CNF, bool) {
	if countTrue(kept) > max(fewKept, componentQueries(f, kept)/queriesPerKept) {
		return f, false
	}
	implied := &sat.CNF{Vars: f.Vars}
	if newEnumerator(ctx, implied, f, kept).run(wholeQueries, widening) {
		return implied, true
	}
	cone := coneOf(ctx, f, kept)
	smaller := enumerate(ctx, cone, kept, componentQueries(cone, kept), widening)
	return smaller, countHidden(smaller, kept) == 0
}

// componentQueries returns how many queries are worth trying. The resolvents of a variable grow with the square of its
// clauses, so with a few clauses for each variable resolution is the quicker way, and with dozens the solver.
func componentQueries(f *sat.CNF, kept []bool) int {
	const queriesPerResolvent = 16
	clauses := min(f.Len()/max(countHidden(f, kept), 1), mostComponentQueries)
	return min(queriesPerResolvent*max(clauses*clauses, 1), mostComponentQueries)
}

func countTrue(values []bool) (n int) {
	for _, value := range values {
		if value {
			n++
		}
	}
	return n
}

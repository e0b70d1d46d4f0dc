package eliminate

import (
	"context"

	"spinal/sat"
)

// Resolution works on every hidden variable, however few are kept. But k variables have at most 2^k selections, and
// one query to the solver settles many of them. So where few are kept, the solver goes first: on the whole formula, and
// then on each component of the cone, in which variables that have nothing to do with each other come apart.

const (
	// fewKept is the most variables that count as few.
	fewKept = 64
	// wholeQueries is enough for any 7 variables, and for twenty of most real models.
	wholeQueries = 1<<7 + 1
	// componentQueries is enough for any 10 variables, and for 40 that exclude each other.
	componentQueries = 1<<10 + 1
	// Resolution costs more the more clauses there are, so a component gets one more query for so many in the cone.
	clausesPerQuery = 64
)

// Quickly returns a formula with the same selections of the kept variables as f. If few are kept, it makes that smaller
// with a bounded number of queries, and else it returns f. It reports whether it has removed all hidden variables.
func Quickly(ctx context.Context, f *sat.CNF, kept []bool) (*sat.CNF, bool) {
	if countTrue(kept) > fewKept {
		return f, false
	}
	implied := &sat.CNF{Vars: f.Vars}
	if newEnumerator(ctx, implied, f, kept).run(wholeQueries) {
		return implied, true
	}
	cone := coneOf(ctx, f, kept)
	smaller := enumerate(ctx, cone, kept, componentQueries+cone.Len()/clausesPerQuery)
	return smaller, countHidden(smaller, kept) == 0
}

func countTrue(values []bool) (n int) {
	for _, value := range values {
		if value {
			n++
		}
	}
	return n
}

// Package count counts the solutions of a formula exactly.
//
// It simplifies the formula, and then searches with component splitting and caching, branching along
// a tree decomposition. No one recipe suits all feature models, so two race: a search that starts
// at once, and one that first spends time on making the formula smaller. Where the decomposition of that is narrow,
// bucket elimination takes the place of the second search. The table in schedule.go says what runs when.
// A count that meets a limit can still give [Bounds].
//
// A search can be recorded as a circuit, from which come the count of each variable and uniform draws. Bucket
// elimination gives both by going through its buckets backwards.
//
// The loser of a race is stopped but not awaited. So a formula must not be changed once it has been given to a count,
// and [Options.Progress] may be called a little after the return.
package count

import (
	"context"
	"errors"
	"math/big"

	"spinal/sat"
)

// ErrMemory says that a count needs more than [Options.Memory].
var ErrMemory = errors.New("the count needs more memory than the limit")

// Options are the settings of a count. The zero value is ready to use.
type Options struct {
	// Memory is about how many bytes the search may use, by default 1 GiB.
	Memory int64
	// Progress, if set, is told from time to time roughly what share of the search is done.
	// It is called from another goroutine.
	Progress func(done float64)
	// Hidden lists variables whose values do not matter: solutions that differ only in them count as one.
	Hidden []sat.Var
	// Cardinalities may point out clauses that bound a sum. No two have the same clause.
	Cardinalities []Cardinality
	// Whole, if set, has at least as many solutions. It serves only for bounds, and only before a deadline.
	Whole *Whole
}

// A Whole is a formula from which another has been narrowed, with the options that describe it.
type Whole struct {
	Clauses       *sat.CNF
	Hidden        []sat.Var
	Cardinalities []Cardinality
}

const defaultMemory = 1 << 30

// Solutions returns the number of assignments to the variables of cnf that satisfy it. The error is
// the cause of ctx, or [ErrMemory].
func Solutions(ctx context.Context, cnf *sat.CNF, options Options) (*big.Int, error) {
	r, err := solve(ctx, cnf, options, forTotal)
	if err != nil {
		return nil, err
	}
	return r.count, nil
}

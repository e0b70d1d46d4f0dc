// Package count counts the solutions of a formula exactly.
//
// It simplifies the formula, and then searches with component splitting and caching, branching along
// a tree decomposition. No one recipe suits all feature models, so two race: a search that starts
// at once, and one that first spends time on making the formula smaller.
package count

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"sync"
	"time"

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
}

const (
	defaultMemory = 1 << 30
	// headStart lets the quick search finish small formulas before a second core is woken.
	headStart = 2 * time.Millisecond
	// quickSteps is where the quick search is given up, about a second's work.
	quickSteps = 50_000_000
	// earlyGroup is the size from which groups are taken out before anything else is done. They
	// are most of the clauses of some models, but hide their members from elimination.
	earlyGroup = 12
	// shrinkRounds is how often vivification and elimination take turns.
	shrinkRounds = 2
)

// Solutions returns the number of assignments to the variables of cnf that satisfy it. The error is
// the cause of ctx, or [ErrMemory].
func Solutions(ctx context.Context, cnf *sat.CNF, options Options) (*big.Int, error) {
	f := withGroups(formula{vars: cnf.Vars, clauses: cnf, groups: &sat.CNF{}}, earlyGroup)
	f = simplify(f, unchanged(f.vars))

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	limits := limits{bytes: int(min(cmp.Or(options.Memory, defaultMemory)/2, math.MaxInt32)), steps: math.MaxInt}
	shrunk := sync.OnceValue(func() formula { return shrink(ctx, f) })
	quick := func() (*big.Int, error) {
		first, grouped := limits, withGroups(f, minGroup)
		first.steps = quickSteps
		n, err := run(ctx, grouped, treeBias(ctx, grouped), first, nil)
		if err == nil || ctx.Err() != nil {
			return n, err
		}
		// Where the decomposition is wide, it is a worse guide than the occurrences alone.
		return run(ctx, shrunk(), make([]int32, shrunk().vars), limits, nil)
	}
	thorough := func() (*big.Int, error) {
		select {
		case <-time.After(headStart):
			return run(ctx, shrunk(), treeBias(ctx, shrunk()), limits, options.Progress)
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
	return race(quick, thorough)
}

// race returns the first count that is found, or else the last error. It does not wait for the rest.
func race(searches ...func() (*big.Int, error)) (*big.Int, error) {
	type result struct {
		count *big.Int
		err   error
	}
	results := make(chan result, len(searches))
	for _, search := range searches {
		go func() {
			count, err := search()
			results <- result{count, err}
		}()
	}
	var r result
	for range searches {
		if r = <-results; r.err == nil {
			break
		}
	}
	return r.count, r.err
}

// shrink returns a smaller formula with the same count. If ctx ends, it does less.
func shrink(ctx context.Context, f formula) formula {
	plain := f.clauses.Clone()
	for group := range f.groups.Clauses() {
		exclusions(group, plain.Add)
	}
	backbone, err := sat.Backbone(ctx, plain, f.vars)
	if errors.Is(err, sat.ErrNoSolution) {
		return contradiction()
	}
	known := unchanged(f.vars)
	for _, l := range backbone {
		known.fix(l)
	}
	f = simplify(f, known)
	for round := 0; round < shrinkRounds && ctx.Err() == nil; round++ {
		f = simplify(vivify(ctx, f), unchanged(f.vars))
		f = simplify(eliminate(ctx, f))
	}
	return withBlocks(withGroups(f, minGroup))
}

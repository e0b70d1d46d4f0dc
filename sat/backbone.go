package sat

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
)

// The backbone is found by trying to refute each literal of one solution (Janota, Lynce and
// Marques-Silva, 2015). Every solution on the way refutes all the literals that it flips.

// ErrNoSolution is returned by the analyses that need a formula with a solution.
var ErrNoSolution = errors.New("the formula has no solution")

const (
	// varsPerWorker is the least work that pays for loading another solver.
	varsPerWorker = 2000
	// maxWorkers bounds the memory that the copies of the clauses take.
	maxWorkers = 4
	// batch is how many neighbouring variables a worker takes at a time; their solutions are alike.
	batch = 256
)

// Backbone returns the literals over the first n variables that every solution of f has, in the
// order of their variables. Large formulas are worked on by several cores.
func Backbone(ctx context.Context, f *CNF, n int) ([]Lit, error) {
	b := backbone{possible: make([]atomic.Bool, 2*n)}
	errs := make([]error, min(runtime.GOMAXPROCS(0), maxWorkers, 1+n/varsPerWorker))
	var workers sync.WaitGroup
	for i := 1; i < len(errs); i++ {
		workers.Go(func() { errs[i] = b.work(ctx, NewSolver(f)) })
	}
	errs[0] = b.work(ctx, NewSolver(f))
	workers.Wait()
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	var fixed []Lit
	for l := range Lit(2 * n) {
		if !b.possible[l.Not()].Load() {
			fixed = append(fixed, l)
		}
	}
	return fixed, nil
}

type backbone struct {
	possible []atomic.Bool // by literal: some solution has it
	taken    atomic.Int32  // the literals below this have a worker
}

func (b *backbone) work(ctx context.Context, s Solver) error {
	if err := solveAny(ctx, s); err != nil {
		return err
	}
	end := Lit(len(b.possible))
	for l := range end {
		if s.Value(l) {
			b.possible[l].Store(true)
		}
	}
	for {
		to := Lit(b.taken.Add(2 * batch))
		for l := to - 2*batch; l < min(to, end); l++ {
			if err := b.try(ctx, s, l); err != nil {
				return err
			}
		}
		if to >= end {
			return nil
		}
	}
}

// try looks for a solution that has l, unless one is known.
func (b *backbone) try(ctx context.Context, s Solver, l Lit) error {
	if b.possible[l].Load() {
		return nil
	}
	found, err := s.Solve(ctx, l)
	if err != nil {
		return err
	}
	if !found {
		s.Add(l.Not())
		return nil
	}
	for _, flipped := range s.Flipped() {
		if int(flipped) < len(b.possible) && !b.possible[flipped].Load() {
			b.possible[flipped].Store(true)
		}
	}
	return nil
}

func solveAny(ctx context.Context, s Solver) error {
	found, err := s.Solve(ctx)
	if err == nil && !found {
		return ErrNoSolution
	}
	return err
}

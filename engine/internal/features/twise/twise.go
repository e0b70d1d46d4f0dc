// Package twise finds few solutions of a formula that together have every interaction: every choice of values
// for t variables that some solution has.
//
// The formula loses its constant and equal variables (reduce.go), and its sums become budgets (budget.go). Greedy
// packing makes a first sample and finds out which interactions there are (pack.go), as bits in a table (table.go).
// Those that others imply are dropped (implied.go). Then local search removes rows (search.go) while a clique of
// interactions that exclude each other proves a lower bound (bound.go, restart.go), helped by counting (antichain.go)
// and by the solver (exact.go, halves.go), until the two meet or time is up (shrink.go). The search tells those which
// interactions are hard (hard.go). Each clique is checked, and last the sample (verify.go).
package twise

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"
	"time"

	"spinal/engine/internal/halt"
	"spinal/internal/count"
	"spinal/sat"
)

// MaxStrength is the most variables that an interaction can have.
const MaxStrength = 3

// A Problem says what to cover.
type Problem struct {
	// Formula must have a solution.
	Formula *sat.CNF
	// Sums may point out the clauses that bound a sum. None of their own variables is shown.
	Sums []count.Cardinality
	// Shown lists the different variables whose interactions count.
	Shown []sat.Var
	// Strength is the number of variables in an interaction, at most MaxStrength and the number shown.
	Strength int
	// Kept holds solutions that the sample starts with.
	Kept [][]bool
	Seed uint64
	// SearchTime limits the shrinking of a complete sample.
	SearchTime time.Duration
	// Memory is how many bytes the large structures may take.
	Memory int64

	// patience, if a test sets it, is the effort without a gain at which the shrinking stops.
	patience float64
}

// A Sample is a list of solutions.
type Sample struct {
	// Covered is the number of interactions that the solutions have, and CoveredByKept that for the kept ones.
	Covered, CoveredByKept *big.Int
	// AtMost bounds the number of all interactions. For a complete sample it is Covered.
	AtMost *big.Int
	// LowerBound is a size that no complete sample with the kept solutions is below.
	LowerBound int

	reduction *reduction
	rows      []row
}

// Len returns the number of solutions.
func (s *Sample) Len() int { return len(s.rows) }

// Value returns the value of a variable in the n'th solution.
func (s *Sample) Value(n int, v sat.Var) bool { return s.reduction.value(s.rows[n], v) }

// Empty returns the sample without solutions, which takes no work.
func Empty(problem Problem) *Sample {
	conceivable := new(big.Int).Binomial(int64(len(problem.Shown)), int64(problem.Strength))
	conceivable.Lsh(conceivable, uint(problem.Strength))
	return &Sample{Covered: new(big.Int), CoveredByKept: new(big.Int), AtMost: conceivable, LowerBound: 1}
}

// Cover returns a complete sample. If ctx ends before there is one, it returns the cause, with the solutions
// so far unless there are none. If ctx ends later, that only ends the shrinking. If the pairs of all shown
// variables do not fit in the memory, it returns a [*SizeError] with a sample for as many as do, if any.
func Cover(ctx context.Context, problem Problem) (_ *Sample, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "simplifying", 0)
	r := reduce(ctx, problem.Formula, problem.Shown, problem.Sums...)
	c := &covering{
		Problem:   problem,
		reduction: r,
		strength:  max(1, min(problem.Strength, r.shown)),
		variables: r.shown,
		random:    rand.New(rand.NewPCG(problem.Seed, 0)),
	}
	tooLarge := c.fit()
	if tooLarge != nil && (c.strength != 2 || c.variables < 2) {
		return nil, tooLarge
	}
	sample, err := c.cover(ctx, tooLarge)
	if sample != nil {
		halt.Check(r.checkValid(problem.Formula, sample.rows, problem.Sums...))
	}
	return sample, err
}

// A covering is the work on one problem.
type covering struct {
	Problem
	reduction *reduction
	strength  int // among the reduced variables, of which there may be too few
	variables int // how many of the shown ones are worked on: all, if they fit
	random    *rand.Rand
}

// cover is told of an error that is bound to leave the sample incomplete.
func (c *covering) cover(ctx context.Context, incomplete error) (*Sample, error) {
	r := c.reduction
	p := c.newPacker(ctx)
	for _, solution := range c.Kept {
		halt.Poll(ctx)
		p.addRow(r.rowOf(solution))
	}
	sample := &Sample{reduction: r, CoveredByKept: c.countCovered(p)}
	err := halt.Try(func() {
		p.pack(ctx, func(done float64) { halt.Progress(ctx, "covering interactions", done) })
		if len(p.rows) == 0 { // no shown variable varies
			halt.Must(p.solver.Solve(ctx))
			p.addRow(p.solution(p.solver))
		}
	})
	if len(p.rows) == 0 {
		return nil, err
	}
	sample.rows = p.rows
	sample.Covered = c.countCovered(p)
	sample.LowerBound = max(len(c.Kept), 1)
	if err := cmp.Or(incomplete, err); err != nil {
		sample.AtMost = c.countAtMost(p)
		return sample, err
	}
	sample.AtMost = sample.Covered
	c.finish(ctx, sample, p)
	return sample, nil
}

// newPacker returns a packer for all the interactions. For triples it first finds the pairs.
func (c *covering) newPacker(ctx context.Context) *packer {
	var pairs *table
	if c.strength == MaxStrength {
		p := newPacker(ctx, c.reduction, 2, c.variables, nil, c.random)
		p.pack(ctx, func(done float64) { halt.Progress(ctx, "finding the pairs", done) })
		pairs = p.feasible(ctx)
	}
	return newPacker(ctx, c.reduction, c.strength, c.variables, pairs, c.random)
}

// countCovered returns how many interactions of features the rows of a packer have.
func (c *covering) countCovered(p *packer) *big.Int {
	var weight int64
	if c.variables < p.shown {
		weight = p.weightOfPairs(p.rows)
	} else if c.strength == c.Strength {
		weight = p.covered()
	}
	return p.count(c.Strength, p.rows, weight)
}

// countAtMost bounds the number of all interactions of features by what a packer has refuted.
func (c *covering) countAtMost(p *packer) *big.Int {
	var weight int64
	if c.variables < p.shown {
		weight = p.weightOfEveryPair()
	} else if c.strength == c.Strength {
		weight = p.unrefuted
	}
	return p.countAtMost(c.Strength, p.pairs, weight)
}

// finish shrinks a complete sample if there is time and room, and checks it.
func (c *covering) finish(ctx context.Context, sample *Sample, p *packer) {
	kept := len(c.Kept)
	if len(p.rows) > kept {
		sample.LowerBound = kept + 1
	}
	feasible := p.feasible(context.WithoutCancel(ctx))
	pairs := p.pairs
	if c.strength == 2 {
		pairs = feasible
	}
	if pairs != nil {
		sample.LowerBound = max(sample.LowerBound, groupBound(pairs))
	}
	var clique []interaction
	if len(p.rows) > sample.LowerBound && c.spareWhileShrinking(len(p.rows)-kept) >= 0 && c.SearchTime > 0 {
		s := c.shrink(ctx, p, feasible, pairs, sample.LowerBound)
		sample.rows = append(p.rows[:kept:kept], s.best...)
		sample.LowerBound = kept + s.bound()
		clique = s.bounder.best
	}
	halt.Check(checkBound(sample.LowerBound, clique, sample.rows))
	halt.Check(checkComplete(feasible, sample.rows))
}

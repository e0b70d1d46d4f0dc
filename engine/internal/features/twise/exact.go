package twise

import (
	"context"
	"math/rand/v2"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Where a sample is small, the solver can be asked outright whether as few rows as the lower bound will do.
// It gets a copy of the formula for each row, a member of the clique for each of the first rows, and only
// those interactions that its earlier answers lacked. A refutation raises the bound by one.

const (
	// maxExactSize is the most literals that the copies may have. Beyond it an answer is not to be expected.
	maxExactSize = 50_000
	// demandsPerAnswer is how many of the interactions that an answer lacks are demanded of the next.
	demandsPerAnswer = 30
	// effortPerPoll is about what the solver does between two looks at its context.
	effortPerPoll = 100_000
)

// An exactSearch decides whether a given number of rows can cover the required interactions.
type exactSearch struct {
	solver    sat.Solver
	required  *table
	rows      int
	variables int // of one copy
	random    *rand.Rand
}

func fitsExactSearch(f *sat.CNF, rows int) bool { return rows*(f.Size()+f.Vars) <= maxExactSize }

// newExactSearch requires that the clique has no more members than there are rows.
func newExactSearch(f *sat.CNF, required *table, rows int, clique []interaction, random *rand.Rand) *exactSearch {
	e := &exactSearch{
		solver:    sat.NewSolver(&sat.CNF{Vars: rows * f.Vars}),
		required:  required,
		rows:      rows,
		variables: f.Vars,
		random:    random,
	}
	var copied []sat.Lit
	for r := range rows {
		for clause := range f.Clauses() {
			copied = copied[:0]
			for _, l := range clause {
				copied = append(copied, e.inRow(r, l))
			}
			e.solver.Add(copied...)
		}
	}
	for r, member := range clique {
		for _, l := range member[:required.strength] {
			e.solver.Add(e.inRow(r, l))
		}
	}
	return e
}

func (e *exactSearch) inRow(r int, l sat.Lit) sat.Lit {
	return (l.Var() + sat.Var(r*e.variables)).Is(l.Positive())
}

// run goes on for about the given effort. It returns a sample of the size, or reports that there is none,
// or neither.
func (e *exactSearch) run(ctx context.Context, effort int) (sample []row, refuted bool) {
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	limited := &effortContext{inner, cancel, effort}
	for {
		found, err := e.solver.Solve(limited)
		if !found {
			return nil, err == nil
		}
		rows := e.solution()
		m := newMatrix(rows, e.required.variables)
		var lacking reservoir
		m.scarce(e.required, func() { halt.Poll(ctx) }, func(i interaction, owner int) {
			if owner == noRow {
				lacking.offer(i, demandsPerAnswer, e.random)
			}
		})
		if lacking.offered == 0 {
			return rows, false
		}
		limited.left -= m.effort
		for _, i := range lacking.kept {
			e.demand(i)
		}
	}
}

func (e *exactSearch) solution() (rows []row) {
	for r := range e.rows {
		values := newBitset(e.variables)
		for v := range e.variables {
			if e.solver.Value(e.inRow(r, sat.Var(v).Is(true))) {
				values.add(v)
			}
		}
		rows = append(rows, row(values))
	}
	return rows
}

// demand adds that some row has the interaction.
func (e *exactSearch) demand(i interaction) {
	somewhere := make([]sat.Lit, e.rows)
	for r := range somewhere {
		somewhere[r] = e.solver.NewVar().Is(true)
		for _, l := range i[:e.required.strength] {
			e.solver.Add(somewhere[r].Not(), e.inRow(r, l))
		}
	}
	e.solver.Add(somewhere...)
}

// An effortContext ends after the solver has looked at it a number of times, which unlike a deadline is at
// the same point on every run.
type effortContext struct {
	context.Context
	cancel context.CancelFunc
	left   int
}

func (c *effortContext) Err() error {
	c.left -= effortPerPoll
	if c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

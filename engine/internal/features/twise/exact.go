package twise

import (
	"context"
	"math/bits"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// The solver can be asked outright whether as few rows as the lower bound will do. It gets a copy of the formula for
// each row, a member of the clique for each of the first rows, and only those interactions that its earlier answers
// lacked. A refutation raises the bound by one. Sammy does the like (Fekete, Keldenich, Krupke and Perk, ALENEX 2026).
//
// A few hundred interactions are usually enough for a refutation, if they are the right ones. First come those that
// the local search finds hard, and then those that fit with the fewest members, as in colouring by DSatur.

const (
	// maxExactSize is the most literals that the copies may have. Beyond it an answer is not to be expected.
	maxExactSize = 1 << 20
	// demandsPerAnswer is how many of the interactions that an answer lacks are demanded of the next.
	demandsPerAnswer = 10
	// effortPerCopied is what it takes to give the solver a literal or a variable.
	effortPerCopied = 8
	// effortPerPoll is about what the solver does until it first looks at its context. Each further look in one query
	// counts for so much more than the last, since conflicts take the place of decisions and learnt clauses pile up.
	effortPerPoll = 50_000
)

// A part is the required interactions that imply a literal, or all of them if that is none.
type part struct {
	literal sat.Lit
	members []interaction // a clique among them
	bound   int           // the rows that they are known to need, which are no fewer than the members
}

// An exactSearch decides whether a given number of rows can cover a part.
type exactSearch struct {
	*bounder
	solver    sat.Solver
	wanted    *table // the interactions of the part
	rows      int
	variables int // of one copy
	spent     int // the effort of all runs

	members []interaction // of the first rows; the other rows are free
	against []bitset      // by shown literal: the members that make it false
	differs []sat.Lit     // by free row but the last: true only if a demand so far tells it from the next
}

// fitsExactSearch reports whether the copies are few enough, for the solver and for the spare bytes.
func fitsExactSearch(f *sat.CNF, rows int, spare int64) bool {
	return rows*(f.Size()+f.Vars) <= maxExactSize && int64(rows)*formulaBytes(f) <= spare
}

// newExactSearch asks whether the bound of a part can be met.
func (b *bounder) newExactSearch(ctx context.Context, f *sat.CNF, p part) *exactSearch {
	rows := p.bound
	e := &exactSearch{
		bounder:   b,
		solver:    sat.NewSolver(&sat.CNF{Vars: rows * f.Vars}),
		wanted:    b.required,
		rows:      rows,
		variables: f.Vars,
		members:   p.members,
		against:   b.refuting(p.members),
	}
	if p.literal != none {
		e.wanted = b.implying(ctx, p.literal)
	}
	for r := range rows {
		if p.literal != none {
			b.assume(p.literal)
		}
		if r < len(e.members) {
			b.assume(e.members[r].literals()...)
		}
		for _, l := range b.trail { // these come first, so that the solver drops the clauses that they satisfy
			e.solver.Add(e.inRow(r, l))
		}
		b.undo(0)
	}
	b.effort += effortPerCopied * rows * (f.Size() + f.Vars)
	var copied []sat.Lit
	for r := range rows {
		halt.Poll(ctx)
		for clause := range f.Clauses() {
			copied = copied[:0]
			for _, l := range clause {
				copied = append(copied, e.inRow(r, l))
			}
			e.solver.Add(copied...)
		}
	}
	never := e.newLiteral()
	e.solver.Add(never.Not())
	e.differs = slices.Repeat([]sat.Lit{never}, max(0, rows-len(e.members)-1))
	return e
}

func (e *exactSearch) newLiteral() sat.Lit { return e.solver.NewVar().Is(true) }

func (e *exactSearch) inRow(r int, l sat.Lit) sat.Lit {
	return (l.Var() + sat.Var(r*e.variables)).Is(l.Positive())
}

// run goes on for about the given effort. It returns a sample of the size, or reports that there is none,
// or neither.
func (e *exactSearch) run(ctx context.Context, effort int) (sample []row, refuted bool) {
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	limited := &effortContext{Context: inner, cancel: cancel, left: effort}
	defer func() {
		e.spent += effort - limited.left
		e.effort += effort - limited.left
	}()
	for {
		limited.polls = 0
		found, err := e.solver.Solve(limited)
		if !found {
			return nil, err == nil
		}
		m := newMatrix(e.solution(), e.required.variables)
		lacking := e.lacking(ctx, m)
		if len(lacking) == 0 {
			return m.rows, false
		}
		limited.left -= m.effort + e.rows*e.variables
		for _, i := range lacking {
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

// lacking returns the next interactions to demand, or none if the rows are a complete sample.
func (e *exactSearch) lacking(ctx context.Context, m *matrix) (lacking []interaction) {
	for _, i := range e.hard {
		if !e.wanted.has(i) {
			continue
		}
		if m.focus(i.without(0), noRow); m.owner(i[0]) == noRow {
			lacking = append(lacking, i)
		}
		if len(lacking) == demandsPerAnswer {
			return lacking
		}
	}
	byFitting := make([]reservoir, len(e.members)+1)
	m.scarce(e.wanted, func() { halt.Poll(ctx) }, func(i interaction, owner int) {
		if owner == noRow && !slices.Contains(lacking, i) {
			byFitting[e.fitting(i)].offer(i, demandsPerAnswer, e.random)
		}
	})
	for _, r := range byFitting {
		lacking = append(lacking, r.kept...)
	}
	return lacking[:min(demandsPerAnswer, len(lacking))]
}

// fitting counts the members that make no literal of an interaction false.
func (e *exactSearch) fitting(i interaction) int {
	fitting := len(e.members)
	for w := range e.against[0] {
		var against uint64
		for _, l := range i[:e.required.strength] {
			against |= e.against[l][w]
		}
		fitting -= bits.OnesCount64(against)
	}
	return fitting
}

// demand adds that some row has the interaction.
func (e *exactSearch) demand(i interaction) {
	literals := i[:e.required.strength]
	var fixed, free []sat.Lit
	e.assume(literals...)
	mark := len(e.trail)
	for r, member := range e.members {
		if e.assume(member[:e.required.strength]...) {
			e.undo(mark)
			fixed = append(fixed, e.rowHas(r, literals))
		}
	}
	e.undo(0)
	for r := len(e.members); r < e.rows; r++ {
		free = append(free, e.rowHas(r, literals))
	}
	e.solver.Add(append(fixed, free...)...)
	e.keepSorted(free)
}

// rowHas returns a new literal that is true just if row r has all the given ones.
func (e *exactSearch) rowHas(r int, literals []sat.Lit) sat.Lit {
	has := e.newLiteral()
	converse := []sat.Lit{has}
	for _, l := range literals {
		e.solver.Add(has.Not(), e.inRow(r, l))
		converse = append(converse, e.inRow(r, l.Not()))
	}
	e.solver.Add(converse...)
	return has
}

// keepSorted is told which free rows have the latest demand. Those rows can change places, and the solver would refute
// each order anew. So they are kept sorted like words, with a letter for each demand: where two neighbours first
// differ, it is the earlier one that has the interaction.
func (e *exactSearch) keepSorted(has []sat.Lit) {
	for r, before := range e.differs {
		e.solver.Add(before, has[r], has[r+1].Not())
		e.differs[r] = e.newLiteral()
		e.solver.Add(e.differs[r].Not(), before, has[r])
		e.solver.Add(e.differs[r].Not(), before, has[r+1].Not())
	}
}

// An effortContext ends after the solver has looked at it a number of times, which unlike a deadline is at
// the same point on every run.
type effortContext struct {
	context.Context
	cancel context.CancelFunc
	left   int
	polls  int // in the present query
}

func (c *effortContext) Err() error {
	c.polls++
	c.left -= c.polls * effortPerPoll
	if c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

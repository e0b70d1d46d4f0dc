package twise

import (
	"errors"
	"fmt"
	"slices"

	"spinal/internal/count"
	"spinal/sat"
)

// ErrWrong says that a sample has failed its own check.
var ErrWrong = errors.New("the sample is wrong")

// checkValid tries the rows on the original sums, and on the other clauses 64 at a time.
func (r *reduction) checkValid(f *sat.CNF, rows []row, sums ...count.Cardinality) error {
	for _, sum := range sums {
		if slices.ContainsFunc(rows, func(values row) bool { return !r.keeps(sum, values) }) {
			return fmt.Errorf("%w: a product breaks the bound on a sum", ErrWrong)
		}
	}
	if len(sums) > 0 {
		f = count.WithoutClausesOf(f, sums)
	}
	for m := range batches(rows, r.formula.Vars) {
		for clause := range f.Clauses() {
			if !r.holdsInAll(clause, m) {
				return fmt.Errorf("%w: a product breaks a clause", ErrWrong)
			}
		}
	}
	return nil
}

func (r *reduction) keeps(sum count.Cardinality, values row) bool {
	total := 0
	for n, l := range sum.Literals {
		if r.value(values, l.Var()) == l.Positive() {
			total += sum.Weights[n]
		}
	}
	return sum.Least <= total && total <= sum.Most
}

func (r *reduction) holdsInAll(clause []sat.Lit, m *matrix) bool {
	for w, unsatisfied := range m.present {
		for _, l := range clause {
			if image := r.image[l.Var()]; image >= 0 {
				unsatisfied &^= m.columns[image.Is(l.Positive())][w]
			} else if (image == alwaysTrue) == l.Positive() {
				return true
			}
		}
		if unsatisfied != 0 {
			return false
		}
	}
	return true
}

// checkComplete looks for every interaction of a table in the rows, and uses the table up. It looks for each
// among the rows that have its rarest literal, where it is soon found.
func checkComplete(t *table, rows []row) error {
	t.keepOnce(rarestFirst(rows, t.variables))
	for m := range batches(rows, t.variables) {
		for s := range t.stems() {
			m.removeCovered(s, t.line(s))
		}
	}
	if population(t.words) > 0 {
		return fmt.Errorf("%w: it lacks an interaction", ErrWrong)
	}
	return nil
}

// rarestFirst orders the literals of the variables below the given number by how many rows have them.
func rarestFirst(rows []row, variables int) []sat.Lit {
	frequency := make([]int, 2*variables)
	for m := range batches(rows, variables) {
		for l, column := range m.columns {
			frequency[l] += population(column)
		}
	}
	every := everyLiteral(variables)
	return slices.SortedFunc(every.within(every), func(a, b sat.Lit) int { return frequency[a] - frequency[b] })
}

// removeCovered removes from a set the literals that some row has together with the stem.
func (m *matrix) removeCovered(s stem, missing literalSet) {
	if missing.isEmpty() {
		return
	}
	m.focus(s, noRow)
	for r := range m.having.all() {
		if !missing.removeRow(m.rows[r]) {
			return
		}
	}
}

// checkBound makes sure that the rows are not below a lower bound, and that none has two members of its clique.
func checkBound(bound int, clique []interaction, rows []row) error {
	if len(rows) < bound {
		return fmt.Errorf("%w: it is smaller than its lower bound", ErrWrong)
	}
	for _, r := range rows {
		members := 0
		for n := range clique {
			if r.covers(&clique[n]) {
				members++
			}
		}
		if members > 1 {
			return fmt.Errorf("%w: a product has two interactions that were to exclude each other", ErrWrong)
		}
	}
	return nil
}

// checkClique proves again, without the graph that it was found in, that a clique consists of required interactions of
// which no solution has two. Every clique passes this before a bound rests on it.
func (b *bounder) checkClique(clique []interaction) error {
	strength := b.required.strength
	refuting := b.refuting(clique)
	excluded := newBitset(len(clique))
	for n, member := range clique {
		if !b.required.has(member) {
			return fmt.Errorf("%w: its bound counts an interaction that is not required", ErrWrong)
		}
		clear(excluded)
		for _, l := range member[:strength] {
			for w, word := range refuting[l] {
				excluded[w] |= word
			}
		}
		isRefuted := func(l sat.Lit) bool { return refuting[l].has(n) }
		fits := false
		for m, other := range clique[:n] {
			if excluded.has(m) || slices.ContainsFunc(other[:strength], isRefuted) {
				continue
			}
			b.assume(member[:strength]...) // this takes time only once
			fits = fits || b.assume(other[:strength]...)
		}
		b.undo(0)
		if fits {
			return fmt.Errorf("%w: two interactions of its bound may not exclude each other", ErrWrong)
		}
	}
	return nil
}

package twise

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/sat"
)

// The local search removes a row, and then changes the others until they cover everything again. A step
// picks an uncovered interaction and writes it into the row where that loses least, with whatever else has
// to change for the row to stay a solution. Interactions that stay uncovered gain weight, which leads out
// of local minima and teaches the search which of them are hard.

// A search shrinks a sample. Between steps every row is a solution, uncovered lists just the required
// interactions that no row has, and loss is exact.
type search struct {
	*matrix
	repairer
	required *table
	random   *rand.Rand

	// loss holds, by shown variable and then by row, the weight of the interactions with that variable
	// which only that row covers.
	loss      []int32
	records   map[uint64]record // by key; an interaction without one has a weight of 1
	uncovered []weighted
	steps     int
	changed   []int // by row: the step at which it was last changed

	// These are used during a step.
	estimates []int64   // by row
	certain   int64     // the gain that all rows have, which their estimates leave out
	best      []sat.Lit // the flips of the best move
}

type record struct {
	weight int32 // out of date while the interaction is uncovered
	place  int32 // in uncovered, while it is there
}

type weighted struct {
	interaction
	weight int32
}

// newSearch copies the rows.
func newSearch(ctx context.Context, clauses *repairClauses, required *table, rows []row, random *rand.Rand) *search {
	s := &search{
		matrix:    newMatrix(cloneRows(rows), required.variables),
		repairer:  repairer{propagator: newPropagator(clauses.formula).keepTo(clauses.budgets), repairClauses: clauses},
		required:  required,
		random:    random,
		loss:      make([]int32, required.variables*len(rows)),
		records:   map[uint64]record{},
		changed:   make([]int, len(rows)),
		estimates: make([]int64, len(rows)),
	}
	s.scarce(required, func() { halt.Poll(ctx) }, func(i interaction, owner int) {
		if owner == noRow {
			s.uncover(i)
		} else {
			s.addLoss(i, owner, 1)
		}
	})
	return s
}

// cloneRows copies the rows that are not nil, side by side.
func cloneRows(rows []row) []row {
	words := slices.Concat(rows...)
	var clones []row
	for _, r := range rows {
		if r != nil {
			clones = append(clones, words[:len(r):len(r)])
			words = words[len(r):]
		}
	}
	return clones
}

func (s *search) spent() int { return s.effort + s.propagator.effort }

func (s *search) size() int { return population(s.present) }

// run searches until it has spent the effort, ctx has ended, or it has a complete sample of no more than
// the target size, which is at least 1. It returns the smallest complete sample that it met, or nil.
func (s *search) run(ctx context.Context, effort, target int) (smallest []row) {
	for end := s.spent() + effort; ; {
		if len(s.uncovered) == 0 {
			s.removeRedundant()
			smallest = cloneRows(s.rows)
			if len(smallest) <= target {
				return smallest
			}
			s.removeRow(s.cheapestRow())
		}
		if s.spent() >= end || ctx.Err() != nil {
			return smallest
		}
		s.step(ctx)
	}
}

// rowLosses returns for each row a multiple of the weight that only it covers.
func (s *search) rowLosses() []int64 {
	clear(s.estimates)
	for losses := range slices.Chunk(s.loss, len(s.rows)) {
		for r, loss := range losses {
			s.estimates[r] += int64(loss)
		}
	}
	s.effort += len(s.loss) / 4
	return s.estimates
}

// removeRedundant removes rows until each covers something by itself.
func (s *search) removeRedundant() {
	for r, loss := range s.rowLosses() {
		needed := loss > 0 || s.rows[r] == nil
		for v := 0; v < s.required.variables && !needed; v++ {
			needed = s.loss[v*len(s.rows)+r] > 0
		}
		if !needed {
			s.removeRow(r)
		}
	}
}

func (s *search) cheapestRow() int {
	s.rowLosses()
	return s.leastEstimate()
}

// leastEstimate returns the row with the least estimate, and of several the one that changed longest ago.
func (s *search) leastEstimate() int {
	best := noRow
	least := int64(math.MaxInt64)
	for r, estimate := range s.estimates {
		if estimate > least || s.rows[r] == nil {
			continue
		}
		if estimate < least || best == noRow || s.changed[r] < s.changed[best] {
			best = r
			least = estimate
		}
	}
	s.effort += len(s.estimates) / 2
	return best
}

func (s *search) removeRow(r int) {
	for v := range s.required.variables {
		l := s.rows[r].literal(v)
		s.scarceWith(s.required, r, l, func(i interaction, other int) {
			if i[0] == l {
				s.leave(i, r, other)
			}
		})
	}
	for _, column := range s.columns {
		column.remove(r)
	}
	s.present.remove(r)
	s.rows[r] = nil
}

// flip makes l true in a row where it is false.
func (s *search) flip(r int, l sat.Lit) {
	if int(l.Var()) >= s.required.variables {
		bitset(s.rows[r]).flip(int(l.Var()))
		return
	}
	s.scarceWith(s.required, r, l.Not(), func(i interaction, other int) { s.leave(i, r, other) })
	bitset(s.rows[r]).flip(int(l.Var()))
	s.columns[l].add(r)
	s.columns[l.Not()].remove(r)
	s.scarceWith(s.required, r, l, func(i interaction, other int) { s.enter(i, r, other) })
}

// leave notes that row r stops covering an interaction, which only the other row covers, if any does.
func (s *search) leave(i interaction, r, other int) {
	if other == noRow {
		s.addLoss(i, r, -s.uncover(i))
	} else {
		s.addLoss(i, other, s.weight(i))
	}
}

// enter is the reverse of leave.
func (s *search) enter(i interaction, r, other int) {
	if other == noRow {
		s.addLoss(i, r, s.cover(i))
	} else {
		s.addLoss(i, other, -s.weight(i))
	}
}

func (s *search) weight(i interaction) int32 { return max(1, s.records[i.key()].weight) }

func (s *search) addLoss(i interaction, r int, weight int32) {
	const effortPerUpdate = 12
	s.effort += effortPerUpdate
	for _, l := range i[:s.required.strength] {
		s.loss[int(l.Var())*len(s.rows)+r] += weight
	}
}

func (s *search) uncover(i interaction) (weight int32) {
	weight = s.weight(i)
	s.records[i.key()] = record{place: int32(len(s.uncovered))}
	s.uncovered = append(s.uncovered, weighted{i, weight})
	return weight
}

func (s *search) cover(i interaction) (weight int32) {
	place := s.records[i.key()].place
	weight = s.uncovered[place].weight
	last := s.uncovered[len(s.uncovered)-1]
	s.uncovered[place] = last
	s.uncovered = s.uncovered[:len(s.uncovered)-1]
	s.records[last.key()] = record{place: place}
	if weight == 1 {
		delete(s.records, i.key())
	} else {
		s.records[i.key()] = record{weight: weight}
	}
	return weight
}

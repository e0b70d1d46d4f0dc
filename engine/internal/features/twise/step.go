package twise

import (
	"context"
	"math"
	"math/bits"

	"spinal/sat"
)

const (
	// rowsTried is how many rows a step may repair to find the best.
	rowsTried = 20
	// tabuSteps is for how many steps a row stays as it has been changed.
	tabuSteps = 2
	// windowSize is how many uncovered interactions count towards the gain of a move.
	windowSize = 256
	// costPerWeight is for how much of the cost of a refused move its interaction gains a weight of one.
	costPerWeight = 2
	// maxWeight keeps a loss from overflowing. If one did, that would only mislead the search.
	maxWeight = 1 << 20

	// forbidden is the estimate of a row that is not to be tried.
	forbidden = math.MaxInt64
)

// step raises the weight of an uncovered interaction, and covers it unless that loses more than it gains.
func (s *search) step(ctx context.Context) {
	s.steps++
	place := s.random.IntN(len(s.uncovered))
	target := s.uncovered[place].interaction
	start := max(0, min(place, len(s.uncovered)-windowSize))
	window := s.uncovered[start:min(start+windowSize, len(s.uncovered))]
	literals := target[:s.required.strength]

	s.assume(literals...)
	s.estimate(window)
	r, cost := s.bestMove(window)
	s.undo(0)
	if r == noRow {
		r = s.anyRow()
		if !s.solveNear(ctx, literals, r) {
			return
		}
		cost = s.costOf(r, s.flips, window)
		s.best = append(s.best[:0], s.flips...)
	}
	u := &s.uncovered[place]
	u.weight = int32(min(maxWeight, int64(u.weight)+1+max(0, cost)/costPerWeight))
	if cost > 0 {
		return
	}
	for _, l := range s.best {
		s.flip(r, l)
	}
	s.changed[r] = s.steps
}

func (s *search) anyRow() int {
	for {
		if r := s.random.IntN(len(s.rows)); s.rows[r] != nil {
			return r
		}
	}
}

// estimate works out for every row what taking on the trail would lose, less what it would gain, leaving
// aside the repair of longer clauses.
func (s *search) estimate(window []weighted) {
	clear(s.estimates)
	for _, l := range s.trail {
		if int(l.Var()) >= s.required.variables {
			continue
		}
		losses := s.loss[int(l.Var())*len(s.rows):]
		for w, word := range s.columns[l.Not()] {
			s.effort += 1 + bits.OnesCount64(word)/2
			for ; word != 0; word &= word - 1 {
				r := w*wordBits + bits.TrailingZeros64(word)
				s.estimates[r] += int64(losses[r])
			}
		}
	}
	s.certain = 0
	for n := range window {
		s.estimateGain(&window[n])
	}
	s.effort += 2 * len(window)
	for r, changed := range s.changed {
		if changed > 0 && s.steps-changed <= tabuSteps {
			s.estimates[r] = forbidden
		}
	}
}

func (s *search) estimateGain(u *weighted) {
	var rest stem
	lacking := 0
	for n, l := range u.interaction[:s.required.strength] {
		switch s.value[l] {
		case isFalse:
			return
		case unassigned:
			if lacking == n && n == s.required.strength-1 {
				return // the trail has nothing of it
			}
			rest[lacking] = l
			lacking++
		case isTrue:
		}
	}
	if lacking == 0 {
		s.certain += int64(u.weight)
		return
	}
	second := s.columns[rest[lacking-1]]
	for w, word := range s.columns[rest[0]] {
		s.effort += 1 + bits.OnesCount64(word)/2
		for word &= second[w]; word != 0; word &= word - 1 {
			s.estimates[w*wordBits+bits.TrailingZeros64(word)] -= int64(u.weight)
		}
	}
}

// bestMove repairs the rows with the least estimates, and returns the one that costs least, with its flips
// in s.best. It returns noRow if none could be repaired.
func (s *search) bestMove(window []weighted) (best int, least int64) {
	best = noRow
	least = forbidden
	forced := len(s.trail)
	for range rowsTried {
		r := s.leastEstimate()
		if s.estimates[r] == forbidden || s.estimates[r]-s.certain >= least {
			break
		}
		s.estimates[r] = forbidden
		if s.repair(r) {
			if cost := s.costOf(r, s.flips, window); cost < least {
				best = r
				least = cost
				s.best = append(s.best[:0], s.flips...)
			}
		}
		s.undo(forced)
	}
	return best, least
}

// costOf returns the weight that some flips in a row would lose, less what they would gain in the window.
// An interaction that loses two literals counts twice. That favours small moves, and searches no worse.
func (s *search) costOf(r int, flips []sat.Lit, window []weighted) int64 {
	cost := s.lossOf(r, flips)
	values := s.rows[r]
	for _, l := range flips {
		bitset(values).flip(int(l.Var()))
	}
	for n := range window {
		u := &window[n]
		if values.covers(&u.interaction) {
			cost -= int64(u.weight)
		}
	}
	for _, l := range flips {
		bitset(values).flip(int(l.Var()))
	}
	s.effort += 2*len(window) + len(flips)
	return cost
}

// lossOf adds up the losses of the literals that row r lacks.
func (s *search) lossOf(r int, literals []sat.Lit) (sum int64) {
	for _, l := range literals {
		if int(l.Var()) < s.required.variables && !s.rows[r].has(l) {
			sum += int64(s.loss[int(l.Var())*len(s.rows)+r])
		}
	}
	return sum
}

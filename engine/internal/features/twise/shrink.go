package twise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"spinal/engine/internal/halt"
)

// Two workers shrink a sample in rounds, after each of which they share what they have. One always does local
// search. The other raises the lower bound, and does local search too in ever more of the rounds while the
// bound stays where it is. Rounds are measured in counted effort and not in time, so that a seed always
// leads through the same samples, and the clock only says where to stop.

const (
	// The effort of a round doubles from the first to the greatest, which takes about a tenth of a second.
	firstRoundEffort = 1 << 16
	maxRoundEffort   = 1 << 25
	// patience is the effort that may go by without a gain, for each required interaction and each second
	// of the search time. So a small problem does not take all the time when its bound cannot be met.
	patience = 20_000
	// failuresPerPause is after how many cliques without a better bound its pauses grow by a round.
	failuresPerPause = 4
	// exactShare is how many times the effort of a round the solver gets when the clique has not grown, for the
	// whole and again for halves.
	exactShare = 2
	workers    = 2
)

// A shrinking makes a complete sample smaller and its lower bound larger.
type shrinking struct {
	clauses  *repairClauses
	required *table
	kept     int   // the rows that come before best, and stay
	best     []row // covers the required interactions
	bounder  *bounder
	exact    *exactSearch // nil until it is needed
	splitter *splitter
	spare    int64            // the bytes that the solver of each of those two may take
	refuted  int              // the greatest number of rows that is known to be too few
	searches [workers]*search // nil until they are needed
	randoms  [workers]*rand.Rand

	effort      int // of a round
	boundEffort int // what the latest round on the bound came to
	failures    int // the cliques that were given up since the bound last rose
	pause       int // the rounds until the next on the bound
}

// shrink works on the rows of a packer that are not kept.
// Pairs is nil at strength 1, and bound is what is known for all the rows.
func (c *covering) shrink(ctx context.Context, p *packer, feasible, pairs *table, bound int) *shrinking {
	ctx, cancel := context.WithTimeout(ctx, c.SearchTime)
	defer cancel()
	required := newTable(c.strength, c.variables)
	s := &shrinking{required: required, kept: len(c.Kept), best: p.rows[len(c.Kept):], effort: firstRoundEffort}
	for n := range s.randoms {
		s.randoms[n] = rand.New(rand.NewPCG(c.Seed, uint64(n+1)))
	}
	s.bounder = &bounder{propagator: p.propagator, required: s.required, random: s.randoms[1]}
	s.spare = (c.spareWhileShrinking(len(s.best)) - tableBytes(c.strength, c.variables)) / 2 // a half has a table
	s.refuted = bound - s.kept - 1
	untilEnd(func() {
		dropImplied(ctx, s.required, feasible, pairs)
		p.close(ctx, s.required, p.rows[:len(c.Kept)])
		s.clauses = newRepairClauses(ctx, p.reduction)
		s.splitter = newSplitter(s.bounder, s.clauses.whole, s.kept)
		if c.strength > 1 {
			s.bounder.antichains = newAntichains(pairs)
			s.bounder.counted = s.bounder.antichains.alone()
		}
		interactions := float64(population(s.required.words) / c.strength)
		s.run(ctx, c.SearchTime, cmp.Or(c.patience, patience*interactions*max(1, c.SearchTime.Seconds())))
	})
	return s
}

// untilEnd runs f, which the end of ctx may abandon. That leaves the best so far, but a failed check is passed on.
func untilEnd(f func()) {
	if err := halt.Try(f); errors.Is(err, ErrWrong) {
		halt.Check(err)
	}
}

// bound returns a number of rows that best cannot go below.
func (s *shrinking) bound() int {
	return max(s.refuted+1, len(s.bounder.best), s.bounder.counted-s.kept)
}

func (s *shrinking) gap() int { return len(s.best) - s.bound() }

// run goes on until the gap is closed, ctx ends, or the allowed effort has gone by without a gain.
func (s *shrinking) run(ctx context.Context, limit time.Duration, allowed float64) {
	start := time.Now()
	fruitless := 0
	for s.gap() > 0 && float64(fruitless) < allowed && ctx.Err() == nil {
		stage := fmt.Sprintf("shrinking %d products (at least %d)", s.kept+len(s.best), s.kept+s.bound())
		halt.Progress(ctx, stage, float64(time.Since(start))/float64(limit))
		gap := s.gap()
		s.round(ctx)
		fruitless += s.effort
		if s.gap() < gap {
			fruitless = 0
		}
		s.effort = min(2*s.effort, maxRoundEffort)
	}
}

func (s *shrinking) round(ctx context.Context) {
	onBound := s.pause == 0
	effort := s.effort
	if onBound {
		effort = max(effort, s.boundEffort)
		if s.searches[0] != nil {
			s.bounder.hard = s.searches[0].hardest(maxHard)
		}
	}
	target := s.bound()
	var found [workers][]row
	var errs [workers]error
	var group sync.WaitGroup
	for n := range workers {
		group.Go(func() {
			errs[n] = halt.Try(func() {
				if n == 1 && onBound {
					found[n] = s.raiseBound(ctx)
				} else {
					found[n] = s.search(ctx, n).run(ctx, effort, target)
				}
			})
		})
	}
	group.Wait()
	if !onBound {
		s.pause--
	}
	for _, rows := range found {
		if rows != nil && len(rows) < len(s.best) {
			s.best = rows
		}
	}
	halt.Check(errors.Join(errs[:]...))
}

// raiseBound returns a sample if it comes upon one that meets the bound.
func (s *shrinking) raiseBound(ctx context.Context) (optimal []row) {
	bound := s.bound()
	restarts := s.bounder.restarts
	s.bounder.effort = 0
	s.bounder.improve(ctx, s.best, s.effort)
	if s.bound() == bound && s.gap() > 0 && fitsExactSearch(s.clauses.whole, bound, s.spare) {
		optimal = s.askSolver(ctx)
		if s.bound() == bound && optimal == nil && s.exact.spent > firstAllowance {
			s.refuted = s.splitter.run(ctx, s.best, bound, exactShare*s.effort) - 1
		}
	}
	s.boundEffort = s.bounder.effort
	s.failures += s.bounder.restarts - restarts
	if s.bound() > bound {
		s.failures = 0
	}
	s.pause = s.failures / failuresPerPause
	return optimal
}

// askSolver goes on with the question whether the bound can be met.
func (s *shrinking) askSolver(ctx context.Context) (optimal []row) {
	if s.exact == nil || s.exact.rows != s.bound() || len(s.exact.members) < len(s.bounder.best) {
		s.exact = nil // its memory is needed
		s.exact = s.bounder.newExactSearch(ctx, s.clauses.whole, part{none, s.bounder.best, s.bound()})
	}
	optimal, refuted := s.exact.run(ctx, exactShare*s.effort)
	if refuted {
		s.refuted = s.exact.rows
	}
	return optimal
}

// search returns a worker's search, which starts again from the best sample if it has fallen behind.
func (s *shrinking) search(ctx context.Context, n int) *search {
	if s.searches[n] == nil || s.searches[n].size() >= len(s.best) {
		s.searches[n] = nil // its memory is needed
		s.searches[n] = newSearch(ctx, s.clauses, s.required, s.best, s.randoms[n])
	}
	return s.searches[n]
}

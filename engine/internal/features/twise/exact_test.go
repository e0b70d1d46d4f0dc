package twise

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
)

// roughShrinking returns a shrinking of a small problem after a single round, with the fewest rows that it could have.
// Only a part of its clique is left, so that there is something to prove. It is nil if there is nothing to shrink.
func roughShrinking(t *rapid.T) (s *shrinking, optimum int) {
	ctx := context.Background()
	problem, solutions := randomProblem(t, 6)
	if problem.Strength == MaxStrength {
		problem.Shown = problem.Shown[:min(4, len(problem.Shown))]
	}
	problem.patience = 1
	r := reduce(ctx, problem.Formula, problem.Shown)
	if r.shown < problem.Strength {
		return nil, 0
	}
	c := &covering{problem, r, problem.Strength, r.shown, rand.New(rand.NewPCG(problem.Seed, 0))}
	p := c.newPacker(ctx)
	for _, solution := range c.Kept {
		p.addRow(r.rowOf(solution))
	}
	p.pack(ctx, func(float64) {})
	if len(p.rows) == len(c.Kept) {
		return nil, 0
	}
	feasible := p.feasible(ctx)
	pairs := p.pairs
	if c.strength == 2 {
		pairs = feasible
	}
	s = c.shrink(ctx, p, feasible, pairs, len(c.Kept)+1)
	b := s.bounder
	b.best = b.best[min(len(b.best), c.random.IntN(4)):]
	if s.searches[0] != nil {
		b.hard = s.searches[0].hardest(maxHard)
	}
	return s, fewestRows(problem, solutions) - len(c.Kept)
}

func TestTheSolverAgreesWithBruteForceOnEverySize(t *testing.T) {
	sorted := 0
	seeded.Check(t, func(t *rapid.T) {
		s, optimum := roughShrinking(t)
		if s == nil {
			return
		}
		b := s.bounder
		for rows := max(1, len(b.best), optimum-1); rows <= optimum; rows++ {
			e := b.newExactSearch(context.Background(), s.clauses.whole, part{none, b.best, rows})
			sample, refuted := e.run(context.Background(), 1<<40)
			require.Equal(t, rows < optimum, refuted)
			if !refuted {
				require.Len(t, sample, rows)
				require.NoError(t, checkComplete(s.required, sample))
			}
			sorted += len(e.differs)
		}
	})
	require.Greater(t, sorted, 20)
}

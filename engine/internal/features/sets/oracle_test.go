package sets

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/features/featuretest"
	"spinal/engine/internal/halt"
	"spinal/models"
)

func TestAnOracleThatHasNotSolvedTrustsNoSolution(t *testing.T) {
	m := featuretest.FlatModel(2)
	m.Constraints = []models.Constraint{{Formula: models.Or(models.Selected("F0"), models.Selected("F1"))}}
	s := New(t.Context(), m, []models.FeatureID{0, 1})
	neither := s.Not(s.Or(s.With(0), s.With(1)))
	require.False(t, s.NewOracle().Finds(neither))
	require.False(t, s.NewOracle().Finds(bdd.Empty))
	require.True(t, s.NewOracle().Finds(bdd.All))
}

// answers holds what a space says of one set.
type answers struct {
	possible, picksFromIt bool
	products              []featuretest.Selection // those that its formula holds for
}

func (s sample) answers(space *Space, guard *models.Formula) answers {
	set := space.Of(guard)
	a := answers{possible: space.Possible(set), products: s.satisfying(space.Describe(set).Formula)}
	if a.possible {
		picked := featuretest.SelectionOf(s.model, space.Pick(set).Selected)
		a.picksFromIt = picked.IsValid(s.model) && picked.Satisfies(s.model, guard)
	}
	return a
}

func TestASpaceIsStillRightAfterItWasAbandonedAtAnyPoll(t *testing.T) {
	const (
		samples = 4
		guards  = 8
	)
	replaced := 0
	for seed := range uint64(samples) {
		g := featuretest.Generator{Rand: rand.New(rand.NewPCG(seed, 0))}
		s := randomSample(g)
		formulas := make([]*models.Formula, guards)
		want := make([]answers, guards)
		for i := range guards {
			formulas[i], want[i].products = s.guard(g)
			want[i].possible = len(want[i].products) > 0
			want[i].picksFromIt = want[i].possible
		}
		for poll, abandoned := 1, true; abandoned; poll++ {
			ctx := &flicker{Context: context.Background(), endedAt: math.MinInt}
			space := New(ctx, s.model, s.guarding)
			first := space.oracle
			ctx.endedAt = ctx.polls + poll
			err := halt.Try(func() {
				for _, f := range formulas {
					s.answers(space, f)
				}
			})
			abandoned = err != nil
			ctx.endedAt = math.MinInt
			s.requireNoInventedProduct(t, space)
			for i, f := range formulas {
				require.Equal(t, want[i], s.answers(space, f), "seed %d, poll %d, %s", seed, poll, f)
			}
			if space.oracle != first {
				replaced++
			}
		}
	}
	require.Positive(t, replaced)
}

// requireNoInventedProduct asks about the valuation that a solver has before its first solution.
func (s sample) requireNoInventedProduct(t *testing.T, space *Space) {
	t.Helper()
	var off []*models.Formula
	for _, f := range s.guarding {
		off = append(off, models.Not(models.Selected(s.model.Features[f].Name)))
	}
	allOff := models.And(off...)
	require.Equal(t, len(s.satisfying(allOff)) > 0, space.oracle.Finds(space.Of(allOff)))
}

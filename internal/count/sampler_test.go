package count

import (
	"context"
	"iter"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// summedForDraws leaves to bucket elimination all that preprocessing would take from it.
func summedForDraws(t require.TestingT, cnf *sat.CNF, cores int, s settings) (found *result, cases int) {
	found, err := sumBuckets(context.Background(), unshrunk(cnf), forDraws, cores, s, func(float64) { cases++ })
	require.NoError(t, err)
	return found, cases
}

func drawn(t require.TestingT, draws iter.Seq2[[]bool, error]) (solutions [][]bool) {
	for solution, err := range draws {
		require.NoError(t, err)
		solutions = append(solutions, slices.Clone(solution))
	}
	return solutions
}

func TestDrawsFromBucketsAreUniform(t *testing.T) {
	const mostValues, drawsPerValue = 100, 100
	split := 0
	seeded.Check(t, func(t *rapid.T) {
		cnf := formulas(4, 12).Draw(t, "formula")
		want := selections(cnf, nil)
		if len(want) == 0 || len(want) > mostValues {
			return
		}
		found, cases := summedForDraws(t, cnf, 2, anyTables(t, cnf))
		if cases > 2 {
			split++
		}
		solutions := drawn(t, found.draws(t.Context(), drawsPerValue*len(want), 1))
		require.True(t, looksUniform(len(want), func() selection {
			s := selectionOf(solutions[0], nil)
			solutions = solutions[1:]
			require.True(t, want[s])
			return s
		}))
	})
	require.Positive(t, split)
}

// The same test must fail a sampler that is a little off: here, one for a formula in which some solutions count twice.
func TestABiasedDrawFromBucketsIsNoticed(t *testing.T) {
	const drawsPerValue = 100
	fair, _ := chain(6)
	want := selections(fair, nil)
	biased := fair.Clone()
	biased.Add(sat.Var(0).Is(true), biased.NewVar().Is(true))
	for cnf, isUniform := range map[*sat.CNF]bool{fair: true, biased: false} {
		s := settingsFor(defaultMemory)
		tinyTables(&s)
		found, _ := summedForDraws(t, cnf, 2, s)
		solutions := drawn(t, found.draws(t.Context(), drawsPerValue*len(want), 1))
		require.Equal(t, isUniform, looksUniform(len(want), func() selection {
			s := selectionOf(solutions[0][:fair.Vars], nil)
			solutions = solutions[1:]
			return s
		}))
	}
}

func TestDrawsFromBucketsDependOnNeitherTheirNumberNorTheCores(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := shuffled(t, structuredFormulas().Draw(t, "formula"))
		s := anyTables(t, cnf)
		alone, _ := summedForDraws(t, cnf, 1, s)
		shared, _ := summedForDraws(t, cnf, 3, s)
		require.Equal(t, alone.cost, shared.cost)
		if alone.count.Sign() == 0 {
			return
		}
		many := drawn(t, alone.draws(t.Context(), 20, 7))
		require.Equal(t, many[:3], drawn(t, shared.draws(t.Context(), 3, 7)))
		for _, solution := range many {
			require.True(t, satisfiedBy(solution, cnf))
		}
	})
}

func TestBucketsTakeOverDrawsFromSearchesThatRunOutOfSteps(t *testing.T) {
	cnf, want := chain(3000)
	var all [][][]bool
	for _, workers := range [][2]int{{0, 1}, {1, 0}} {
		r := newRecipes(t.Context(), cnf, Options{}, forDraws)
		r.quickSteps = 0
		r.settings.maxSteps = 0
		r.settings.toBeat = newLeastCost()
		ended := [2]chan outcome{make(chan outcome, 1), make(chan outcome, 1)}
		for _, w := range workers {
			ended[w] <- <-startWorker([]func() (*result, error){r.quickWorker, r.thoroughWorker}[w])
		}
		found, err := r.cheapest(ended[0], ended[1])
		require.NoError(t, err)
		require.NotNil(t, found.sampler)
		require.Equal(t, want.String()[:12], found.count.String()[:12])
		all = append(all, drawn(t, found.draws(t.Context(), 5, 1)))
	}
	require.Equal(t, all[0], all[1])
	for _, solution := range all[0] {
		require.True(t, satisfiedBy(solution, cnf))
	}
}

func TestBucketsForDrawsKeepToTheirLimits(t *testing.T) {
	cnf, _ := chain(60)
	r := newRecipes(t.Context(), cnf, Options{}, forDraws)
	r.settings.toBeat = newLeastCost()
	r.settings.toBeat.lowerTo(1)
	_, err := r.summed()
	require.ErrorIs(t, err, errTooManySteps)
}

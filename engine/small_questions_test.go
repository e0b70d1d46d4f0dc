package engine_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

func TestSomeMembersOfAGroupOfHundreds(t *testing.T) {
	const members, least, most = 300, 100, 200
	whole := wideGroup(t, members, least, most, "")
	for _, shown := range []int64{20, 250} {
		var names []models.FeatureName
		for f := range shown {
			names = append(names, models.FeatureName(fmt.Sprint("F", f)))
		}
		part, err := whole.Only(names...)
		require.NoError(t, err)
		where := models.Constraint{Formula: models.Selected("P")}
		want := new(big.Int)
		for k := max(0, least-(members-shown)); k <= min(most, shown); k++ {
			want.Add(want, new(big.Int).Binomial(shown, k))
		}
		n, err := part.Count(t.Context(), where)
		require.NoError(t, err)
		require.Equal(t, want.String(), n.String())
		for _, p := range collectProducts(t, part.UniformProducts(t.Context(), 3, 1, where)) {
			size := len(slices.DeleteFunc(p, func(name models.FeatureName) bool { return name[0] != 'F' }))
			require.True(t, size >= least && size <= most, size)
		}
	}
}

// flatFeatures returns a model without rules.
func flatFeatures(n int) *models.FeatureModel {
	m := &models.FeatureModel{}
	for f := range n {
		m.Add(models.Feature{Name: models.FeatureName(fmt.Sprint("f", f))})
	}
	return m
}

func addClause(m *models.FeatureModel, literals ...int32) {
	m.Clauses.Literals = append(append(m.Clauses.Literals, literals...), 0)
	m.Clauses.Lines = append(m.Clauses.Lines, 0)
}

// twoAlternatives has two groups of so many members, each as a clause for every pair.
func twoAlternatives(members int32) *models.FeatureModel {
	m := flatFeatures(2 * int(members))
	for _, first := range []int32{1, members + 1} {
		var all []int32
		for f := first; f < first+members; f++ {
			for _, other := range all {
				addClause(m, -f, -other)
			}
			all = append(all, f)
		}
		addClause(m, all...)
	}
	return m
}

func BenchmarkSliceOfLargeGroups(b *testing.B) {
	m := twoAlternatives(400)
	whole, err := engine.Prepare(m)
	require.NoError(b, err)
	for _, shown := range []int{1, 10, 50, 100} {
		var names []models.FeatureName
		for _, f := range rand.New(rand.NewPCG(1, 1)).Perm(len(m.Features))[:shown] {
			names = append(names, m.Features[f].Name)
		}
		part, err := whole.Only(names...)
		require.NoError(b, err)
		b.Run(fmt.Sprint(shown), func(b *testing.B) {
			for b.Loop() {
				_, err := part.FlatSlice(b.Context())
				require.NoError(b, err)
			}
		})
	}
}

// banded has random clauses over features that are near each other, which suits bucket elimination and no search.
func banded(features, width int32) *models.FeatureModel {
	m := flatFeatures(int(features))
	g := rand.New(rand.NewPCG(1, 1))
	for first := range features - width {
		for range 2 {
			near := g.Perm(int(width))
			addClause(m, first+1+int32(near[0]), -(first + 1 + int32(near[1])), first+1+int32(near[2]))
		}
	}
	return m
}

func BenchmarkDrawsBesideTheCount(b *testing.B) {
	m, err := engine.Prepare(banded(600, 24))
	require.NoError(b, err)
	b.Run("count", func(b *testing.B) {
		for b.Loop() {
			_, err := m.Count(b.Context())
			require.NoError(b, err)
		}
	})
	for _, n := range []int{1, 1000} {
		b.Run(fmt.Sprint(n, " draws"), func(b *testing.B) {
			for b.Loop() {
				require.Len(b, collectProducts(b, m.UniformProducts(b.Context(), n, 1)), n)
			}
		})
	}
}

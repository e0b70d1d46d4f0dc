package table

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

func TestWhatIsPropagatedHoldsInEverySolution(t *testing.T) {
	const features = 5
	literal := rapid.Int32Range(-features, features).Filter(func(l int32) bool { return l != 0 })
	seeded.Check(t, func(t *rapid.T) {
		m := &models.FeatureModel{}
		for i := range features {
			m.Add(models.Feature{Name: models.FeatureName(strconv.Itoa(i + 1))})
		}
		clauses := rapid.SliceOfN(rapid.SliceOfN(literal, 1, 3), 0, 6).Draw(t, "clauses")
		for _, clause := range clauses {
			m.Clauses.Literals = append(append(m.Clauses.Literals, clause...), 0)
		}
		p := newPropagator(m)
		row := models.Configuration{Selected: models.Product{"1"}, Deselected: models.Product{"2"}}
		isConsistent := p.propagate(row)

		clauses = append(clauses, []int32{1}, []int32{-2})
		for bits := range 1 << features {
			holds := func(l int32) bool { return (bits>>(max(l, -l)-1)&1 == 1) == (l > 0) }
			if slices.ContainsFunc(clauses, func(clause []int32) bool { return !slices.ContainsFunc(clause, holds) }) {
				continue
			}
			require.True(t, isConsistent)
			for variable := int32(1); variable <= features; variable++ {
				require.False(t, p.isTrue[slot(variable)] && !holds(variable))
				require.False(t, p.isTrue[slot(-variable)] && holds(variable))
			}
		}
	})
}

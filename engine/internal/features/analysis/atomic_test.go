package analysis

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/internal/flip"
	"spinal/models"
	"spinal/sat"
)

func classesOf(m *models.FeatureModel, products []featuretest.Selection) (classes [][]sat.Var) {
	if len(products) == 0 {
		return nil
	}
	for f := range models.FeatureID(len(m.Features)) {
		i := slices.IndexFunc(classes, func(class []sat.Var) bool {
			other := models.FeatureID(class[0])
			return !slices.ContainsFunc(products, func(p featuretest.Selection) bool {
				return p.Has(f) != p.Has(other)
			})
		})
		if i < 0 {
			i = len(classes)
			classes = append(classes, nil)
		}
		classes[i] = append(classes[i], sat.Var(f))
	}
	return classes
}

const (
	featuresToList = 12 // few enough to list the products
	fewSteps       = 12 // local search and the solver then take turns
)

func TestClassesAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := g.Model(featuresToList)
		want := classesOf(m, featuretest.ProductsOf(m))
		for _, steps := range []int{0, fewSteps, nearbySteps} {
			require.Equal(t, want, Encode(m).classes(t.Context(), steps), "%d steps", steps)
		}
	})
}

func TestANearbySolverAnswersAsASolverDoes(t *testing.T) {
	const questions = 40
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := g.Model(featuresToList)
		clauses := Clauses(m)
		products := featuretest.ProductsOf(m)
		solver := sat.NewSolver(clauses)
		if found, _ := solver.Solve(t.Context()); !found {
			require.Empty(t, products)
			return
		}
		s := &nearbySolver{Solver: solver, search: flip.New(clauses, clauses.Vars, solver.Value), steps: fewSteps}
		solution := func() (literals []sat.Lit) {
			for v := range sat.Var(clauses.Vars) {
				literals = append(literals, v.Is(s.Value(v.Is(true))))
			}
			return literals
		}
		for range questions {
			on := models.FeatureID(g.IntN(len(m.Features)))
			off := models.FeatureID(g.IntN(len(m.Features)))
			before := solution()
			found, err := s.Solve(t.Context(), Selected(on), Selected(off).Not())
			require.NoError(t, err)
			want := slices.ContainsFunc(products, func(p featuretest.Selection) bool {
				return p.Has(on) && !p.Has(off)
			})
			require.Equal(t, want, found)
			if !found {
				require.Equal(t, before, solution())
				continue
			}
			require.True(t, s.Value(Selected(on)) && !s.Value(Selected(off)))
			changed := slices.DeleteFunc(solution(), func(l sat.Lit) bool { return slices.Contains(before, l) })
			require.ElementsMatch(t, changed, s.Flipped())
		}
	})
}

package sets

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/flip"
	"spinal/models"
	"spinal/sat"
)

func classesOf(m *models.FeatureModel, products []selection) (classes [][]sat.Var) {
	if len(products) == 0 {
		return nil
	}
	for f := range models.FeatureID(len(m.Features)) {
		i := slices.IndexFunc(classes, func(class []sat.Var) bool {
			other := models.FeatureID(class[0])
			return !slices.ContainsFunc(products, func(p selection) bool { return p.has(f) != p.has(other) })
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
	forRandomCases(t, func(t *rapid.T, g generator) {
		m := g.model(featuresToList)
		want := classesOf(m, productsOf(m))
		for _, steps := range []int{0, fewSteps, nearbySteps} {
			require.Equal(t, want, Encode(m).classes(t.Context(), steps), "%d steps", steps)
		}
	})
}

func TestANearbySolverAnswersAsASolverDoes(t *testing.T) {
	const questions = 40
	forRandomCases(t, func(t *rapid.T, g generator) {
		m := g.model(featuresToList)
		clauses := Clauses(m)
		products := productsOf(m)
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
			want := slices.ContainsFunc(products, func(p selection) bool { return p.has(on) && !p.has(off) })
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

package engine_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

const tunable = `features turbo, small, large, other, bell
	constraint small xor large
	initial s
	s -> s : ?a !x
	s -> s : ?ring [bell]`

func parseAll(texts ...string) (all []*models.Formula) {
	for _, text := range texts {
		all = append(all, formula(text))
	}
	return all
}

func TestPlanTriesWhatAProgramDependsOnBeyondItsGuards(t *testing.T) {
	for _, c := range []struct {
		vary, satisfied []string
		products        int
	}{
		{[]string{"bell"}, []string{"bell"}, 1},
		{[]string{"!bell"}, []string{"bell", "!bell"}, 2},
		{[]string{"turbo", "small", "large"}, []string{"turbo", "!turbo", "small", "large"}, 2},
		{[]string{"turbo & !other"}, []string{"turbo & !other", "!turbo", "other"}, 2},
		{[]string{"turbo xor other"}, []string{"turbo xor other", "turbo <=> other", "turbo", "!turbo", "other", "!other"}, 3},
		{[]string{"small & large"}, []string{"small", "large"}, 2},
	} {
		plan := planOf(t, tunable, engine.PlanOptions{Vary: parseAll(c.vary...)})
		require.Len(t, plan.Steps, c.products, c.vary)
		require.Equal(t, c.products, plan.LowerBound, c.vary)
		var products []models.Product
		for _, step := range plan.Steps {
			products = append(products, step.Product)
			require.Contains(t, fmt.Sprint(step.Tests), "?a !x", "each product is tested in full")
		}
		for _, wanted := range parseAll(c.satisfied...) {
			satisfies := func(p models.Product) bool { return product(p).satisfies(wanted) }
			require.True(t, slices.ContainsFunc(products, satisfies), "%s for %s", wanted, c.vary)
		}
		unvaried, err := engine.Unvaried(t.Context(), parse(t, tunable), products, parseAll(c.vary...))
		require.NoError(t, err)
		require.Empty(t, unvaried)
	}
}

func TestPlanVariesOnlyWhatTheTestedProductsLeave(t *testing.T) {
	vary := parseAll("turbo", "small", "bell")
	tested := []models.Product{{"bell", "small"}, {"large"}}
	plan := planOf(t, tunable, engine.PlanOptions{Vary: vary, Tested: tested})
	require.Equal(t, "[[turbo]]", fmt.Sprint(plan.Varies))

	unvaried, err := engine.Unvaried(t.Context(), parse(t, tunable), tested[:1], vary)
	require.NoError(t, err)
	require.Equal(t, "[turbo !small]", fmt.Sprint(unvaried))
}

func TestPlanRefusesToVaryAnUnknownFeature(t *testing.T) {
	_, err := engine.Plan(t.Context(), parse(t, tunable), engine.PlanOptions{Vary: parseAll("turbot")})
	require.ErrorContains(t, err, "did you mean turbo?")
}

package engine_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

func TestTheTestsOfOneProductNoticeWhatNoTestedProductCan(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		faulty := faultyForms{c.spec}
		p := pick(c.Rand, c.products...)
		options := engine.PlanOptions{Tested: []models.Product{models.Product(c.tested)}}
		tests, _, err := engine.ProductTests(t.Context(), c.spec, models.Product(p), options)
		require.NoError(t, err)
		noticed := faulty.noticedBy(models.PlanStep{Product: models.Product(p), Tests: tests})
		require.Zero(t, faulty.noticeable(p)&^faulty.noticeable(c.tested)&^noticed)
	})
}

func TestASavedStepHasTheGuaranteeOfItsPlanUntilItLosesItsTests(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		options := engine.PlanOptions{CoverageOnly: c.IntN(3) == 0}
		plan, err := engine.Plan(t.Context(), c.spec, options)
		require.NoError(t, err)
		var tested []models.Product
		for i, step := range plan.Steps {
			got, err := engine.GuaranteeOf(t.Context(), c.spec, step, tested)
			require.NoError(t, err)
			require.NotNil(t, got)
			require.GreaterOrEqual(t, got.Strength, plan.Guarantees[i].Strength)

			if plan.Adds[i] > 0 {
				got, err = engine.GuaranteeOf(t.Context(), c.spec, models.PlanStep{Product: step.Product}, tested)
				require.NoError(t, err)
				require.Nil(t, got)
			}
			tested = append(slices.Clip(tested), step.Product)
		}
	})
}

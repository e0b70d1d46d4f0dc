package runner

import (
	"slices"

	"spinal/engine"
	"spinal/models"
)

// StepsOf returns the options for each step of a plan, for [RunAll]. The steps before one count as tested, and what the
// plan does not say is taken from shared. The guarantees are those of an [engine.TestPlan], or nil.
func StepsOf(
	b *models.Behaviour, plan *models.Plan, guarantees []engine.Guarantee, shared Options,
) (steps []Options, err error) {
	if plan.Model != "" {
		model, err := engine.DigestOf(b)
		if err != nil {
			return nil, err
		}
		shared.StalePlan = model != plan.Model
	}
	if plan.Since != nil {
		shared.KeptFrom = *plan.Since
	}
	tested := slices.Clone(plan.Tested)
	for i, step := range plan.Steps {
		options := shared
		options.Product = step.Product
		options.Tested = slices.Clip(tested)
		options.Tests = step.Tests
		options.Kept = step.Kept
		if i < len(guarantees) {
			options.Guarantee = &guarantees[i]
		}
		steps = append(steps, options)
		tested = append(tested, step.Product)
	}
	return steps, nil
}

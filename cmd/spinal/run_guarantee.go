package main

import (
	"context"
	"time"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// recoveryTime bounds the work of finding the guarantees of a saved plan, which only accompanies a run.
const recoveryTime = 2 * time.Second

// recoverGuarantees sets the guarantees that it can find for some steps of a saved plan.
func recoverGuarantees(ctx context.Context, b *models.Behaviour, steps []runner.Options) {
	ctx, cancel := context.WithTimeout(ctx, recoveryTime)
	defer cancel()
	for i, step := range steps {
		if ctx.Err() == nil && !step.Replay {
			saved := models.PlanStep{Product: step.Product, Tests: step.Tests, Kept: step.Kept}
			steps[i].Guarantee, _ = engine.GuaranteeOf(ctx, b, saved, step.Tested) // a mistake is left to the run
		}
	}
}

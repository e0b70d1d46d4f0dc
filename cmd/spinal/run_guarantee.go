package main

import (
	"context"
	"slices"
	"strings"
	"time"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// A saved plan does not say what its tests show, and it or the model may have been edited since. So the tests of each
// step are made again. A step that still has all of those has their guarantee.

const (
	// recoveryTime bounds that work, which only accompanies a run.
	recoveryTime = 2 * time.Second
	// mostExtraStates is the largest --extra-states that is recognised.
	mostExtraStates = 8
)

// recoverGuarantees sets the guarantees that it can find for some steps of a saved plan.
func recoverGuarantees(ctx context.Context, b *models.Behaviour, steps []runner.Options) {
	ctx, cancel := context.WithTimeout(ctx, recoveryTime)
	defer cancel()
	for i, step := range steps {
		if ctx.Err() == nil && step.Shards <= 1 && !step.Replay {
			steps[i].Guarantee = recoverGuarantee(ctx, b, step)
		}
	}
}

// recoverGuarantee returns the strongest that it finds, or nil. A mistake in the step is left to the run.
func recoverGuarantee(ctx context.Context, b *models.Behaviour, step runner.Options) (found *engine.Guarantee) {
	saved := models.PlanStep{Tests: step.Tests}
	for extra := range mostExtraStates + 1 {
		options := engine.PlanOptions{Tested: step.Tested, ExtraStates: extra}
		tests, guarantee, err := engine.ProductTests(ctx, b, step.Product, options)
		if err != nil {
			return found
		}
		isComplete := guarantee.Strength == engine.Complete
		if includes(saved.Tests, tests) && (isComplete || found == nil) {
			found = &guarantee
		}
		if made := (models.PlanStep{Tests: tests}); !isComplete || made.Length() >= saved.Length() {
			break
		}
	}
	if found != nil {
		return found
	}
	options := engine.PlanOptions{Tested: step.Tested, CoverageOnly: true}
	tests, guarantee, err := engine.ProductTests(ctx, b, step.Product, options)
	if err != nil || !includes(saved.Tests, tests) {
		return nil
	}
	return &guarantee
}

// includes reports whether each of the wanted tests is the start of one of the tests.
func includes(tests, wanted []models.Trace) bool {
	spell := func(t models.Trace) string { return t.String() + " " }
	spelt := make([]string, len(tests))
	for i, t := range tests {
		spelt[i] = spell(t)
	}
	slices.Sort(spelt)
	return !slices.ContainsFunc(wanted, func(t models.Trace) bool {
		at, _ := slices.BinarySearch(spelt, spell(t))
		return at == len(spelt) || !strings.HasPrefix(spelt[at], spell(t))
	})
}

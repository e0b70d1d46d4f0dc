package engine

import (
	"context"
	"slices"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// ProductTests returns the tests for what one product adds to those of [PlanOptions.Tested], and what they show.
// The options for choosing products have no effect.
func ProductTests(
	ctx context.Context, b *models.Behaviour, product models.Product, options PlanOptions,
) (_ []models.Trace, _ Guarantee, err error) {
	defer halt.Catch(&err)
	halt.Check(plan.CheckExtraStates(options.ExtraStates, options.CoverageOnly))
	projection, earlier := projectAfter(ctx, b, product, options.Tested)
	tests, guarantee := options.tests(projection, earlier)
	traces := make([]models.Trace, len(tests))
	for i, test := range tests {
		traces[i] = projection.Trace(test)
	}
	return traces, guarantee, nil
}

// projectAfter projects b on a product, and on those that have been tested before it.
func projectAfter(
	ctx context.Context, b *models.Behaviour, product models.Product, tested []models.Product,
) (projection *plan.Projection, earlier []*plan.Projection) {
	l := load.New(ctx, b)
	valuation := l.Product(product, load.TheProduct)
	spec := plan.NewSpec(l, l.Space(l.Model), b)
	projection = spec.Project(valuation)
	for _, other := range tested {
		earlier = append(earlier, spec.Project(l.Tested(other)))
	}
	return projection, earlier
}

// mostRecognisedStates is the most extra states that [GuaranteeOf] looks for.
const mostRecognisedStates = 8

// GuaranteeOf returns what the tests of a saved step show after some tested products, or nil if it cannot tell.
//
// A saved plan does not say, and it or the model may have been edited since. So the tests of each strength are made
// again, and the step has the guarantee of the strongest that it still has all of. If ctx ends, GuaranteeOf returns
// both the error and the strongest so far.
func GuaranteeOf(
	ctx context.Context, b *models.Behaviour, step models.PlanStep, tested []models.Product,
) (found *Guarantee, err error) {
	defer halt.Catch(&err)
	projection, earlier := projectAfter(ctx, b, step.Product, tested)
	saved := projection.Numbered(step.Tests)
	// try reports whether the step is longer than the tests that were made, and so might have stronger ones.
	try := func(made [][]system.Action, g Guarantee) (isLonger bool) {
		if saved.Include(made) && (found == nil || g.Strength > found.Strength || g.MaxStates > found.MaxStates) {
			found = &g
		}
		return step.Length() > len(slices.Concat(made...))
	}
	if len(earlier) > 0 {
		made, promise := projection.ArrivingTests(earlier, 0)
		if !try(made, guaranteeOf(promise, 0)) && found != nil {
			return found, nil
		}
	}
	for extra := range mostRecognisedStates + 1 {
		made, promise := projection.ArrivingTests(nil, extra)
		if !try(made, guaranteeOf(promise, extra)) || promise.Shortfall != plan.NoShortfall {
			break
		}
	}
	if found == nil {
		try(PlanOptions{CoverageOnly: true}.tests(projection, earlier))
	}
	return found, nil
}

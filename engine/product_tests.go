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
// The options for choosing products have no effect, nor has [PlanOptions.Since].
func ProductTests(
	ctx context.Context, b *models.Behaviour, product models.Product, options PlanOptions,
) ([]models.Trace, Guarantee, error) {
	options.Since = nil
	step, guarantee, err := PlanProduct(ctx, b, product, options)
	return step.Tests, guarantee, err
}

// PlanProduct is like [ProductTests], and keeps what it can of the tests that [PlanOptions.Since] has for the product.
// Those are the tests of its [WholeProduct].
func PlanProduct(
	ctx context.Context, b *models.Behaviour, product models.Product, options PlanOptions,
) (_ models.PlanStep, _ Guarantee, err error) {
	defer halt.Catch(&err)
	halt.Check(plan.CheckExtraStates(options.ExtraStates, options.CoverageOnly))
	l := load.New(ctx, b)
	projection, earlier := projectAfter(l, b, product, options.Tested)
	var lastTime []plan.EarlierTest
	if len(options.Since) > 0 {
		lastTime = earlierTests(l.Model, l.WholeProduct(models.Configuration{Selected: product}), options.Since)
	}
	w := &stepWriter{PlanOptions: options, projection: projection, earlier: earlier}
	step, guarantee := w.step(lastTime)
	step.Product = product
	return step, guarantee, nil
}

// projectAfter projects b on a product, and on those that have been tested before it.
func projectAfter(
	l *load.Line, b *models.Behaviour, product models.Product, tested []models.Product,
) (projection *plan.Projection, earlier []*plan.Projection) {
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
// again, and the step has the guarantee of the strongest that would add nothing to its own. Kept tests count, and
// those that are no traces of the product do not. If ctx ends, GuaranteeOf returns both the error and the strongest
// so far.
func GuaranteeOf(
	ctx context.Context, b *models.Behaviour, step models.PlanStep, tested []models.Product,
) (found *Guarantee, err error) {
	defer halt.Catch(&err)
	projection, earlier := projectAfter(load.New(ctx, b), b, step.Product, tested)
	var kept []models.Trace
	for _, t := range step.Kept {
		kept = append(kept, t.Test)
	}
	saved := projection.Traces(slices.Concat(kept, step.Tests))
	// try reports whether the step has all of some tests, and takes their guarantee if that is stronger.
	try := func(made [][]system.Action, g Guarantee) (hasAll bool) {
		hasAll = len(plan.Beyond(saved, made)) == 0
		if hasAll && (found == nil || g.Strength > found.Strength) {
			found = &g
		}
		return hasAll
	}
	if len(earlier) > 0 {
		made, promise := projection.ArrivingTests(earlier, 0, saved)
		if try(made, guaranteeOf(promise, 0)) && len(plan.Beyond(made, saved)) == 0 {
			return found, nil // the step has nothing else
		}
	}
	made, promise := projection.ArrivingTests(nil, 0, saved)
	if try(made, guaranteeOf(promise, 0)) && found.Strength == Complete {
		for extra := 1; extra <= mostRecognisedStates && projection.AllowsFor(extra, saved); extra++ {
			found.MaxStates++
		}
	}
	if found == nil {
		try(PlanOptions{CoverageOnly: true}.tests(projection, earlier, saved))
	}
	return found, nil
}

package engine

import (
	"context"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// ProductTests returns the tests for the transitions that one product adds to those of [PlanOptions.Tested], and what
// they show. The options for choosing products have no effect.
func ProductTests(
	ctx context.Context, b *models.Behaviour, product models.Product, options PlanOptions,
) (_ []models.Trace, _ Guarantee, err error) {
	defer halt.Catch(&err)
	halt.Check(plan.CheckExtraStates(options.ExtraStates, options.CoverageOnly))
	l := load.New(ctx, b)
	valuation := l.Product(product, load.TheProduct)
	spec := plan.NewSpec(l, l.Space(l.Model), b)
	projection := spec.Project(valuation)
	var earlier []*plan.Projection
	for _, tested := range options.Tested {
		earlier = append(earlier, spec.Project(l.Tested(tested)))
	}
	tests, guarantee := options.tests(projection, earlier)
	traces := make([]models.Trace, len(tests))
	for i, test := range tests {
		traces[i] = projection.Trace(test)
	}
	return traces, guarantee, nil
}

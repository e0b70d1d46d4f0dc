package main

import (
	"context"
	"slices"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
)

// readPlan returns the saved plan, or one made on the spot. That for --product has one step.
func (t *testFlags) readPlan(ctx context.Context, b *models.Behaviour, target runner.Target) (*models.Plan, error) {
	if t.plan != "" {
		return t.in.ReadPlanToRun(ctx, t.plan, b)
	}
	options := engine.PlanOptions{CoverageOnly: t.options.CoverageOnly, ExtraStates: t.options.ExtraStates}
	var err error
	if options.Since, err = t.since.read(t.in, b, &target); err != nil {
		return nil, err
	}
	if options.Tested, err = t.in.AllTested(ctx, t.tested, b); err != nil {
		return nil, err
	}
	if options.Where, err = input.Formulas(t.where, "--where", b.Features); err != nil {
		return nil, err
	}
	if options.Since, err = engine.MendEarlier(ctx, b, options); err != nil {
		return nil, err
	}
	var plan *models.Plan
	if t.products != "" || t.product.Given {
		plan, err = t.planListed(ctx, b, options)
	} else {
		plan, err = t.planWhole(ctx, b, target, options)
	}
	if err != nil {
		return nil, err
	}
	t.since.label(plan)
	planned := stepProducts(plan)
	if t.product.Given && options.Since != nil { // the others are whole already
		planned[0], err = engine.WholeProduct(ctx, models.Configuration{Selected: planned[0]}, b)
		if err != nil {
			return nil, err
		}
	}
	t.since.warnOfDropped(t.in, options.Since, planned, t.product.Given)
	return plan, nil
}

// planListed returns a plan for the products that the user has named. Unless some tests may be kept, making them is
// left to the runner.
func (t *testFlags) planListed(
	ctx context.Context, b *models.Behaviour, options engine.PlanOptions,
) (*models.Plan, error) {
	plan, err := t.readListed(ctx, b, options.Where)
	if err != nil {
		return nil, err
	}
	plan.Tested = options.Tested
	if options.Since == nil {
		return plan, nil
	}
	t.guarantees = make([]engine.Guarantee, len(plan.Steps))
	for i, listed := range plan.Steps {
		plan.Steps[i], t.guarantees[i], err = engine.PlanProduct(ctx, b, listed.Product, options)
		if err != nil {
			return nil, err
		}
		plan.Steps[i].Product = listed.Product
	}
	return plan, nil
}

func (t *testFlags) readListed(
	ctx context.Context, b *models.Behaviour, where []models.Constraint,
) (*models.Plan, error) {
	if t.products != "" {
		return t.readProducts(ctx, b, where)
	}
	product, err := t.target.ReadProduct(ctx, t.in, t.product.Text, b)
	return &models.Plan{Steps: []models.PlanStep{{Product: product}}}, err
}

func (t *testFlags) planWhole(
	ctx context.Context, b *models.Behaviour, target runner.Target, options engine.PlanOptions,
) (*models.Plan, error) {
	if !options.CoverageOnly {
		options.Vary = target.Conditions()
	}
	plan, err := engine.Plan(ctx, b, options)
	if err != nil {
		return nil, err
	}
	t.warnOfUnusedStates(b, plan)
	t.guarantees = plan.Guarantees
	t.unnoticed = report.UnnoticedBy(plan, b, options)
	return &plan.Plan, nil
}

// warnOfUnusedStates says so if --extra-states has changed nothing, since no step is complete.
func (t *testFlags) warnOfUnusedStates(b *models.Behaviour, plan *engine.TestPlan) {
	isComplete := func(g engine.Guarantee) bool { return g.Strength == engine.Complete }
	if t.options.ExtraStates == 0 || len(plan.Steps) == 0 || slices.ContainsFunc(plan.Guarantees, isComplete) {
		return
	}
	t.in.Warn(&models.Error{
		Position: models.Position{File: b.File},
		Message:  "--extra-states has no effect: the tests are not complete, since " + plan.Guarantees[0].Reason,
	})
}

// readProducts returns a plan with a step for each product of a list that is in scope.
func (t *testFlags) readProducts(
	ctx context.Context, b *models.Behaviour, where []models.Constraint,
) (*models.Plan, error) {
	configurations, err := t.in.Products(t.products, b.Features)
	if err != nil {
		return nil, err
	}
	products, err := engine.WholeProducts(ctx, configurations, b, where...)
	if err != nil {
		return nil, err
	}
	if len(products) == 0 {
		return nil, models.Position{File: t.in.Name(t.products)}.Errorf("none of these products satisfies --where")
	}
	plan := &models.Plan{}
	for _, listed := range products {
		plan.Steps = append(plan.Steps, models.PlanStep{Product: listed.Product})
		t.listedAs = append(t.listedAs, listed.Index+1)
	}
	return plan, nil
}

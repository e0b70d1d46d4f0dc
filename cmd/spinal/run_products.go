package main

import (
	"context"

	"spinal/cmd/spinal/internal/input"
	"spinal/engine"
	"spinal/models"
)

// readProducts returns a plan with a step for each product of a list that is in scope. Their tests are left
// to the runner.
func (t *testFlags) readProducts(ctx context.Context, b *models.Behaviour) (*models.Plan, error) {
	where, err := input.Formulas(t.where, "--where", b.Features)
	if err != nil {
		return nil, err
	}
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

package input

import (
	"context"

	"spinal/engine"
	"spinal/models"
)

// ReadPlan reads a saved plan for b. A product that is not valid is an error here, where its place in the file
// is still known.
func (r *Reader) ReadPlan(ctx context.Context, path string, b *models.Behaviour) (*models.Plan, error) {
	plan, products, err := r.PlanFor(path, b)
	if err != nil {
		return nil, err
	}
	_, err = engine.WholeProducts(ctx, products, b)
	if err != nil && ctx.Err() == nil { // a limit is left to the command, which says what is undecided
		return nil, err
	}
	return plan, nil
}

package input

import (
	"context"

	"spinal/engine"
	"spinal/models"
)

// ReadPlan reads a saved plan for b. A product that is not valid is an error here, where its place in the file
// is still known. A plan that was made for another model gets a warning.
func (r *Reader) ReadPlan(ctx context.Context, path string, b *models.Behaviour) (*models.Plan, error) {
	plan, products, err := r.PlanFor(path, b)
	if err != nil {
		return nil, err
	}
	if digest, err := engine.DigestOf(b); err == nil && plan.Model != "" && plan.Model != digest && r.Warn != nil {
		r.Warn(&models.Error{
			Position: models.Position{File: path},
			Message: "this plan was made for another model, or another version of " + b.File +
				", so it may miss what has changed; plan again",
		})
	}
	_, err = engine.WholeProducts(ctx, products, b)
	if err != nil && ctx.Err() == nil { // a limit is left to the command, which says what is undecided
		return nil, err
	}
	return plan, nil
}

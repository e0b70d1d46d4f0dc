package input

import (
	"context"

	"spinal/engine"
	"spinal/models"
)

// ReadPlan reads a saved plan for b. A product that is not valid is an error here, where its place in the file
// is still known. A plan that was made for another model gets a warning.
func (r *Reader) ReadPlan(ctx context.Context, path string, b *models.Behaviour) (*models.Plan, error) {
	return r.readPlan(ctx, path, b, false)
}

// ReadPlanToRun is like ReadPlan, but leaves the products of a plan for another model to the runner, which calls the
// tests of those outdated that are no longer valid.
func (r *Reader) ReadPlanToRun(ctx context.Context, path string, b *models.Behaviour) (*models.Plan, error) {
	return r.readPlan(ctx, path, b, true)
}

func (r *Reader) readPlan(ctx context.Context, path string, b *models.Behaviour, isToRun bool) (*models.Plan, error) {
	isStale := false
	plan, products, err := r.EarlierPlanFor(path, b, func(model models.Digest) bool {
		digest, err := engine.DigestOf(b)
		isStale = err == nil && model != digest
		return isStale && isToRun
	})
	if err != nil {
		return nil, err
	}
	if isStale && r.Warn != nil {
		r.Warn(&models.Error{
			Position: models.Position{File: path},
			Message: "this plan was made for another model, or another version of " + b.File +
				", so it may miss what has changed; plan again",
		})
	}
	if isStale && isToRun {
		return plan, nil
	}
	_, err = engine.WholeProducts(ctx, products, b)
	if err != nil && ctx.Err() == nil { // a limit is left to the command, which says what is undecided
		return nil, err
	}
	return plan, nil
}

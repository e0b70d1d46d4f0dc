package launch

import (
	"context"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// wholeProduct returns all the features of a valid product that a list stands for, in the order of the
// model. It has those that the list implies, and none that it could do without.
func wholeProduct(ctx context.Context, b *models.Behaviour, listed models.Product) (_ models.Product, err error) {
	defer halt.Catch(&err)
	return load.New(ctx, b).WholeProduct(models.Configuration{Selected: listed}), nil
}

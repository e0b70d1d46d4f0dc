package engine

import (
	"context"
	"errors"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// Redundant returns constraints and clauses of the model that can all be removed together without
// changing the products, and that leave none which can. They are in the order of their lines. Of two
// that say the same, the earlier tends to stay. The tree always does.
//
// It is an error if the model shows only some of its features, or is from a Kconfig tree.
func (m *FeatureModel) Redundant(ctx context.Context, where ...models.Constraint) (_ []Reason, err error) {
	defer halt.Catch(&err)
	if m.encoding.Model.Projected() {
		return nil, errors.New("redundant constraints are found for whole products, not for only some features")
	}
	if m.encoding.Model.Kconfig != nil {
		return nil, errors.New("redundant constraints are not found in Kconfig, whose lines also decide defaults")
	}
	halt.Progress(ctx, "finding redundant constraints", 0)
	redundant := []Reason{}
	for _, r := range m.encoding.Given(where...).Redundant(ctx) {
		redundant = append(redundant, Reason(r))
	}
	return redundant, nil
}

package engine

import (
	"context"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// Slice returns a model over the features that m shows, whose products are just their selections.
// Each feature hangs below its nearest ancestor that is left, with as much of its group as still holds,
// and constraints say the rest. The root of a tree stays even if it is not shown, and is then abstract.
//
// A slice can be exponentially larger than its model, so give ctx a limit.
func (m *FeatureModel) Slice(ctx context.Context, where ...models.Constraint) (_ *models.FeatureModel, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "slicing", 0)
	return m.encoding.Given(where...).Slice(ctx), nil
}

// FlatSlice is like [FeatureModel.Slice], but the result has only clauses, and no feature that is not
// shown. As DIMACS it needs no further variable.
func (m *FeatureModel) FlatSlice(ctx context.Context, where ...models.Constraint) (_ *models.FeatureModel, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "slicing", 0)
	return m.encoding.Given(where...).FlatSlice(ctx), nil
}

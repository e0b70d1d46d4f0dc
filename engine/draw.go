package engine

import (
	"context"
	"iter"
	"slices"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// UniformProducts yields n products, each drawn by itself with equal chances, so some may be the same. It yields none
// if there are none. The first takes about as long as [FeatureModel.Count]. On hard models the chances are rounded:
// with v variables and c clauses, that of any set of products is off by at most about v(v + c) / 2^52.
//
// The same model, seed and memory limit give the same products, and a smaller n the first of them. If the
// model shows only some features, it is their different selections that have equal chances, and each comes
// as some product that has it.
//
// A product is all its selected features, in the model's order. An error comes last.
func (m *FeatureModel) UniformProducts(
	ctx context.Context, n int, seed uint64, where ...models.Constraint,
) iter.Seq2[[]models.FeatureName, error] {
	if n <= 0 {
		return func(func([]models.FeatureName, error) bool) {}
	}
	draws := func(e *analysis.Encoding) iter.Seq2[[]bool, error] { return e.UniformSolutions(ctx, n, seed) }
	return m.productsOf(draws, where)
}

// AllProducts yields every product once, as they are found, even if there are too many to count. If the
// model shows only some features, it yields one product for each of their different selections.
//
// A product is all its selected features, in the model's order. An error comes last.
func (m *FeatureModel) AllProducts(
	ctx context.Context, where ...models.Constraint,
) iter.Seq2[[]models.FeatureName, error] {
	return m.productsOf(func(e *analysis.Encoding) iter.Seq2[[]bool, error] { return e.AllSolutions(ctx) }, where)
}

// productsOf yields as products the solutions that find gives for the model with the where constraints.
func (m *FeatureModel) productsOf(
	find func(*analysis.Encoding) iter.Seq2[[]bool, error], where []models.Constraint,
) iter.Seq2[[]models.FeatureName, error] {
	return func(yield func([]models.FeatureName, error) bool) {
		var narrowed *analysis.Encoding
		if err := halt.Try(func() { narrowed = m.encoding.Given(where...) }); err != nil {
			yield(nil, err)
			return
		}
		features := narrowed.Model.Features
		selected := []models.FeatureName{}
		for solution, err := range find(narrowed) {
			if err != nil {
				yield(nil, err)
				return
			}
			selected = selected[:0]
			for i := range features {
				if solution[i] {
					selected = append(selected, features[i].Name)
				}
			}
			if !yield(slices.Clone(selected), nil) {
				return
			}
		}
	}
}

package engine

import (
	"context"
	"math/big"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A FeatureModel is a feature model that has been encoded once, to answer many questions. Each
// question is about the products that satisfy its where constraints, or without any, about all.
//
// It may be used by several goroutines at once, and again after a question has failed or met a limit.
type FeatureModel struct {
	encoding *analysis.Encoding
}

// Prepare encodes m, which must not be changed afterwards. It is an error if a constraint names a
// feature that m lacks.
func Prepare(m *models.FeatureModel) (_ *FeatureModel, err error) {
	defer halt.Catch(&err)
	own := *m // a reader may replace a Kconfig model by one with more features
	return &FeatureModel{analysis.Encode(&own)}, nil
}

// Count returns the exact number of products. If the model shows only some features, it is the number
// of their different selections.
func (m *FeatureModel) Count(ctx context.Context, where ...models.Constraint) (_ *big.Int, err error) {
	defer halt.Catch(&err)
	return m.encoding.Given(where...).Count(ctx)
}

// AtomicSets returns the sets of two or more features of which every product has all or none.
// A void model has no such sets.
func (m *FeatureModel) AtomicSets(
	ctx context.Context, where ...models.Constraint,
) (_ [][]models.FeatureName, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "finding atomic sets", 0)
	features := m.encoding.Model.Features
	sets := [][]models.FeatureName{}
	for _, class := range m.encoding.Given(where...).Classes(ctx) {
		if len(class) == 1 {
			continue
		}
		set := make([]models.FeatureName, len(class))
		for i, v := range class {
			set[i] = features[v].Name
		}
		sets = append(sets, set)
	}
	return sets, nil
}

// Count is [FeatureModel.Count] for a model that is asked only once.
func Count(ctx context.Context, m *models.FeatureModel) (*big.Int, error) {
	return askOnce(ctx, m, (*FeatureModel).Count)
}

// Analyze is [FeatureModel.Analyze] for a model that is asked only once.
func Analyze(ctx context.Context, m *models.FeatureModel) (*Analysis, error) {
	return askOnce(ctx, m, (*FeatureModel).Analyze)
}

// AtomicSets is [FeatureModel.AtomicSets] for a model that is asked only once.
func AtomicSets(ctx context.Context, m *models.FeatureModel) ([][]models.FeatureName, error) {
	return askOnce(ctx, m, (*FeatureModel).AtomicSets)
}

// Explain is [FeatureModel.Explain] for a model that is asked only once.
func Explain(ctx context.Context, m *models.FeatureModel, where ...models.Constraint) (*Explanation, error) {
	return askOnce(ctx, m, (*FeatureModel).Explain, where...)
}

// A question is a method of [FeatureModel].
type question[Answer any] func(*FeatureModel, context.Context, ...models.Constraint) (Answer, error)

// askOnce prepares m for one question.
func askOnce[Answer any](
	ctx context.Context, m *models.FeatureModel, ask question[Answer], where ...models.Constraint,
) (Answer, error) {
	prepared, err := Prepare(m)
	if err != nil {
		var none Answer
		return none, err
	}
	return ask(prepared, ctx, where...)
}

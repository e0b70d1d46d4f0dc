package engine

import (
	"context"
	"math/big"

	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/internal/count"
	"spinal/models"
)

// Bounds are proven of a number of products. They are equal if it has been counted.
type Bounds struct{ AtLeast, AtMost *big.Int }

// Exact returns the count if it is known, and else nil. It does so for the zero Bounds too.
func (b Bounds) Exact() *big.Int { return count.Bounds(b).Exact() }

// CountOrBound is [FeatureModel.Count], but returns bounds together with the error of a limit. If ctx has a deadline
// and the count is slow, it also bounds the products without the where constraints, of which there are no fewer.
func (m *FeatureModel) CountOrBound(ctx context.Context, where ...models.Constraint) (_ Bounds, err error) {
	defer halt.Catch(&err)
	bounds, err := m.encoding.Given(where...).CountOrBound(ctx)
	return Bounds(bounds), err
}

// Estimate is [FeatureModel.CountOrBound] for those who can do without the count: a limit is no error, and it does not
// wait for the deadline of ctx once the count is seen to need far longer.
func (m *FeatureModel) Estimate(ctx context.Context, where ...models.Constraint) (_ Bounds, err error) {
	defer halt.Catch(&err)
	return Bounds(m.encoding.Given(where...).Estimate(ctx)), nil
}

// Estimate is as [FeatureModel.Estimate]. It may be called on several goroutines at once.
func (p Products) Estimate(ctx context.Context) Bounds { return Bounds(p.set.Estimate(ctx)) }

// ReconcileBounds tightens the estimates of some sets of one answer, so that neither bound of a set is greater than
// that of one which includes it. Zero Bounds say nothing.
//
// Once ctx has ended, the sets are compared only with that of all products.
func ReconcileBounds(ctx context.Context, estimates map[Products]Bounds) {
	known := map[*sets.Products]count.Bounds{}
	for p, b := range estimates {
		if b.AtLeast != nil {
			known[p.set] = known[p.set].Intersect(count.Bounds(b))
		}
	}
	sets.Reconcile(ctx, known)
	for p := range estimates {
		if b, ok := known[p.set]; ok {
			estimates[p] = Bounds(b.Clone())
		}
	}
}

// FeatureCounts says how many products have each feature.
type FeatureCounts struct {
	// Products is what [FeatureModel.Count] returns.
	Products *big.Int
	// Features has the features that the model shows, in its order.
	Features []FeatureCount
}

// A FeatureCount is the number of products that have one feature.
type FeatureCount struct {
	Feature  models.FeatureName
	Products *big.Int
}

// CountPerFeature returns the exact number of products that have each feature, all from one search. If the
// model shows only some features, the numbers are of their different selections.
//
// On most models it takes little longer than [FeatureModel.Count]. On the hardest, such as Linux, it takes many times
// as long.
func (m *FeatureModel) CountPerFeature(ctx context.Context, where ...models.Constraint) (_ *FeatureCounts, err error) {
	defer halt.Catch(&err)
	total, counts, err := m.encoding.Given(where...).CountPerVariable(ctx)
	if err != nil {
		return nil, err
	}
	shown := m.encoding.Shown()
	features := make([]FeatureCount, len(shown))
	for i, v := range shown {
		features[i] = FeatureCount{Feature: m.encoding.Model.Features[v].Name, Products: new(big.Int).Set(counts[v])}
	}
	return &FeatureCounts{Products: total, Features: features}, nil
}

package sets

import (
	"context"

	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

// A sample is a model that is not void, with its products and some guarding features.
type sample struct {
	model    *models.FeatureModel
	products []featuretest.Selection
	guarding []models.FeatureID
}

func randomSample(g featuretest.Generator) sample {
	const guarding = 6
	m, products := g.Satisfiable()
	return sample{m, products, g.SomeFeatures(m, guarding)}
}

// guard returns a formula over the guarding features, and the products that satisfy it.
func (s sample) guard(g featuretest.Generator) (*models.Formula, []featuretest.Selection) {
	f := g.Formula(s.model, s.guarding, g.IntN(5))
	return f, s.satisfying(f)
}

func (s sample) satisfying(f *models.Formula) []featuretest.Selection {
	return featuretest.Those(s.products, func(p featuretest.Selection) bool { return p.Satisfies(s.model, f) })
}

func valuationOf(p featuretest.Selection, guarding []models.FeatureID) Valuation {
	values := make(Valuation, len(guarding))
	for v, f := range guarding {
		values[v] = p.Has(f)
	}
	return values
}

// A flicker is a context that has ended at one of the times that it is polled, and at no other.
type flicker struct {
	context.Context
	polls, endedAt int
}

func (f *flicker) Err() error {
	f.polls++
	// Whoever sees the end asks for its cause next, which is one more poll.
	if f.polls == f.endedAt || f.polls == f.endedAt+1 {
		return context.DeadlineExceeded
	}
	return nil
}

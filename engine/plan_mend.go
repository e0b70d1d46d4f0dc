package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/reference"
	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// MendEarlier returns [PlanOptions.Since] with the nearest product in scope in place of each that the model no longer
// has, as after a feature has been removed or made mandatory. That is another program, so none of its tests counts as
// passed. [Plan] does this by itself, and [PlanProduct] does not.
func MendEarlier(ctx context.Context, b *models.Behaviour, options PlanOptions) (_ []EarlierProduct, err error) {
	defer halt.Catch(&err)
	if len(options.Since) == 0 {
		return options.Since, nil
	}
	return options.mendedSince(ctx, load.New(ctx, b)), nil
}

func (o PlanOptions) mendedSince(ctx context.Context, l *load.Line) []EarlierProduct {
	since := slices.Clone(o.Since)
	var m *mender
	for i, earlier := range since {
		if _, isKnown := featuresOf(l.Model, earlier.Product); isKnown && reference.IsValid(l.Model, earlier.Product) {
			continue
		}
		if m == nil {
			m = newMender(ctx, l.Model.With(o.constraints(l)...), cmp.Or(o.SearchTime, defaultSearchTime))
		}
		since[i] = m.mended(earlier)
	}
	return since
}

// A mender treats a product as [SampleOptions.Since] does a row.
type mender struct {
	reviser
	solver sat.Solver
}

func newMender(ctx context.Context, scope *models.FeatureModel, searchTime time.Duration) *mender {
	encoding := analysis.Encode(scope)
	return &mender{
		reviser: reviser{
			ctx:      ctx,
			encoding: encoding,
			end:      time.Now().Add(searchTime),
			isNamed:  make([]bool, len(scope.Features)),
		},
		solver: sat.NewSolver(encoding.Clauses),
	}
}

// mended leaves the product as it is if the scope has none.
func (m *mender) mended(earlier EarlierProduct) EarlierProduct {
	if !halt.Must(m.solver.Solve(m.ctx)) {
		return earlier
	}
	row := m.read(models.Configuration{Selected: earlier.Product})
	m.tryAsStated(m.solver, row)
	if row.solution == nil || len(row.reversed(row.unstated)) > 1 {
		m.mend(row)
	}
	mended := EarlierProduct{Product: models.Product{}, Tests: slices.Clone(earlier.Tests)}
	for f, feature := range m.encoding.Model.Features {
		if row.solution[f] {
			mended.Product = append(mended.Product, feature.Name)
		}
	}
	for i := range mended.Tests {
		mended.Tests[i].Passed = false
	}
	return mended
}

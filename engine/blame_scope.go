package engine

import (
	"context"
	"fmt"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// A productScope completes configurations, and tells which are in scope.
type productScope struct {
	ctx            context.Context
	model          *models.FeatureModel
	valid, inScope sat.Solver
}

// newProductScope takes the encodings without and with the constraints. If those leave no product, it abandons the
// work with the rules that are the reason.
func newProductScope(ctx context.Context, all, narrowed *analysis.Encoding, where []models.Constraint) productScope {
	s := productScope{ctx: ctx, model: all.Model, inScope: sat.NewSolver(narrowed.Clauses)}
	s.valid = s.inScope
	if len(where) > 0 {
		s.valid = sat.NewSolver(all.Clauses)
	}
	if !halt.Must(s.inScope.Solve(ctx)) {
		s.refuse(all.Model.With(where...), models.Configuration{})
	}
	return s
}

// whole returns c with all the features that it has, in the order of the model. Those that it does not mention are
// off where that can be. The work is abandoned if no valid product fits it.
func (s productScope) whole(c models.Configuration) (_ models.Configuration, isInScope bool) {
	if whole, fits := s.complete(s.inScope, c); fits {
		return whole, true
	}
	whole, fits := s.complete(s.valid, c)
	if !fits {
		s.refuse(s.model, c)
	}
	return whole, false
}

func (s productScope) complete(solver sat.Solver, c models.Configuration) (_ models.Configuration, fits bool) {
	for f := range s.model.Features {
		solver.Prefer(sat.Var(f).Is(false))
	}
	if !halt.Must(solver.Solve(s.ctx, statedLiterals(s.model, c)...)) {
		return models.Configuration{}, false
	}
	whole := models.Configuration{Selected: models.Product{}, Values: c.Values, Position: c.Position}
	for f, feature := range s.model.Features {
		if solver.Value(sat.Var(f).Is(true)) {
			whole.Selected = append(whole.Selected, feature.Name)
		}
	}
	return whole, true
}

// refuse abandons the work with the rules of m that forbid c.
func (s productScope) refuse(m *models.FeatureModel, c models.Configuration) {
	sets.NewSelector(s.ctx, m, nil).Valuation(c, "the product to run")
	halt.Check(fmt.Errorf("%w: two solvers disagree about a product", ErrInternal))
}

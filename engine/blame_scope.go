package engine

import (
	"context"
	"fmt"
	"sync"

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
	valid, inScope productSet
}

// A productSet is the products of one encoding.
type productSet struct {
	solver sat.Solver
	// withRest returns the product that has some literals, those of all shown features among them, and else the
	// defaults.
	withRest func([]sat.Lit) models.Product
}

func newProductSet(ctx context.Context, e *analysis.Encoding) productSet {
	complete := sync.OnceValue(func() func([]sat.Lit) models.Product { return completer(ctx, e) })
	return productSet{
		solver:   sat.NewSolver(e.Clauses),
		withRest: func(selection []sat.Lit) models.Product { return complete()(selection) },
	}
}

// newProductScope takes the encodings without and with the constraints. If those leave no product, it abandons the
// work with the rules that are the reason.
func newProductScope(ctx context.Context, all, narrowed *analysis.Encoding, where []models.Constraint) productScope {
	s := productScope{ctx: ctx, model: all.Model, inScope: newProductSet(ctx, narrowed)}
	s.valid = s.inScope
	if len(where) > 0 {
		s.valid = newProductSet(ctx, all)
	}
	if !halt.Must(s.inScope.solver.Solve(ctx)) {
		s.refuse(all.Model.With(where...), models.Configuration{})
	}
	return s
}

// whole returns c with all the features that it has, in the order of the model. Of those that it does not mention, the
// shown ones are off where that can be, and the rest have their defaults. The work is abandoned if no valid product
// fits it.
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

func (s productScope) complete(products productSet, c models.Configuration) (_ models.Configuration, fits bool) {
	shown := s.model.Shown()
	for _, f := range shown {
		products.solver.Prefer(sat.Var(f).Is(false))
	}
	literals := statedLiterals(s.model, c)
	if !halt.Must(products.solver.Solve(s.ctx, literals...)) {
		return models.Configuration{}, false
	}
	for _, f := range shown {
		literals = append(literals, sat.Var(f).Is(products.solver.Value(sat.Var(f).Is(true))))
	}
	return models.Configuration{Selected: products.withRest(literals), Values: c.Values, Position: c.Position}, true
}

// withDefaultRest returns the product that has the shown features of one in scope, and else the defaults.
func (s productScope) withDefaultRest(product models.Product) models.Product {
	isOn := make([]bool, len(s.model.Features))
	for _, name := range product {
		isOn[halt.Must(s.model.Resolve(name, models.Position{}))] = true
	}
	var literals []sat.Lit
	for _, f := range s.model.Shown() {
		literals = append(literals, sat.Var(f).Is(isOn[f]))
	}
	return s.inScope.withRest(literals)
}

// refuse abandons the work with the rules of m that forbid c.
func (s productScope) refuse(m *models.FeatureModel, c models.Configuration) {
	sets.NewSelector(s.ctx, m, nil).Valuation(c, "the product to run")
	halt.Check(fmt.Errorf("%w: two solvers disagree about a product", ErrInternal))
}

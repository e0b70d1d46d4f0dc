package analysis

import (
	"context"

	"spinal/engine/internal/halt"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// A Prospector asks one solver whether each of many formulas holds in some product.
type Prospector struct {
	ctx    context.Context
	model  *models.FeatureModel
	solver sat.Solver
	// first is the switch of the first formula, which holds where that is on. The other switches follow it.
	first sat.Var
}

// NewProspector prepares the questions about the formulas.
func (e *Encoding) NewProspector(ctx context.Context, formulas []models.Constraint) *Prospector {
	f := e.Clauses.Clone()
	first := sat.Var(f.Vars)
	f.Vars += len(formulas)
	e.addTo(f, formulas, func(rule cnf.Rule, clause []sat.Lit) {
		if rule.Kind == cnf.Constraint {
			clause = append(clause, (first + sat.Var(rule.Index)).Is(false))
		}
		f.Add(clause...)
	})
	return &Prospector{ctx: ctx, model: e.Model, solver: sat.NewSolver(f), first: first}
}

func (p *Prospector) switchOf(i int) sat.Lit { return (p.first + sat.Var(i)).Is(true) }

// Finds reports whether some product satisfies the i'th formula.
func (p *Prospector) Finds(i int) bool { return halt.Must(p.solver.Solve(p.ctx, p.switchOf(i))) }

// Example returns such a product, which there must be. It has no feature that it could do without.
func (p *Prospector) Example(i int) models.Product {
	for f := range models.FeatureID(len(p.model.Features)) {
		p.solver.Prefer(Selected(f).Not())
	}
	return p.product(p.switchOf(i))
}

// Nearest returns a product with the required literals, which there must be. It satisfies the i'th formula if it can,
// and then has as many of the preferred literals as it can, in their order.
func (p *Prospector) Nearest(i int, required, preferred []sat.Lit) models.Product {
	p.solver.Prefer(p.switchOf(i))
	p.solver.Prefer(preferred...)
	return p.product(required...)
}

func (p *Prospector) product(required ...sat.Lit) models.Product {
	if !halt.Must(p.solver.Solve(p.ctx, required...)) {
		panic("analysis: asked for a product where there is none")
	}
	product := models.Product{}
	for f, feature := range p.model.Features {
		if p.solver.Value(Selected(models.FeatureID(f))) {
			product = append(product, feature.Name)
		}
	}
	return product
}

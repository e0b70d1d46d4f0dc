package merge

import (
	"context"
	"errors"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// A Selection is one valid product. It says for each feature of the model whether it is selected.
type Selection []bool

// Product returns the names of the selected features.
func (s Selection) Product(m *models.FeatureModel) models.Product {
	product := models.Product{}
	for f, selected := range s {
		if selected {
			product = append(product, m.Features[f].Name)
		}
	}
	return product
}

// Satisfies evaluates a formula. A feature that m lacks is not selected.
func (s Selection) Satisfies(m *models.FeatureModel, f *models.Formula) bool {
	return f.Holds(func(name models.FeatureName) bool {
		id, known := m.Lookup(name)
		return known && s[id]
	})
}

// Distance counts the features that only one of two selections has.
func (s Selection) Distance(other Selection) int {
	distance := 0
	for f := range s {
		distance += oneIf(s[f] != other[f])
	}
	return distance
}

// A Completer finds the least valid product that has some features.
type Completer struct {
	ctx    context.Context
	model  *models.FeatureModel
	solver sat.Solver
	absent []sat.Lit // the preferred literals
}

// NewCompleter returns a completer that leaves out the guarding features first, and then the others.
func NewCompleter(ctx context.Context, m *models.FeatureModel, guarding []models.FeatureID) *Completer {
	c := &Completer{ctx: ctx, model: m, solver: sat.NewSolver(analysis.Clauses(m))}
	for _, f := range guarding {
		c.absent = append(c.absent, analysis.Selected(f).Not())
	}
	for f := range m.Features {
		c.absent = append(c.absent, analysis.Selected(models.FeatureID(f)).Not())
	}
	return c
}

// Complete returns a valid product with the listed features, from which no other can be left out.
// It abandons the work if there is none.
func (c *Completer) Complete(listed models.Product) Selection {
	var stated []sat.Lit
	for _, name := range listed {
		stated = append(stated, analysis.Selected(halt.Must(c.model.Resolve(name, models.Position{}))))
	}
	c.solver.Prefer(c.absent...)
	if !halt.Must(c.solver.Solve(c.ctx, stated...)) {
		halt.Check(errors.New("no valid product has the features " + listed.String()))
	}
	return solution(c.solver, len(c.model.Features))
}

// Nearest returns a product of m that keeps what it can of a selection, and reports whether m has any.
func Nearest(ctx context.Context, m *models.FeatureModel, s Selection) (Selection, bool) {
	solver := sat.NewSolver(analysis.Clauses(m))
	for _, selected := range []bool{true, false} {
		for f := range s {
			if s[f] == selected {
				solver.Prefer(sat.Var(f).Is(selected))
			}
		}
	}
	found := halt.Must(solver.Solve(ctx))
	return solution(solver, len(s)), found
}

func solution(solver sat.Solver, features int) Selection {
	selection := make(Selection, features)
	for f := range selection {
		selection[f] = solver.Value(analysis.Selected(models.FeatureID(f)))
	}
	return selection
}

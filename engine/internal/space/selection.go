package space

import (
	"context"
	"slices"

	"spinal/engine/internal/work"
	"spinal/models"
	"spinal/sat"
)

// Guarding returns the features of m that the guards of the behaviours mention. Features that share
// a guard stay close together, which is what keeps BDDs small. Later ones come first: a set that is
// carried along a path then meets each new guard at its root, where that costs least.
func Guarding(m *models.FeatureModel, behaviours ...*models.Behaviour) []models.FeatureID {
	var guards [][]models.FeatureID
	guardsOf := map[models.FeatureID][]int{}
	for _, b := range behaviours {
		for _, t := range b.Transitions {
			var features []models.FeatureID
			for leaf := range t.Guard.Leaves() {
				f, _ := m.Lookup(leaf.Feature)
				features, guardsOf[f] = append(features, f), append(guardsOf[f], len(guards))
			}
			guards = append(guards, features)
		}
	}
	var order []models.FeatureID
	placed := make([]bool, len(m.Features))
	place := func(guard int) {
		for _, f := range guards[guard] {
			if !placed[f] {
				placed[f], order = true, append(order, f)
			}
		}
		guards[guard] = nil
	}
	for first, next := 0, 0; first < len(guards); first++ {
		for place(first); next < len(order); next++ {
			// Short guards tie their features more tightly than long ones.
			near := guardsOf[order[next]]
			slices.SortStableFunc(near, func(a, b int) int { return len(guards[a]) - len(guards[b]) })
			for _, guard := range near {
				if len(guards[guard]) <= maxTie {
					place(guard)
				}
			}
		}
	}
	slices.Reverse(order)
	return order
}

// maxTie is the longest guard that draws its features together.
const maxTie = 8

// A Selector completes lists of selected features to products.
type Selector struct {
	ctx      context.Context
	model    *models.FeatureModel
	guarding []models.FeatureID
	solver   sat.Solver
}

// NewSelector returns a selector for the products of m, of which the guarding features matter.
func NewSelector(ctx context.Context, m *models.FeatureModel, guarding []models.FeatureID) *Selector {
	return &Selector{ctx, m, guarding, sat.NewSolver(Clauses(m))}
}

// Literals returns what a selection stands for: its features, and the absence of each guarding
// feature that they do not imply. That may not be a valid product.
func (s *Selector) Literals(selected models.Product) []sat.Lit {
	var listed, absent []sat.Lit
	for _, name := range selected {
		listed = append(listed, Selected(work.Must(s.model.Resolve(name, models.Position{}))))
	}
	for _, f := range s.guarding {
		s.solver.Prefer(Selected(f).Not())
	}
	if !work.Must(s.solver.Solve(s.ctx, listed...)) {
		return listed
	}
	present := Valuation(make([]bool, len(s.guarding)))
	for v, f := range s.guarding {
		present[v] = s.solver.Value(Selected(f))
	}
	sorted := slices.Sorted(slices.Values(listed))
	for v, f := range s.guarding {
		off := Selected(f).Not()
		if _, isListed := slices.BinarySearch(sorted, off.Not()); isListed {
			continue
		}
		if !present[v] || work.Must(s.solver.Solve(s.ctx, append(slices.Clip(listed), off)...)) {
			absent = append(absent, off)
		}
	}
	return append(listed, absent...)
}

// Formula returns what a selection stands for, which may not be a valid product.
func (s *Selector) Formula(selected models.Product) *models.Formula {
	literals := s.Literals(selected)
	slices.Sort(literals)
	return cubeFormula(s.model, slices.Compact(literals))
}

// Product returns the values of the guarding features in a selection. If no valid product matches
// it, the work is abandoned with the rules that forbid it; role says what the product was for.
func (s *Selector) Product(selected models.Product, role string) Valuation {
	core, invalid, err := sat.MinimalCore(s.ctx, s.solver, nil, s.Literals(selected))
	if work.Check(err); invalid {
		clash := cubeFormula(s.model, slices.Sorted(slices.Values(core)))
		reasons, _ := Explain(s.ctx, s.model, models.Constraint{Formula: clash})
		headline := role + " is not valid: no product satisfies " + clash.String()
		if len(core) == 0 {
			headline = "the model has no products"
		} else if !core[len(core)-1].Positive() {
			headline += " (a feature that a guard mentions is off unless it is listed or implied)"
		}
		work.Check(forbidden(headline, reasons))
	}
	product := make(Valuation, len(s.guarding))
	for v, f := range s.guarding {
		product[v] = s.solver.Value(Selected(f))
	}
	return product
}

package space

import (
	"spinal/engine/internal/work"
	"spinal/internal/cnf"
	"spinal/models"
	"spinal/sat"
)

// Selected returns the literal which says that a product has the feature.
func Selected(f models.FeatureID) sat.Lit { return sat.Var(f).Is(true) }

// encode calls add with each clause of m, and returns the number of variables.
func encode(m *models.FeatureModel, add func(cnf.Rule, []sat.Lit)) int {
	var literals []sat.Lit
	return work.Must(cnf.Encode(m, func(rule cnf.Rule, clause []int32) {
		literals = sat.FromDIMACS(literals[:0], clause)
		add(rule, literals)
	}))
}

// Clauses returns a formula with one solution for each product of m. Variable i is feature i.
func Clauses(m *models.FeatureModel) *sat.CNF {
	f := &sat.CNF{}
	expected := len(m.Clauses.Lines) + len(m.Constraints) + 2*len(m.Features)
	f.Grow(expected, len(m.Clauses.Literals)+2*(expected-len(m.Clauses.Lines)))
	f.Vars = encode(m, func(_ cnf.Rule, clause []sat.Lit) { f.Add(clause...) })
	return f
}

func literalFormula(m *models.FeatureModel, l sat.Lit) *models.Formula {
	f := models.Selected(m.Features[l.Var()].Name)
	if !l.Positive() {
		return models.Not(f)
	}
	return f
}

func cubeFormula(m *models.FeatureModel, cube []sat.Lit) *models.Formula {
	literals := make([]*models.Formula, len(cube))
	for i, l := range cube {
		literals[i] = literalFormula(m, l)
	}
	return models.And(literals...)
}

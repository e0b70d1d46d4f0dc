package analysis

import (
	"spinal/models"
	"spinal/sat"
)

// Selected returns the literal which says that a product has the feature.
func Selected(f models.FeatureID) sat.Lit { return sat.Var(f).Is(true) }

// Negated returns the negation of each literal.
func Negated(literals []sat.Lit) []sat.Lit {
	opposite := make([]sat.Lit, len(literals))
	for i, l := range literals {
		opposite[i] = l.Not()
	}
	return opposite
}

// LiteralFormula returns the formula of a literal of a feature.
func LiteralFormula(m *models.FeatureModel, l sat.Lit) *models.Formula {
	f := models.Selected(m.Features[l.Var()].Name)
	if !l.Positive() {
		return models.Not(f)
	}
	return f
}

// CubeFormula returns the conjunction of the literals.
func CubeFormula(m *models.FeatureModel, cube []sat.Lit) *models.Formula {
	literals := make([]*models.Formula, len(cube))
	for i, l := range cube {
		literals[i] = LiteralFormula(m, l)
	}
	return models.And(literals...)
}

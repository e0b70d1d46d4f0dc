package sets

import (
	"spinal/models"
	"spinal/sat"
)

// Selected returns the literal which says that a product has the feature.
func Selected(f models.FeatureID) sat.Lit { return sat.Var(f).Is(true) }

// negated returns the negation of each literal.
func negated(literals []sat.Lit) []sat.Lit {
	opposite := make([]sat.Lit, len(literals))
	for i, l := range literals {
		opposite[i] = l.Not()
	}
	return opposite
}

func literalFormula(m *models.FeatureModel, l sat.Lit) *models.Formula {
	f := models.Selected(m.Features[l.Var()].Name)
	if !l.Positive() {
		return models.Not(f)
	}
	return f
}

// cubeFormula returns the conjunction of the literals.
func cubeFormula(m *models.FeatureModel, cube []sat.Lit) *models.Formula {
	literals := make([]*models.Formula, len(cube))
	for i, l := range cube {
		literals[i] = literalFormula(m, l)
	}
	return models.And(literals...)
}

package input

import (
	"context"

	"spinal/models"
)

// Versions are two feature models, and a scope over the features of both.
type Versions struct {
	Old, New *models.FeatureModel
	Where    []models.Constraint
}

// Versions reads two models of either kind. The flags may name the features of either, and each shows
// those that it has.
func (p *Projected) Versions(ctx context.Context, oldPath, newPath string) (v Versions, err error) {
	v.Old, err = p.FeatureModel(oldPath)
	if err != nil {
		return v, err
	}
	v.New, err = p.FeatureModel(newPath)
	if err != nil || !p.Narrows() && !p.Projects() {
		return v, err
	}
	for _, m := range []*models.FeatureModel{v.Old, v.New} {
		// This gives a Kconfig tree the features for the values that are compared. A mistake is reported below.
		_, _ = Formulas(p.where, "--where", m)
	}
	both := v.Old.WithFeaturesOf(v.New)
	v.Where, err = p.constraints(ctx, &models.Behaviour{Features: both})
	if err != nil || !p.Projects() {
		return v, err
	}
	listed, err := p.listed(both, v.Old, v.New)
	if err != nil {
		return v, err
	}
	v.Old, err = p.project(v.Old, listed)
	if err != nil {
		return v, err
	}
	v.New, err = p.project(v.New, listed)
	return v, err
}

package analysis

import "spinal/models"

// Common returns a model of the products that two models both have. It has the features of both, and those that either
// lacks are off.
func Common(a, b *models.FeatureModel) *models.FeatureModel {
	union := a.WithFeaturesOf(b)
	isInBoth := make([]bool, len(union.Features))
	for _, feature := range b.Features {
		f, _ := union.Lookup(feature.Name)
		isInBoth[f] = int(f) < len(a.Features)
	}
	var off []models.Constraint
	for f, feature := range union.Features {
		if !isInBoth[f] {
			isOff := models.Not(models.Selected(feature.Name))
			off = append(off, models.Constraint{Formula: isOff, Position: feature.Position})
		}
	}
	return join(join(union, a), b).With(off...)
}

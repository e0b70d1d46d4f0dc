package engine

import (
	"slices"

	"spinal/engine/internal/behaviour/merge"
	"spinal/engine/internal/halt"
	"spinal/models"
)

func isUnfinished(b *models.Behaviour) bool { return b.Learned != nil && b.Learned.Unfinished }

// asLearned returns an implementation that claims no product which was not learned. The constraints of
// a learned model name every feature that there was then, so any other is one that its products lack.
func asLearned(features *models.FeatureModel, impl *models.Behaviour) *models.Behaviour {
	if impl.Learned == nil {
		return impl
	}
	named := namedFeatures(features, impl)
	var absent []*models.Formula
	for f, feature := range features.Features {
		if !named[f] {
			absent = append(absent, models.Not(models.Selected(feature.Name)))
		}
	}
	if len(absent) == 0 {
		return impl
	}
	narrowed := *impl
	rule := models.Constraint{Formula: models.And(absent...), Position: models.Position{File: impl.File}}
	narrowed.Constraints = append(slices.Clip(impl.Constraints), rule)
	return &narrowed
}

// namedFeatures says for each feature whether a constraint of b names it.
func namedFeatures(features *models.FeatureModel, b *models.Behaviour) []bool {
	named := make([]bool, len(features.Features))
	for _, c := range b.Constraints {
		for leaf := range c.Formula.Leaves() {
			if f, known := features.Lookup(leaf.Feature); known {
				named[f] = true
			}
		}
	}
	return named
}

// requireLearnedFor abandons the work if b was learned, and only for other products than the given one.
// A model that knows none of the features is of a program which the product merely gives a name.
func requireLearnedFor(b *models.Behaviour, features *models.FeatureModel, product merge.Selection) {
	if b.Learned == nil || !slices.Contains(namedFeatures(features, b), true) {
		return
	}
	for _, c := range asLearned(features, b).Constraints {
		if !product.Satisfies(features, c.Formula) {
			names := product.Product(features).String()
			halt.Check(c.Position.Errorf("this model was not learned for the product %q", names))
		}
	}
}

// weakestLearning returns what can be assumed of all the variants, or nil if none was learned.
func weakestLearning(variants []Variant) *models.Learning {
	var weakest *models.Learning
	for _, v := range variants {
		switch learned := v.Model.Learned; {
		case learned == nil:
		case weakest == nil:
			weakest = new(*learned)
		default:
			weakest.ExtraStates = min(weakest.ExtraStates, learned.ExtraStates)
			weakest.Hurried = weakest.Hurried || learned.Hurried
			weakest.Unfinished = weakest.Unfinished || learned.Unfinished
		}
	}
	return weakest
}

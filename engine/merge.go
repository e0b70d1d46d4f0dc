package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/merge"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Variant is the model of one product.
type Variant struct {
	// Product stands for the least valid product that has these features.
	Product models.Product
	// Model may have guards, if the product or else the model's own constraints decide them.
	Model *models.Behaviour
}

// Merge joins the models of single products into one that shares their common states. Its products
// are those of the variants, and each has exactly the traces of its own model. If any was
// learned, the result is marked with the weakest of their assumptions.
//
// If features is nil, each variant's product must be one name, and those become alternative features.
func Merge(ctx context.Context, features *models.FeatureModel, variants []Variant) (_ *models.Behaviour, err error) {
	defer halt.Catch(&err)
	if len(variants) == 0 {
		return nil, errors.New("there are no models to merge")
	}
	named := features != nil
	if !named {
		features = alternatives(variants)
	}
	completer := merge.NewCompleter(ctx, features, nil)
	var parts []merge.Part
	for _, v := range variants {
		part := merge.Part{Selection: completer.Complete(v.Product), Model: v.Model}
		twin := slices.IndexFunc(parts, func(p merge.Part) bool { return slices.Equal(p.Selection, part.Selection) })
		if twin >= 0 {
			return nil, fmt.Errorf("%s and %s are given for the same product", variants[twin].Model.File, v.Model.File)
		}
		requireLearnedFor(part.Model, features, part.Selection)
		if part.Model.Network != nil {
			part.Model = halt.Must(Flatten(ctx, part.Model, Scope{}))
		}
		halt.Check(part.Model.Directed())
		if named && features.Check(part.Model.Conditions()...) == nil {
			part.Model = decidedByProduct(part.Model, features, part.Selection)
		} else {
			part.Model = decidedByConstraints(ctx, part.Model)
		}
		parts = append(parts, part)
	}
	merged := merge.Join(features, parts)
	merged.Learned = weakestLearning(variants)
	return merged, nil
}

// alternatives returns a free feature for each variant. The constraint of the result makes them alternatives.
func alternatives(variants []Variant) *models.FeatureModel {
	var b models.FeatureModelBuilder
	files := map[models.FeatureName]string{}
	for _, v := range variants {
		if len(v.Product) != 1 {
			halt.Check(fmt.Errorf("without a feature model, the product of %s must be one name", v.Model.File))
		}
		name := v.Product[0]
		if other, taken := files[name]; taken {
			halt.Check(fmt.Errorf("%s and %s would both be the feature %s", other, v.Model.File, models.Quote(name)))
		}
		files[name] = v.Model.File
		b.Free(name)
	}
	return halt.Must(b.Build())
}

// decidedByProduct returns b without the transitions that the product lacks.
func decidedByProduct(b *models.Behaviour, m *models.FeatureModel, product merge.Selection) *models.Behaviour {
	for _, c := range b.Constraints {
		if !product.Satisfies(m, c.Formula) {
			halt.Check(c.Position.Errorf("this constraint rules out the product that the model is given for"))
		}
	}
	return without(b, func(t models.Transition) bool { return !product.Satisfies(m, t.Guard) })
}

// decidedByConstraints returns b without the transitions that its own products lack. It abandons the
// work if those products do not agree.
func decidedByConstraints(ctx context.Context, b *models.Behaviour) *models.Behaviour {
	l := load.New(ctx, b)
	s := l.Space(l.Model)
	return without(b, func(t models.Transition) bool {
		guard := s.Of(t.Guard)
		if s.Possible(guard) && s.Possible(s.Not(guard)) {
			const message = "expected the model of one product, but only some have %s from the state %s"
			halt.Check(t.Position.Errorf(message, t.Action.Typed(), models.Quote(b.States[t.From])))
		}
		return !s.Possible(guard)
	})
}

func without(b *models.Behaviour, lacks func(models.Transition) bool) *models.Behaviour {
	kept := *b
	kept.Transitions = slices.DeleteFunc(slices.Clone(b.Transitions), lacks)
	return &kept
}

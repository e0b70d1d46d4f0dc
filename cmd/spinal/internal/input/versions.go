package input

import (
	"cmp"
	"context"
	"slices"

	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// Versions are two feature models, and a scope over the features of both.
type Versions struct {
	Old, New *models.FeatureModel
	Where    []models.Constraint
	// OldBehaviour and NewBehaviour are nil for a file that has only features.
	OldBehaviour, NewBehaviour *models.Behaviour
}

// Versions reads two models of either kind. The flags may name the features of either, and each shows
// those that it has.
func (p *Projected) Versions(ctx context.Context, oldPath, newPath string) (v Versions, err error) {
	err = p.Together(func() (err error) {
		v.Old, v.OldBehaviour, err = p.Model(oldPath)
		if err == nil {
			v.New, v.NewBehaviour, err = p.Model(newPath)
		}
		return err
	})
	if err != nil || !p.Narrows() && !p.Projects() {
		return v, err
	}
	if err := v.alignValues(p.where); err != nil {
		return v, err
	}
	both := v.Old.WithFeaturesOf(v.New)
	v.Where, err = p.scopeOver(ctx, both, v)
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

// Whole returns two versions with behaviour as that is analysed: for whole products, whatever their files project on.
func (v Versions) Whole() (_ Versions, err error) {
	v.Old, v.OldBehaviour, err = whole(v.Old, *v.OldBehaviour)
	if err != nil {
		return v, err
	}
	v.New, v.NewBehaviour, err = whole(v.New, *v.NewBehaviour)
	return v, err
}

func whole(m *models.FeatureModel, b models.Behaviour) (_ *models.FeatureModel, _ *models.Behaviour, err error) {
	if len(m.Features) > len(b.Features.Features) { // the scope has added some for the values of a Kconfig tree
		b.Features = m
		b.Constraints = nil
	}
	m, err = m.Only(namesOf(m)...)
	return m, &b, err
}

// alignValues gives two Kconfig trees the same features for their numbers and strings, with those that formulas name.
func (v *Versions) alignValues(formulas []string) error {
	for _, m := range []*models.FeatureModel{v.Old, v.New} {
		_, _ = Formulas(formulas, "--where", m) // a mistake is reported when they are read over both
	}
	older, oldErr := translate.Aligned(v.Old, v.New)
	newer, newErr := translate.Aligned(v.New, v.Old)
	v.Old, v.New = older, newer
	return cmp.Or(oldErr, newErr)
}

// scopeOver reads the scope over the features of both versions. Each Kconfig tree has its own idea of what a defconfig
// becomes, and the scope has either.
func (p *Projected) scopeOver(ctx context.Context, both *models.FeatureModel, v Versions) ([]models.Constraint, error) {
	trees := slices.DeleteFunc([]*models.FeatureModel{v.New, v.Old}, func(m *models.FeatureModel) bool {
		return m.Kconfig == nil
	})
	if len(trees) == 0 {
		return p.constraints(ctx, &models.Behaviour{Features: both})
	}
	asTree := *both
	asTree.Kconfig = trees[0].Kconfig
	where, err := Formulas(p.where, "--where", &asTree)
	if err != nil || !p.product.Given {
		return where, err
	}
	var products []*models.Formula
	for _, m := range trees {
		c, readErr := p.Configuration(p.product.Text, "--product", m)
		if readErr == nil {
			products = append(products, productOver(both, m, c))
		}
		err = cmp.Or(err, readErr)
	}
	if len(products) == 0 { // a list may name a feature that only one version has
		return nil, err
	}
	return append(where, models.Constraint{Formula: models.Or(products...)}), nil
}

// productOver says what a configuration of m does, and for a whole one, that the features are off which m lacks.
func productOver(both, m *models.FeatureModel, c models.Configuration) *models.Formula {
	off := slices.Clone(c.Deselected)
	for _, f := range both.Features {
		if _, isKnown := m.Lookup(f.Name); !isKnown && len(c.Selected)+len(c.Deselected) == len(m.Features) {
			off = append(off, f.Name)
		}
	}
	var literals []*models.Formula
	for _, name := range c.Selected {
		literals = append(literals, models.Selected(name))
	}
	for _, name := range off {
		literals = append(literals, models.Not(models.Selected(name)))
	}
	return models.And(literals...)
}

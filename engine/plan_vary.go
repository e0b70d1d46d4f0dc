package engine

import (
	"context"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// Unvaried returns what [PlanOptions.Vary] asks of a plan, and none of some products does: formulas that a valid
// product satisfies, and none of these.
func Unvaried(
	ctx context.Context, b *models.Behaviour, products []models.Product, vary []*models.Formula,
) (formulas []*models.Formula, err error) {
	defer halt.Catch(&err)
	l := load.New(ctx, b)
	v := newVariation(l, l.Model, vary)
	for _, c := range v.conditionsAfter(v.valuations(products)) {
		formulas = append(formulas, c.Formula)
	}
	return formulas, nil
}

// A variation is some formulas on which a program depends, with a space whose sets can speak of them.
type variation struct {
	line     *load.Line
	space    *sets.Space
	formulas []*models.Formula
	// unguarded has the features of the formulas that no guard mentions.
	unguarded []bdd.Var
}

func newVariation(l *load.Line, m *models.FeatureModel, formulas []*models.Formula) variation {
	var names []models.FeatureName
	for _, formula := range formulas {
		for leaf := range formula.Leaves() {
			names = append(names, leaf.Feature)
		}
	}
	space, unguarded := l.SpaceWith(m, names)
	return variation{line: l, space: space, formulas: formulas, unguarded: unguarded}
}

// valuations returns those of some tested products. An unguarded feature has the value that the program got.
func (v variation) valuations(products []models.Product) (valuations []sets.Valuation) {
	for _, product := range products {
		valuation := v.line.Tested(product)
		if len(v.unguarded) > 0 {
			whole := v.line.WholeProduct(models.Configuration{Selected: product})
			for _, feature := range v.unguarded {
				valuation = append(valuation, slices.Contains(whole, v.space.Feature(feature)))
			}
		}
		valuations = append(valuations, valuation)
	}
	return valuations
}

// conditionsAfter returns what some product of the space satisfies and no tested one does, each once.
func (v variation) conditionsAfter(tested []sets.Valuation) (conditions []plan.Condition) {
	s := v.space
	isKnown := map[bdd.Set]bool{}
	add := func(formula *models.Formula, isUnmodelled bool) {
		products := s.Of(formula)
		isTested := slices.ContainsFunc(tested, func(product sets.Valuation) bool { return s.Has(products, product) })
		if !isKnown[products] && !isTested && s.Possible(products) {
			conditions = append(conditions, plan.Condition{Formula: formula, Products: products, IsUnmodelled: isUnmodelled})
		}
		isKnown[products] = true
	}
	for _, feature := range v.unguarded {
		add(models.Selected(s.Feature(feature)), true)
		add(models.Not(models.Selected(s.Feature(feature))), true)
	}
	for _, formula := range v.formulas {
		isUnmodelled := slices.ContainsFunc(s.Support(s.Of(formula)), v.isUnguarded)
		add(formula, isUnmodelled)
		if isUnmodelled {
			add(models.Not(formula), true)
		}
	}
	return conditions
}

func (v variation) isUnguarded(feature bdd.Var) bool { return slices.Contains(v.unguarded, feature) }

// guarding returns the other features of the space, in the order of the feature model.
func (v variation) guarding() []bdd.Var { return slices.DeleteFunc(v.space.Guarding(), v.isUnguarded) }

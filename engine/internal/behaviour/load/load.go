// Package load prepares a product line for analysis: it checks the models, and settles which
// features matter and which products are meant.
package load

import (
	"context"
	"slices"
	"sync"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// TheProduct is what messages call a product that has no more particular role.
const TheProduct = "the product"

// A Line is a specification, and perhaps an implementation, over one feature model.
type Line struct {
	ctx      context.Context
	Model    *models.FeatureModel
	Alphabet *system.Alphabet
	guarding []models.FeatureID
	selector func() *sets.Selector
}

// New returns the line of a specification and any implementation, whose actions must have directions.
func New(ctx context.Context, behaviours ...*models.Behaviour) *Line {
	for _, b := range behaviours {
		halt.Check(b.Directed())
	}
	return Undirected(ctx, behaviours...)
}

// Undirected is like New for the analyses that need no directions.
func Undirected(ctx context.Context, behaviours ...*models.Behaviour) *Line {
	l := &Line{ctx: ctx, Model: behaviours[0].Products(), Alphabet: system.NewAlphabet(behaviours...)}
	for _, b := range behaviours {
		halt.Check(l.Model.Check(b.Conditions()...))
	}
	l.guarding = sets.Guarding(l.Model, behaviours...)
	l.selector = sync.OnceValue(func() *sets.Selector { return sets.NewSelector(ctx, l.Model, l.guarding) })
	return l
}

// Product returns the values that a valid product gives the guarding features. Role says what it is
// for, in case it is not valid.
func (l *Line) Product(p models.Product, role string) sets.Valuation {
	return l.selector().Valuation(models.Configuration{Selected: p}, role)
}

// Tested is Product for a product that has been tested.
func (l *Line) Tested(p models.Product) sets.Valuation { return l.Product(p, "the tested product") }

// AllTested is Tested for one product and any others. Of products that behave alike it keeps the first.
func (l *Line) AllTested(first models.Product, others []models.Product) []sets.Valuation {
	all := []sets.Valuation{l.Tested(first)}
	for _, other := range others {
		valuation := l.Tested(other)
		if !slices.ContainsFunc(all, func(known sets.Valuation) bool { return slices.Equal(known, valuation) }) {
			all = append(all, valuation)
		}
	}
	return all
}

// Selection returns the constraint that leaves just the products that p stands for, if there are any.
func (l *Line) Selection(p models.Product) models.Constraint {
	return models.Constraint{
		Formula:  l.selector().Formula(models.Configuration{Selected: p}),
		Position: models.Position{File: TheProduct},
	}
}

// ConstraintOf is like Selection for a configuration, whose position the constraint gets.
func (l *Line) ConstraintOf(c models.Configuration) models.Constraint {
	return models.Constraint{Formula: l.selector().Formula(c), Position: c.Position}
}

// ProductOf returns a product that behaves as the configuration does, which must be valid.
func (l *Line) ProductOf(c models.Configuration) models.Product {
	return l.selector().Product(c, TheProduct)
}

// WholeProduct returns all the features of one product that the configuration, which must be valid, stands for.
func (l *Line) WholeProduct(c models.Configuration) models.Product {
	return l.selector().WholeProduct(c, TheProduct)
}

// Space returns the space of the products of a model that has the line's features.
func (l *Line) Space(m *models.FeatureModel) *sets.Space { return sets.New(l.ctx, m, l.guarding) }

// SpaceWith is like Space, and its sets can also speak of the given features. It returns the variables of those that no
// guard mentions, which come after all others.
func (l *Line) SpaceWith(m *models.FeatureModel, names []models.FeatureName) (s *sets.Space, unguarded []bdd.Var) {
	features := slices.Clone(l.guarding)
	for _, name := range names {
		if f := halt.Must(m.Resolve(name, models.Position{})); !slices.Contains(features, f) {
			unguarded = append(unguarded, bdd.Var(len(features)))
			features = append(features, f)
		}
	}
	return sets.New(l.ctx, m, features), unguarded
}

// System returns the system of one of the line's behaviours. That of a network is its flat form, which
// is explored lazily and has no table.
func (l *Line) System(s *sets.Space, b *models.Behaviour) *system.System {
	if b.Network != nil {
		return l.Network(s, b).Whole().System(s)
	}
	return system.New(s, l.Alphabet, b)
}

// Network returns the model of one of the line's behaviours that is a network. It abandons the work if a
// product of the space reaches a value out of its range.
func (l *Line) Network(s *sets.Space, b *models.Behaviour) *reduce.Model {
	m := reduce.New(s, l.Alphabet, b)
	m.CheckRanges()
	return m
}

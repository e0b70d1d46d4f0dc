package engine

import (
	"context"
	"slices"

	"spinal/engine/internal/behaviour/reduce"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Scope says which of the valid products an analysis is about. The zero value means all.
// A scope without products is an error.
type Scope struct {
	// Where holds constraints that the products must satisfy.
	Where []models.Constraint
	// Product, if it is not nil, leaves only what it stands for. An empty product is not nil.
	Product models.Product
}

// constraints returns the constraints that leave the products in scope. It abandons the work if they
// name an unknown feature, or if the product is not valid.
func (s Scope) constraints(l *load.Line) []models.Constraint {
	halt.Check(l.Model.Check(s.Where...))
	if s.Product == nil {
		return s.Where
	}
	l.Product(s.Product, load.TheProduct)
	return append(slices.Clip(s.Where), l.Selection(s.Product))
}

// system returns the system of the line's specification over the products in scope.
func (s Scope) system(l *load.Line, b *models.Behaviour) *system.System {
	return l.System(l.Space(l.Model.With(s.constraints(l)...)), b)
}

// Selection returns a constraint that holds for just the products of b that p stands for, if any.
// It lets [Count], [Analyze] and [Explain] be asked about one product of a behaviour model.
func Selection(ctx context.Context, b *models.Behaviour, p models.Product) (_ models.Constraint, err error) {
	defer halt.Catch(&err)
	return load.Undirected(ctx, b).Selection(p), nil
}

// ScopeOf returns the scope of the products that c stands for in the specification and any implementation.
// Its Product is never nil and behaves as c does, so it also serves as a tested product.
//
// If c turns nothing off, that product is its selected features, and the analysis that gets it checks that
// it is valid. Otherwise it also has the guarding features that c implies: with the constraint "X | G",
// turning X off turns G on. Every other feature that a guard mentions is off. If no valid product fits,
// the error says which constraints forbid it.
func ScopeOf(
	ctx context.Context, c models.Configuration, spec *models.Behaviour, impl ...*models.Behaviour,
) (_ Scope, err error) {
	defer halt.Catch(&err)
	if len(c.Deselected) == 0 {
		return Scope{Product: append(models.Product{}, c.Selected...)}, nil
	}
	l := lineOf(ctx, spec, impl)
	product := l.ProductOf(c)
	return Scope{Where: keepOff(c, l.Model, spec), Product: product}, nil
}

// WholeProduct returns all the features of one product of b that c stands for, with none that it could do
// without. That is the product to start a program for: unlike that of [ScopeOf], it keeps off what c turns off
// even if no guard mentions it. If there is none, the error says which constraints forbid it.
func WholeProduct(ctx context.Context, c models.Configuration, b *models.Behaviour) (_ models.Product, err error) {
	defer halt.Catch(&err)
	return load.Undirected(ctx, b).WholeProduct(c), nil
}

// A ListedProduct is the whole product that one configuration of a list stands for.
type ListedProduct struct {
	// Index is that of the configuration in the list.
	Index   int
	Product models.Product
}

// WholeProducts is [WholeProduct] for each configuration of a list, such as the rows of a sample. It leaves out the
// products that break a constraint of where. Those choose among the products and change none: if a configuration
// leaves X open and can do without it, its product lacks X, and the constraint "X" drops it.
func WholeProducts(
	ctx context.Context, list []models.Configuration, b *models.Behaviour, where ...models.Constraint,
) (_ []ListedProduct, err error) {
	defer halt.Catch(&err)
	m := b.Products()
	halt.Check(m.Check(where...))
	var listed []ListedProduct
	for i, c := range list {
		product := halt.Must(WholeProduct(ctx, c, b))
		if satisfies(m, product, where) {
			listed = append(listed, ListedProduct{Index: i, Product: product})
		}
	}
	return listed, nil
}

// satisfies reports whether a whole product satisfies constraints, which may spell its features in any way.
func satisfies(m *models.FeatureModel, product models.Product, constraints []models.Constraint) bool {
	selected := func(name models.FeatureName) bool {
		id, _ := m.Lookup(name)
		return slices.Contains(product, m.Features[id].Name)
	}
	return !slices.ContainsFunc(constraints, func(c models.Constraint) bool { return !c.Formula.Holds(selected) })
}

// keepOff returns a constraint against the deselected features that no guard of b mentions, if there are
// any. A product leaves those free, and itself decides the others.
func keepOff(c models.Configuration, m *models.FeatureModel, b *models.Behaviour) []models.Constraint {
	guarding := make([]bool, len(m.Features))
	for _, f := range sets.Guarding(m, b) {
		guarding[f] = true
	}
	var off []*models.Formula
	for _, name := range c.Deselected {
		if f := halt.Must(m.Resolve(name, c.Position)); !guarding[f] {
			off = append(off, models.Not(models.Selected(m.Features[f].Name)))
		}
	}
	if len(off) == 0 {
		return nil
	}
	return []models.Constraint{{Formula: models.And(off...), Position: c.Position}}
}

// ConstraintOf is like [Selection] for a configuration: the constraint holds for just the products
// that c stands for, and has the position of c. Unlike for [ScopeOf], it is no error if there are none,
// so that [Explain] can say why.
func ConstraintOf(
	ctx context.Context, c models.Configuration, spec *models.Behaviour, impl ...*models.Behaviour,
) (_ models.Constraint, err error) {
	defer halt.Catch(&err)
	return lineOf(ctx, spec, impl).ConstraintOf(c), nil
}

func lineOf(ctx context.Context, spec *models.Behaviour, impl []*models.Behaviour) *load.Line {
	return load.Undirected(ctx, append([]*models.Behaviour{spec}, impl...)...)
}

// network returns the model of a line's specification, which is a network, over the products in scope.
func (s Scope) network(l *load.Line, b *models.Behaviour) *reduce.Model {
	return l.Network(l.Space(l.Model.With(s.constraints(l)...)), b)
}

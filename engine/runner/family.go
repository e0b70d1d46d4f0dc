package runner

import (
	"context"
	"errors"
	"slices"

	"spinal/engine"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A family is the specification of all products.
type family struct {
	*load.Line
	ctx   context.Context
	model *models.Behaviour
	all   *plan.Spec
}

func newFamily(ctx context.Context, b *models.Behaviour) *family {
	f := &family{Line: load.New(ctx, b), ctx: ctx, model: b}
	f.all = plan.NewSpec(f.Line, f.Space(f.Model), b)
	// The tests are made already, so only the list of what is missed rests on what is reached.
	f.all.BoundsSearch = true
	return f
}

func (f *family) specOf(product models.Product, tested []models.Product) *spec {
	s := &spec{ctx: f.ctx, model: f.model, Alphabet: f.Alphabet}
	s.product = f.all.Project(f.Product(product, "the product"))
	for _, earlier := range tested {
		s.earlier = append(s.earlier, f.all.Project(f.Tested(earlier)))
	}
	s.added = s.product.Adds(s.earlier)
	return s
}

// has reports whether a product is valid. One of a stale plan may not be.
func (f *family) has(product models.Product) bool {
	err := halt.Try(func() { f.Tested(product) })
	halt.Poll(f.ctx)
	if errors.Is(err, engine.ErrInternal) {
		halt.Check(err)
	}
	return err == nil
}

// validAmong returns those of some products that are valid.
func (f *family) validAmong(products []models.Product) []models.Product {
	return slices.DeleteFunc(slices.Clone(products), func(p models.Product) bool { return !f.has(p) })
}

// unreachedBy returns the input and output transitions that some product reaches, but none of the given ones.
func (f *family) unreachedBy(products []models.Product) (unreached []models.Transition) {
	goals, _ := f.all.Goals()
	seen := map[productKey]bool{}
	for _, product := range products {
		if key := keyOf(product); !seen[key] && f.has(product) {
			seen[key] = true
			projection := f.all.Project(f.Tested(product))
			goals = slices.DeleteFunc(goals, func(g plan.Goal) bool { return projection.Reaches(g.Transition) })
		}
	}
	for _, g := range goals {
		unreached = append(unreached, f.model.Transitions[g.Transition])
	}
	return unreached
}

package runner

import (
	"context"
	"slices"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
	"spinal/models"
)

// A line is the specification of all products.
type line struct {
	*load.Line
	ctx   context.Context
	model *models.Behaviour
	all   *plan.Spec
}

func newLine(ctx context.Context, b *models.Behaviour) *line {
	l := &line{Line: load.New(ctx, b), ctx: ctx, model: b}
	l.all = plan.NewSpec(l.Line, l.Space(l.Model), b)
	// The tests are made already, so only the list of what is missed rests on what is reached.
	l.all.BoundsSearch = true
	return l
}

func (l *line) specOf(product models.Product, tested []models.Product) *spec {
	s := &spec{ctx: l.ctx, model: l.model, Alphabet: l.Alphabet}
	s.product = l.all.Project(l.Product(product, "the product"))
	for _, earlier := range tested {
		s.earlier = append(s.earlier, l.all.Project(l.Tested(earlier)))
	}
	s.added = s.product.Adds(s.earlier)
	return s
}

// unreachedBy returns the input and output transitions that some product reaches, but none of the given ones.
func (l *line) unreachedBy(products []models.Product) (unreached []models.Transition) {
	goals, _ := l.all.Goals()
	seen := map[productKey]bool{}
	for _, product := range products {
		if key := keyOf(product); !seen[key] {
			seen[key] = true
			projection := l.all.Project(l.Tested(product))
			goals = slices.DeleteFunc(goals, func(g plan.Goal) bool { return projection.Reaches(g.Transition) })
		}
	}
	for _, g := range goals {
		unreached = append(unreached, l.model.Transitions[g.Transition])
	}
	return unreached
}

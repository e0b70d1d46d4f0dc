package engine

import (
	"context"
	"slices"

	"spinal/engine/internal/line"
	"spinal/engine/internal/system"
	"spinal/engine/internal/work"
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

func (s Scope) constraints(l *line.Line) []models.Constraint {
	work.Check(l.Model.Check(s.Where...))
	if s.Product == nil {
		return s.Where
	}
	l.Product(s.Product, "the product")
	return append(slices.Clip(s.Where), l.Selection(s.Product))
}

// system returns the system of the line's specification over the products in scope.
func (s Scope) system(l *line.Line, b *models.Behaviour) *system.System {
	return l.System(l.Space(l.Model.With(s.constraints(l)...)), b)
}

// Selection returns a constraint that holds for just the products of b that p stands for, if any.
// It lets [Count], [Analyze] and [Explain] be asked about one product of a behaviour model.
func Selection(ctx context.Context, b *models.Behaviour, p models.Product) (_ models.Constraint, err error) {
	defer work.Catch(&err)
	return line.Undirected(ctx, b).Selection(p), nil
}

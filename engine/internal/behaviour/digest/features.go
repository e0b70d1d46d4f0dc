package digest

import (
	"math/big"

	"spinal/models"
)

func (e *encoder) featureModel(m *models.FeatureModel) {
	list(e, m.Features, func(f models.Feature) { e.text(string(f.Name)) })
	list(e, m.Groups, e.group)
	list(e, m.Constraints, e.constraint)
	numbers(e, len(m.Clauses.Literals))
	numbers(e, m.Clauses.Literals...)
	if m.Tree {
		e.text("tree")
	}
}

func (e *encoder) group(g models.Group) {
	least, most := g.Bounds()
	numbers(e, least, most, len(g.Members))
	numbers(e, g.Parent)
	numbers(e, g.Members...)
}

func (e *encoder) constraint(c models.Constraint) { e.formula(c.Formula) }

// formula writes a helper only once. A Kconfig tree shares so many that its formulas would be huge as trees.
func (e *encoder) formula(f *models.Formula) {
	if f.IsHelper {
		if number, isKnown := e.helpers[f]; isKnown {
			numbers(e, -1-number) // no operator is negative
			return
		}
		e.helpers[f] = len(e.helpers)
	}
	numbers(e, f.Op)
	e.text(string(f.Feature))
	list(e, f.Operands, e.formula)
	if f.Sum != nil {
		list(e, f.Sum.Weights, e.integer)
		e.integer(f.Sum.Most)
	}
}

func (e *encoder) integer(n *big.Int) { e.text(n.String()) }

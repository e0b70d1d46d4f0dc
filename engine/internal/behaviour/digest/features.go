package digest

import (
	"math/big"

	"spinal/internal/kconfig/translate"
	"spinal/models"
)

func (e *encoder) featureModel(m *models.FeatureModel) {
	if k := translate.Of(m); e.truth(k != nil) {
		e.tree(k.Tree)
		list(e, m.Constraints[len(k.Bare(m).Constraints):], e.constraint)
		return
	}
	e.truth(m.Tree)
	list(e, m.Features, func(f models.Feature) { e.text(string(f.Name)) })
	list(e, m.Groups, e.group)
	list(e, m.Constraints, e.constraint)
	numbers(e, len(m.Clauses.Literals))
	numbers(e, m.Clauses.Literals...)
}

func (e *encoder) group(g models.Group) {
	least, most := g.Bounds()
	numbers(e, least, most, len(g.Members))
	numbers(e, g.Parent)
	numbers(e, g.Members...)
}

func (e *encoder) constraint(c models.Constraint) { e.formula(c.Formula) }

// formula writes a helper only once. Formulas may share so many that they would be huge as trees.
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

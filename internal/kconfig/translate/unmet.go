package translate

import (
	"spinal/internal/kconfig"
	"spinal/models"
)

// A Risk is a select that may turn its target on further than the dependencies of that allow.
type Risk struct {
	*kconfig.Select
	// IsUnmet holds in the products in which it does.
	IsUnmet *models.Formula
}

// Risks returns the selects whose targets have dependencies, in the order of the targets.
func (k *Model) Risks() []Risk { return k.risks() }

func (k *Model) findRisks() (risks []Risk) {
	t := newTranslator(k)
	for _, s := range k.Tree.Symbols {
		if len(s.SelectedBy) > 0 {
			risks = append(risks, t.risksOf(s)...)
		}
	}
	return risks
}

func (t *translator) risksOf(s *kconfig.Symbol) (risks []Risk) {
	allowed := asTypeOf(s, t.dependencies(s)).helper()
	for _, statement := range s.SelectedBy {
		if f := models.Not(atMost(asTypeOf(s, t.force(statement)), allowed)); f.Op != models.OpFalse {
			risks = append(risks, Risk{statement, f})
		}
	}
	return risks
}

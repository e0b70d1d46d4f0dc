package translate

// This file has the part of edits.go that is about numbers and strings.

import (
	"spinal/internal/kconfig"
	"spinal/models"
)

// unsetValue says that a number or a string, while it is visible, is in the class that it has without a line.
func (t *translator) unsetValue(s *kconfig.Symbol) *models.Formula {
	if f, isKnown := t.unsetValues[s]; isKnown {
		return f
	}
	p := t.newValueParts(t.domains[s])
	var rules []*models.Formula
	if wish, isSet := t.file.Wish(s); isSet {
		if t.file.IsVisible(s) && t.domains[s].classOf(wish) == nil {
			wish = t.file.classified.Value(s).Text
		}
		rules = append(rules, p.visibleRule(always, []valueCase{{kconfig.Value{Text: wish}, always}}))
	} else {
		for _, each := range p.defaults() {
			rules = append(rules, p.visibleRule(each.applies, each.cases))
		}
	}
	t.unsetValues[s] = helper(models.And(rules...))
	return t.unsetValues[s]
}

// visibleRule says which class the symbol is in where it is visible, and one of the cases is its wish or its default.
func (p *valueParts) visibleRule(applies *models.Formula, cases []valueCase) *models.Formula {
	var rules []*models.Formula
	for _, r := range p.ranges {
		for _, outcome := range r.outcomes(retyped(cases, p.symbol.Type)) {
			for _, c := range outcome.cases {
				premise := models.And(p.visible, applies, r.when, outcome.applies, c.when)
				rules = append(rules, implies(premise, p.whenIsLike(c.value.Text)))
			}
		}
	}
	return models.And(rules...)
}

// whenIsLike is whenIs for a text that may be in no class, such as that of a number without a value. Any class may
// stand for that.
func (d *domain) whenIsLike(text string) *models.Formula {
	if d.classOf(text) == nil {
		return always
	}
	return d.whenIs(text)
}

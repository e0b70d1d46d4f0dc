package translate

import (
	"strings"

	"spinal/internal/kconfig"
	"spinal/models"
)

// A number or a string is in exactly one class of its domain. While it is visible, that can be any class which has a
// value in its range. While it is hidden, it is the class of its default, moved into its range.
//
// The configurator would also leave a visible number without a value, if it has no default. That is no product here,
// since the files that are written give each such number a value.

// A rangeCase is a range and where it is the one that applies. The last has no bounds, and holds where none applies.
type rangeCase struct {
	line        kconfig.Line
	least, most []valueCase
	when        *models.Formula
	// isEmpty holds where the least bound is above the greatest.
	isEmpty *models.Formula
}

// A valueParts is what the rules of a number or a string are made of.
type valueParts struct {
	*translator
	*domain
	visible *models.Formula
	ranges  []rangeCase
}

func (t *translator) valueRules(d *domain) {
	s := d.symbol
	p := &valueParts{translator: t, domain: d}
	p.oneClassRule()
	if s.Kind == kconfig.Probe {
		return
	}
	p.visible = helper(t.prompts(s, t.depends).on)
	p.ranges = t.rangeCases(s)
	for _, r := range p.ranges {
		p.rangeRule(r)
	}
	blank := []valueCase{{kconfig.Value{Text: t.Tree.Dialect.Blank(s.Type)}, always}}
	reached := always
	for def, each := range s.Defaults() {
		applies := least(t.depends(def), t.expr(each.If)).on
		cases := blank
		if each.Value.Op == kconfig.OpSymbol {
			cases = t.textCases(each.Value.Symbol)
		}
		t.rule(p.defaultRule(models.And(reached, applies), cases), each.Line, quote(s, each.Line))
		reached = helper(models.And(reached, models.Not(applies)))
	}
	t.rule(p.defaultRule(reached, blank), s.Line(), s.Name+" has no value while it is hidden and no default applies")
}

func (p *valueParts) oneClassRule() {
	var features, some []*models.Formula
	var names []string
	for _, c := range p.classes {
		some = append(some, c.when)
		if c.feature != "" {
			features = append(features, c.when)
			names = append(names, string(c.feature))
		}
	}
	f := atMostOne(features)
	text := p.symbol.Name + " has one value"
	if len(features) == len(p.classes) {
		f = models.And(f, models.Or(some...))
		text += ", and can only be: " + strings.Join(andMore(names), ", ")
	}
	p.rule(f, p.symbol.Line(), text)
}

// textCases returns what a default or a bound takes from a symbol.
func (t *translator) textCases(s *kconfig.Symbol) []valueCase { return t.casesOf(textSource(s)) }

// retyped returns the cases with their texts read as another type.
func retyped(cases []valueCase, typ kconfig.Type) []valueCase {
	result := make([]valueCase, len(cases))
	for i, c := range cases {
		result[i] = valueCase{kconfig.Value{Text: c.value.Text, Type: typ}, c.when}
	}
	return result
}

func isBelow(a, b kconfig.Value) bool { return a.Number() < b.Number() }

func (t *translator) rangeCases(s *kconfig.Symbol) (cases []rangeCase) {
	reached := always
	for d, r := range s.Ranges() {
		applies := least(t.depends(d), t.expr(r.If)).on
		c := rangeCase{
			line:  r.Line,
			least: retyped(t.textCases(r.Least), s.BoundType(r.Least)),
			most:  retyped(t.textCases(r.Most), s.BoundType(r.Most)),
			when:  helper(models.And(reached, applies)),
		}
		c.isEmpty = helper(related(c.most, c.least, isBelow))
		cases = append(cases, c)
		reached = helper(models.And(reached, models.Not(applies)))
	}
	return append(cases, rangeCase{line: s.Line(), when: reached, isEmpty: never})
}

// rangeRule says which classes the user can choose from.
func (p *valueParts) rangeRule(r rangeCase) {
	var rules []*models.Formula
	for _, c := range p.classes {
		fits := models.Constant(p.symbol.Type.Accepts(c.text))
		if r.least != nil {
			lowest, highest := p.ends(c)
			fits = models.And(fits,
				where(r.least, func(bound kconfig.Value) bool { return !isBelow(highest, bound) }),
				where(r.most, func(bound kconfig.Value) bool { return !isBelow(bound, lowest) }))
		}
		rules = append(rules, implies(c.when, fits))
	}
	text := quote(p.symbol, r.line)
	if r.least == nil {
		text = p.symbol.Name + " is a number while it is visible"
	}
	isChosen := models.And(p.visible, r.when, models.Not(r.isEmpty))
	p.rule(implies(isChosen, models.And(rules...)), r.line, text)
}

// defaultRule says which class the symbol is in where it has one of the cases as its default.
func (p *valueParts) defaultRule(applies *models.Formula, cases []valueCase) *models.Formula {
	cases = retyped(cases, p.symbol.Type)
	var rules []*models.Formula
	for _, r := range p.ranges {
		under := func(conclusion *models.Formula, premises ...*models.Formula) {
			rules = append(rules, implies(models.And(append(premises, applies, r.when)...), conclusion))
		}
		hidden := models.Not(p.visible)
		if r.least == nil {
			under(p.follows(cases), hidden)
			continue
		}
		tooLow := helper(related(cases, r.least, isBelow))
		tooHigh := helper(related(r.most, cases, isBelow))
		under(p.follows(r.least), hidden, tooLow)
		under(p.follows(r.most), hidden, models.Not(tooLow), tooHigh)
		under(p.follows(cases), hidden, models.Not(tooLow), models.Not(tooHigh))
		under(p.withEmptyRange(r.least, r.most), p.visible, r.isEmpty, tooLow)
		under(p.withEmptyRange(r.most, r.least), p.visible, r.isEmpty, models.Not(tooLow))
	}
	return models.And(rules...)
}

// follows says that the symbol is in the class of whichever case holds.
func (p *valueParts) follows(cases []valueCase) *models.Formula {
	rules := make([]*models.Formula, len(cases))
	for i, c := range cases {
		rules[i] = implies(c.when, p.whenIs(c.value.Text))
	}
	return models.And(rules...)
}

// withEmptyRange is for a visible number whose default was moved to one bound of an empty range, say to 5 in "range 5
// 3". When that file is read, 5 is too high and becomes 3. The current configurator writes 3, which is too low, and so
// on for ever. The classic one shows 3 to the other symbols, but then writes the default again, so the file stays.
//
// If the bound is no number, its line is not read at all, and the file stays in both.
func (p *valueParts) withEmptyRange(written, opposite []valueCase) *models.Formula {
	rules := make([]*models.Formula, len(written))
	for i, c := range written {
		stays := never
		if !p.symbol.Type.Accepts(c.value.Text) {
			stays = p.whenIs(c.value.Text)
		} else if p.Tree.Dialect == kconfig.Classic {
			stays = p.follows(opposite)
		}
		rules[i] = implies(c.when, stays)
	}
	return models.And(rules...)
}

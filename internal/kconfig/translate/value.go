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

func (t *translator) newValueParts(d *domain) *valueParts {
	visible := helper(t.prompts(d.symbol, t.depends).on)
	return &valueParts{translator: t, domain: d, visible: visible, ranges: t.rangeCases(d.symbol)}
}

func (t *translator) valueRules(d *domain) {
	p := t.newValueParts(d)
	p.oneClassRule()
	if d.symbol.Kind == kconfig.Probe {
		return
	}
	for _, r := range p.ranges {
		p.rangeRule(r)
	}
	for _, each := range p.defaults() {
		t.rule(p.defaultRule(each.applies, each.cases), each.line, each.text)
	}
}

// An outcome is the cases of a value, and where the value is one of them.
type outcome struct {
	applies *models.Formula
	cases   []valueCase
}

// A defaultCase is a default and where it is the one that counts.
type defaultCase struct {
	outcome
	line kconfig.Line
	text string // of its rule
}

// defaults returns those of the symbol, and last the blank that it has where none applies.
func (p *valueParts) defaults() (defaults []defaultCase) {
	s := p.symbol
	blank := []valueCase{{kconfig.Value{Text: p.Tree.Dialect.Blank(s.Type)}, always}}
	reached := always
	for def, each := range s.Defaults() {
		applies := least(p.depends(def), p.expr(each.If)).on
		cases := blank
		if each.Value.Op == kconfig.OpSymbol {
			cases = p.textCases(each.Value.Symbol)
		}
		counts := outcome{models.And(reached, applies), cases}
		defaults = append(defaults, defaultCase{counts, each.Line, quote(s, each.Line)})
		reached = helper(models.And(reached, models.Not(applies)))
	}
	text := s.Name + " has no value while it is hidden and no default applies"
	return append(defaults, defaultCase{outcome{reached, blank}, s.Line(), text})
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
	if p.file != nil {
		// Without a line, the symbol is whatever it comes to. With one, an empty range gives one of its bounds.
		isChosen = models.And(isChosen, models.Not(p.unsetValue(p.symbol)))
		isEmpty := models.And(p.visible, r.when, r.isEmpty)
		p.rule(implies(isEmpty, models.Or(p.follows(r.least), p.follows(r.most))), r.line, text)
	}
	p.rule(implies(isChosen, models.And(rules...)), r.line, text)
}

// outcomes returns what becomes of a value in the range. If that has bounds, the first is that it is too low.
func (r rangeCase) outcomes(cases []valueCase) []outcome {
	if r.least == nil {
		return []outcome{{always, cases}}
	}
	tooLow := helper(related(cases, r.least, isBelow))
	tooHigh := helper(related(r.most, cases, isBelow))
	return []outcome{
		{tooLow, r.least},
		{models.And(models.Not(tooLow), tooHigh), r.most},
		{models.And(models.Not(tooLow), models.Not(tooHigh)), cases},
	}
}

// defaultRule says which class the symbol is in where it has one of the cases as its default.
func (p *valueParts) defaultRule(applies *models.Formula, cases []valueCase) *models.Formula {
	var rules []*models.Formula
	for _, r := range p.ranges {
		under := func(conclusion *models.Formula, premises ...*models.Formula) {
			rules = append(rules, implies(models.And(append(premises, applies, r.when)...), conclusion))
		}
		outcomes := r.outcomes(retyped(cases, p.symbol.Type))
		for _, o := range outcomes {
			under(p.follows(o.cases), models.Not(p.visible), o.applies)
		}
		if tooLow := outcomes[0].applies; r.least != nil && p.file == nil {
			under(p.withEmptyRange(r.least, r.most), p.visible, r.isEmpty, tooLow)
			under(p.withEmptyRange(r.most, r.least), p.visible, r.isEmpty, models.Not(tooLow))
		}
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

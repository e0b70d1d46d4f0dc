package translate

import (
	"spinal/internal/kconfig"
	"spinal/models"
)

// level returns the value of a symbol in an expression.
func (t *translator) level(s *kconfig.Symbol) level {
	switch {
	case s == kconfig.Y:
		return levelYes
	case s == kconfig.M:
		return levelModule
	case s.IsTransitional && t.file != nil:
		return constantLevel(t.file.Level(s))
	case !s.IsSwitch() || s.IsTransitional:
		return levelNo
	}
	l := &t.levels[s.ID]
	switch {
	case l.on != nil:
	case s.Kind == kconfig.Mode:
		*l = levelNo // for a circle that was only warned of
		*l = t.mode(s.Choice)
	case s.Type == kconfig.Bool:
		*l = twoValued(models.Selected(On(s)))
	default:
		l.on = models.Selected(On(s))
		l.yes = helper(models.And(l.on, models.Not(models.Selected(AsModule(s)))))
	}
	return *l
}

// lacksModules holds where every tristate is as a bool.
func (t *translator) lacksModules() *models.Formula {
	if t.Tree.Modules == nil {
		return always
	}
	return models.Not(t.level(t.Tree.Modules).on)
}

// asTypeOf turns m into y for a bool.
//
// While modules are off, that holds for a tristate too. But then no symbol is m, and neither is the constant m in a
// condition. So only the value of a default, and the mode of a choice, need to be rounded for that.
func asTypeOf(s *kconfig.Symbol, l level) level {
	if s.Type == kconfig.Tristate {
		return l
	}
	return twoValued(l.on)
}

func (t *translator) expr(e *kconfig.Expr) level {
	switch e.Op {
	case kconfig.OpSymbol:
		return t.level(e.Symbol)
	case kconfig.OpModule:
		return level{models.Not(t.lacksModules()), never}
	case kconfig.OpCompare:
		return twoValued(related(t.casesOf(e.Symbol), t.casesOf(e.Other), e.Relation.Holds))
	case kconfig.OpIsOff:
		return twoValued(models.Not(t.expr(e.Operands[0]).on))
	case kconfig.OpNot:
		return t.expr(e.Operands[0]).not()
	case kconfig.OpAnd:
		return least(t.operands(e)...)
	default:
		return greatest(t.operands(e)...)
	}
}

func (t *translator) operands(e *kconfig.Expr) []level {
	operands := make([]level, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = t.expr(operand)
	}
	return operands
}

// conditionLevels are those of a condition's own line, and of that together with the outer ones.
type conditionLevels struct{ own, whole level }

func (t *translator) condition(c *kconfig.Condition) conditionLevels {
	if c == nil {
		return conditionLevels{levelYes, levelYes}
	}
	levels, isKnown := t.conditions[c]
	if !isKnown {
		levels.own = t.expr(c.Expr)
		levels.whole = least(t.condition(c.Outer).whole, levels.own).helper()
		t.conditions[c] = levels
	}
	return levels
}

func (t *translator) depends(d *kconfig.Definition) level { return t.condition(d.Depends).whole }

// dependencies returns how far the dependencies of a symbol allow it to be on.
func (t *translator) dependencies(s *kconfig.Symbol) level {
	var levels []level
	for _, c := range s.Dependencies() {
		levels = append(levels, t.condition(c).whole)
	}
	if len(levels) == 0 {
		return levelYes
	}
	return greatest(levels...)
}

// prompts returns how far some prompt of a symbol is visible, given how far each definition applies.
func (t *translator) prompts(s *kconfig.Symbol, depends func(*kconfig.Definition) level) level {
	var levels []level
	for _, d := range s.Definitions {
		for _, prompt := range d.Prompts {
			levels = append(levels, least(depends(d), t.expr(prompt.If), t.condition(d.VisibleIf).whole))
		}
	}
	return asTypeOf(s, greatest(levels...))
}

// A valueCase is a value that a symbol may have, or that stands for a class of them, and where it does.
type valueCase struct {
	value kconfig.Value
	when  *models.Formula
}

// casesOf returns cases of which exactly one holds in each product.
func (t *translator) casesOf(s *kconfig.Symbol) (cases []valueCase) {
	if cases, isKnown := t.cases[s]; isKnown {
		return cases
	}
	add := func(text string, when *models.Formula) {
		cases = append(cases, valueCase{kconfig.Value{Text: text, Type: s.Type}, when})
	}
	switch {
	case s.IsFixed():
		add(s.Name, always)
	case s.IsSwitch():
		l := t.level(s)
		add(kconfig.No.String(), models.Not(l.on))
		if !l.isTwoValued() {
			add(kconfig.Module.String(), t.isModule(s))
		}
		add(kconfig.Yes.String(), l.yes)
	default:
		for _, c := range t.domains[s].classes {
			add(c.text, c.when)
		}
	}
	t.cases[s] = cases
	return cases
}

func (t *translator) isModule(s *kconfig.Symbol) *models.Formula {
	if l := t.level(s); s.Kind == kconfig.Mode {
		return models.And(l.on, models.Not(l.yes))
	}
	return models.Selected(AsModule(s))
}

// related returns where the values of two sets of cases are in a relation.
func related(left, right []valueCase, holds func(a, b kconfig.Value) bool) *models.Formula {
	if len(right) == 1 && right[0].when.Op == models.OpTrue {
		return where(left, func(a kconfig.Value) bool { return holds(a, right[0].value) })
	}
	ways := make([]*models.Formula, len(left))
	for i, a := range left {
		ways[i] = models.And(a.when, where(right, func(b kconfig.Value) bool { return holds(a.value, b) }))
	}
	return models.Or(ways...)
}

// where returns where the value of some cases passes a test. It lists those that do, or denies those that do not.
//
// If none passes it takes the second way, though the result is false either way. That brings the rule which says what
// values there are into an explanation.
func where(cases []valueCase, passes func(kconfig.Value) bool) *models.Formula {
	var passing, failing []*models.Formula
	for _, c := range cases {
		if passes(c.value) {
			passing = append(passing, c.when)
		} else {
			failing = append(failing, c.when)
		}
	}
	if len(passing) == 0 || len(failing) < len(passing) {
		return models.Not(models.Or(failing...))
	}
	return models.Or(passing...)
}

package kparse

import "spinal/internal/kconfig"

// link settles what depends on more than the statements before.
func (p *parser) link() {
	p.checkChoices()
	p.tree.Menu = nested(p.tree.Menu)
	p.checkNesting()
	switch {
	case p.Dialect != nil:
		p.tree.Dialect = *p.Dialect
	case p.tree.ClassicBy != nil:
		p.tree.Dialect = kconfig.Classic
	}
	p.linkChoices()
	p.typeProbes()
	for _, s := range p.tree.Symbols {
		p.checkSymbol(s)
		p.linkSelects(s)
	}
	p.checkCircles()
}

func (p *parser) checkSymbol(s *kconfig.Symbol) {
	switch {
	case s == p.tree.Modules && s.Type != kconfig.Bool:
		fail(s.Line(), "%s enables modules, so it must be a bool", s.Name)
	case s.IsTransitional && !isBare(s):
		fail(s.Line(), "%s is transitional, so it can have only a type and help", s.Name)
	case s.Type == kconfig.Untyped:
		p.warnf(s.Line(), "%s has no type, so it counts as not defined", s.Name)
	}
	for _, each := range s.Defaults() {
		if s.IsValued() && each.Value.Op != kconfig.OpSymbol {
			p.warnf(each.Line, "the default of a number or a string must be one symbol, so this one gives no value")
		}
	}
}

// isBare reports whether a symbol has no attribute but its type.
func isBare(s *kconfig.Symbol) bool {
	for _, d := range s.Definitions {
		if len(d.Prompts)+len(d.Defaults)+len(d.Ranges)+len(d.Selects) > 0 {
			return false
		}
	}
	return s.Choice == nil
}

// linkSelects tells their targets of those statements of a symbol that take effect.
func (p *parser) linkSelects(s *kconfig.Symbol) {
	for _, d := range s.Definitions {
		for _, statement := range d.Selects {
			switch target := statement.Target; {
			case s.IsValued() || target.IsValued():
				p.warnf(statement.Line, "only a bool or a tristate can select or be selected, so this has no effect")
			case !s.IsSwitch() || !target.IsSwitch() || target.IsMember() || target.IsTransitional:
			case statement.IsImply:
				target.ImpliedBy = append(target.ImpliedBy, statement)
			default:
				target.SelectedBy = append(target.SelectedBy, statement)
			}
		}
	}
}

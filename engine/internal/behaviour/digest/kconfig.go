package digest

import "spinal/internal/kconfig"

// A Kconfig tree goes into the hash in place of the features and rules that are made from it. Those depend on what
// has been asked: after --where 'NR_CPUS>=8' there is a feature for that.

func (e *encoder) tree(t *kconfig.Tree) {
	numbers(e, t.Dialect)
	e.reference(t.Modules)
	list(e, t.Symbols, e.symbol)
	list(e, t.Choices, func(c *kconfig.Choice) {
		e.truth(c.IsOptional)
		list(e, c.Members, e.reference)
	})
}

func (e *encoder) symbol(s *kconfig.Symbol) {
	e.text(s.Name)
	numbers(e, s.Type)
	list(e, s.Definitions, e.definition)
}

// reference writes the name of a symbol, which may be nil.
func (e *encoder) reference(s *kconfig.Symbol) {
	if e.truth(s != nil) {
		e.text(s.Name)
	}
}

func (e *encoder) definition(d *kconfig.Definition) {
	list(e, d.Depends.AppendConjuncts(nil), e.condition)
	list(e, d.VisibleIf.AppendConjuncts(nil), e.condition)
	list(e, d.Prompts, func(p *kconfig.Prompt) { e.condition(p.If) })
	list(e, d.Defaults, func(byDefault *kconfig.Default) {
		e.condition(byDefault.Value)
		e.condition(byDefault.If)
	})
	list(e, d.Ranges, func(r *kconfig.Range) {
		e.reference(r.Least)
		e.reference(r.Most)
		e.condition(r.If)
	})
	list(e, d.Selects, func(s *kconfig.Select) {
		e.reference(s.Target)
		e.truth(s.IsImply)
		e.condition(s.If)
	})
}

// condition writes an expression, which may be nil.
func (e *encoder) condition(x *kconfig.Expr) {
	if e.truth(x != nil) {
		e.text(x.String())
	}
}

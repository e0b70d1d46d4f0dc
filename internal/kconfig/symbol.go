package kconfig

import (
	"iter"
	"slices"
)

// A Kind says where a symbol gets its value from.
type Kind uint8

// The kinds of symbol.
const (
	// Undefined is a bare word that no config statement defines, such as a number. Its value is its name.
	Undefined Kind = iota
	// Constant is y, m, n or a text in quotes. Its value is its name.
	Constant
	// Option is defined by config statements.
	Option
	// Mode is the value of a classic [Choice].
	Mode
	// Probe is the output of a command that was not run, and can be anything.
	Probe
)

// A Symbol is something that an expression can name.
type Symbol struct {
	Name string
	Kind Kind
	Type Type
	// ID is the index in [Tree.Symbols] of an option, a mode or a probe.
	ID          int
	Definitions []*Definition
	// SelectedBy and ImpliedBy have only the statements that take effect. None does on the member of a choice.
	SelectedBy, ImpliedBy []*Select
	// Choice is the one that has the symbol as a member, or as its mode. Otherwise it is nil.
	Choice *Choice
	// IsUnwritten says that no .config has the symbol, as after "option env".
	IsUnwritten bool
	// IsTransitional says that it is read from an old .config, and never written.
	IsTransitional bool
}

// The constants that have a type.
var (
	N = &Symbol{Name: "n", Kind: Constant, Type: Tristate}
	M = &Symbol{Name: "m", Kind: Constant, Type: Tristate}
	Y = &Symbol{Name: "y", Kind: Constant, Type: Tristate}
)

// IsFixed reports whether the symbol's value is its name. That is so for an option without a type too.
func (s *Symbol) IsFixed() bool { return s.Kind == Constant || s.Type == Untyped }

// IsSwitch reports whether the symbol varies between n, y and perhaps m.
func (s *Symbol) IsSwitch() bool { return !s.IsFixed() && s.Type.IsSwitch() }

// IsValued reports whether the symbol varies between numbers or strings.
func (s *Symbol) IsValued() bool { return !s.IsFixed() && !s.Type.IsSwitch() }

// IsMember reports whether the symbol is one of the members of a choice.
func (s *Symbol) IsMember() bool { return s.Choice != nil && s.Kind == Option }

// HasPrompt reports whether some definition has a prompt.
func (s *Symbol) HasPrompt() bool {
	return slices.ContainsFunc(s.Definitions, func(d *Definition) bool { return len(d.Prompts) > 0 })
}

// Line returns the first definition of the symbol, or for a probe its first use.
func (s *Symbol) Line() Line { return s.Definitions[0].Line }

// Defaults yields the defaults of all definitions, of which the first that applies wins.
func (s *Symbol) Defaults() iter.Seq2[*Definition, *Default] {
	return func(yield func(*Definition, *Default) bool) {
		for _, d := range s.Definitions {
			for _, each := range d.Defaults {
				if !yield(d, each) {
					return
				}
			}
		}
	}
}

// Ranges is like Defaults for the ranges of a number.
func (s *Symbol) Ranges() iter.Seq2[*Definition, *Range] {
	return func(yield func(*Definition, *Range) bool) {
		for _, d := range s.Definitions {
			for _, r := range d.Ranges {
				if s.Type.IsNumber() && !yield(d, r) {
					return
				}
			}
		}
	}
}

// Dependencies returns the conditions of which one must hold for the symbol's dependencies to be met. Without any,
// they always are. The configurator passes over a definition that has no condition: with "depends on A" in one
// definition and nothing in another, selecting the symbol without A is an unmet dependency.
func (s *Symbol) Dependencies() (conditions []*Condition) {
	for _, d := range s.Definitions {
		if d.Depends != nil {
			conditions = append(conditions, d.Depends)
		}
	}
	return conditions
}

// A Definition is one config or choice statement with its attributes.
type Definition struct {
	Symbol *Symbol
	Line   Line
	// Depends limits every attribute. VisibleIf comes from the enclosing menus, and limits only the prompts.
	Depends, VisibleIf *Condition
	Prompts            []*Prompt
	Defaults           []*Default
	Ranges             []*Range
	Selects            []*Select
}

// AppendNeeds appends the expressions that must all hold for the definition to apply, and for its prompt to be visible.
func (d *Definition) AppendNeeds(needs []*Expr) []*Expr {
	if len(d.Prompts) > 0 {
		needs = d.Prompts[len(d.Prompts)-1].If.AppendConjuncts(needs)
		needs = d.VisibleIf.AppendConjuncts(needs)
	}
	return d.Depends.AppendConjuncts(needs)
}

// Expressions yields those of the definition, but for the conditions that are marked as seen. It marks the others.
func (d *Definition) Expressions(isSeen map[*Condition]bool) iter.Seq[*Expr] {
	var all []*Expr
	for _, c := range []*Condition{d.Depends, d.VisibleIf} {
		for ; c != nil && !isSeen[c]; c = c.Outer {
			isSeen[c] = true
			all = append(all, c.Expr)
		}
	}
	for _, prompt := range d.Prompts {
		all = append(all, prompt.If)
	}
	for _, each := range d.Defaults {
		all = append(all, each.Value, each.If)
	}
	for _, r := range d.Ranges {
		all = append(all, r.If)
	}
	for _, statement := range d.Selects {
		all = append(all, statement.If)
	}
	return slices.Values(all)
}

// A Condition is a "depends on", "if" or "visible if" line, together with all those before and around it.
// The nil Condition is y.
type Condition struct {
	Expr  *Expr
	Line  Line
	Outer *Condition
}

// All yields the condition and then its outer ones.
func (c *Condition) All() iter.Seq[*Condition] {
	return func(yield func(*Condition) bool) {
		for c != nil && yield(c) {
			c = c.Outer
		}
	}
}

// AppendConjuncts appends the expressions of which the condition and its outer ones are the conjunction.
func (c *Condition) AppendConjuncts(conjuncts []*Expr) []*Expr {
	for each := range c.All() {
		conjuncts = each.Expr.AppendConjuncts(conjuncts)
	}
	return conjuncts
}

// A Prompt lets the user set a symbol. In this and the other attributes, If is never nil.
type Prompt struct {
	Text string
	If   *Expr
	Line Line
}

// A Default gives a value to a symbol that the user has not set, or cannot set.
type Default struct {
	Value, If *Expr
	Line      Line
}

// A Range bounds a number.
type Range struct {
	Least, Most *Symbol
	If          *Expr
	Line        Line
}

// A Select is a select or imply statement.
type Select struct {
	// By is the definition that has it.
	By      *Definition
	Target  *Symbol
	If      *Expr
	IsImply bool
	Line    Line
}

// A Choice lets the user turn on one of its members.
//
// In [Current], one member is on whenever one is visible. In [Classic], the choice has a mode, on which all that it
// encloses depends: at y one visible member is y, at m any members may be m, and at n none is visible.
type Choice struct {
	// Mode has the prompts and the defaults of the choice. Only Classic gives it a value.
	Mode *Symbol
	// IsOptional says that the mode can be n though the prompt is visible.
	IsOptional bool
	// Members is in the order of the choice.
	Members []*Symbol
	// HasOthers says that the choice encloses options that are not its members.
	HasOthers bool
}

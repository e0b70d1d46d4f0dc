// Package evaluate works out one configuration of a Kconfig tree, as "make olddefconfig" does.
package evaluate

import (
	"slices"

	"spinal/internal/kconfig"
)

// A Setting is one line of a .config, or what a probe is taken to give. Its value suits the symbol's type.
type Setting struct {
	Symbol *kconfig.Symbol
	Value  string
}

// A Configuration has a value for every symbol.
type Configuration struct {
	Tree *kconfig.Tree

	settings []Setting
	states   []state // by symbol
	picks    map[*kconfig.Choice][]Setting
	// written is what goes into a .config. It is the configuration itself, unless a classic number was set out of its
	// range.
	written *Configuration
}

// A state is what is known of one symbol.
type state struct {
	// wish is the latest setting, if isSet. Text is the value of a number or a string.
	wish  string
	text  string
	isSet bool

	// isKnown is set when the work on the symbol starts. In a circle, it is then read as far as that has come.
	isKnown   bool
	level     kconfig.Level
	visible   kconfig.Level
	isWritten bool
	isUnmet   bool
}

// Settle returns what the configurator makes of the settings, of which later ones override earlier ones.
func Settle(tree *kconfig.Tree, settings []Setting) *Configuration {
	c := &Configuration{
		Tree:     tree,
		settings: settings,
		states:   make([]state, len(tree.Symbols)),
		picks:    map[*kconfig.Choice][]Setting{},
	}
	for _, setting := range settings {
		s := setting.Symbol
		c.states[s.ID] = state{wish: setting.Value, isSet: true, level: kconfig.LevelOf(setting.Value)}
		if s.IsMember() {
			c.picks[s.Choice] = append(c.picks[s.Choice], setting)
		}
	}
	for _, s := range tree.Symbols {
		c.state(s)
	}
	c.written = c
	if tree.Dialect == kconfig.Classic {
		c.written = c.withoutWishesOutOfRange()
	}
	return c
}

// Settings returns the probes that were set, and then the lines of the .config that the configurator writes.
func (c *Configuration) Settings() []Setting {
	settings := make([]Setting, 0, len(c.settings))
	for _, setting := range c.settings {
		if setting.Symbol.Kind == kconfig.Probe {
			settings = append(settings, setting)
		}
	}
	for _, s := range c.Tree.Symbols {
		if c.IsWritten(s) {
			settings = append(settings, Setting{s, c.Written(s)})
		}
	}
	return settings
}

// Given returns the settings that the configuration was made of. They must not be changed.
func (c *Configuration) Given() []Setting { return slices.Clip(c.settings) }

// Wish returns the latest setting of a symbol, if there is any.
func (c *Configuration) Wish(s *kconfig.Symbol) (value string, isSet bool) {
	return c.states[s.ID].wish, c.states[s.ID].isSet
}

// Written returns the value that a .config has for the symbol, if it has any.
func (c *Configuration) Written(s *kconfig.Symbol) string { return c.written.Value(s).Text }

// Readable deletes the settings that the configurator would not read from a file, such as a number without a value.
func Readable(settings []Setting) []Setting {
	return slices.DeleteFunc(settings, func(s Setting) bool { return !s.Symbol.Type.Accepts(s.Value) })
}

// maxRounds is how often a configuration is read again before it is taken never to stay. Real ones need two or three.
const maxRounds = 20

// Stable returns what the configuration becomes if it is written and read again until it stays as it is, and
// reports whether it ever does. A visible number with an empty range, for one, goes from bound to bound.
func (c *Configuration) Stable() (*Configuration, bool) {
	for range maxRounds {
		read := Readable(c.Settings())
		if slices.Equal(read, c.settings) {
			return c, true
		}
		c = Settle(c.Tree, read)
	}
	return c, false
}

// Level returns the value of a symbol in an expression, which is No for a number or a string.
func (c *Configuration) Level(s *kconfig.Symbol) kconfig.Level {
	switch {
	case s.Kind == kconfig.Constant:
		return kconfig.LevelOf(s.Name)
	case s.IsSwitch():
		return c.state(s).level
	}
	return kconfig.No
}

// Value returns the value of a symbol in a comparison.
func (c *Configuration) Value(s *kconfig.Symbol) kconfig.Value {
	switch {
	case s.IsFixed():
		return s.FixedValue()
	case s.IsSwitch():
		return kconfig.Value{Text: c.Level(s).String(), Type: s.Type}
	}
	return kconfig.Value{Text: c.state(s).text, Type: s.Type}
}

// IsVisible reports whether the option has a prompt that is shown.
func (c *Configuration) IsVisible(s *kconfig.Symbol) bool {
	return c.state(s).visible != kconfig.No && !s.IsTransitional
}

// IsWritten reports whether a .config has a line for the symbol.
func (c *Configuration) IsWritten(s *kconfig.Symbol) bool {
	return s.Kind == kconfig.Option && !s.IsUnwritten && !s.IsTransitional && c.state(s).isWritten
}

// IsUnmet reports whether the symbol is selected further than its dependencies allow.
func (c *Configuration) IsUnmet(s *kconfig.Symbol) bool { return c.state(s).isUnmet }

// UnmetSelects returns the statements that select a symbol further than its dependencies allow.
func (c *Configuration) UnmetSelects(s *kconfig.Symbol) (statements []*kconfig.Select) {
	if !c.IsUnmet(s) {
		return nil
	}
	allowed := c.rounded(s, c.dependencies(s))
	for i, statement := range s.SelectedBy {
		if c.rounded(s, c.greatest(s.SelectedBy[i:i+1])) > allowed {
			statements = append(statements, statement)
		}
	}
	return statements
}

// Shows reports whether a menu or a comment is visible.
func (c *Configuration) Shows(h *kconfig.Heading) bool {
	isOff := func(e *kconfig.Expr) bool { return c.written.expr(e) == kconfig.No }
	return c.written.condition(h.Depends) != kconfig.No && !slices.ContainsFunc(h.VisibleIf, isOff)
}

// state returns the state of a symbol, which it works out if that is still to do.
func (c *Configuration) state(s *kconfig.Symbol) *state {
	st := &c.states[s.ID]
	if st.isKnown {
		return st
	}
	st.isKnown = true
	switch {
	case s.IsFixed():
	case s.Kind == kconfig.Probe:
		st.text = st.wish
		if !st.isSet {
			st.text = kconfig.Current.Blank(s.Type)
		}
	case s.Choice != nil:
		c.settleChoice(s.Choice)
	case s.IsSwitch():
		c.settleSwitch(s)
	default:
		c.settleValue(s)
	}
	return st
}

func (c *Configuration) expr(e *kconfig.Expr) kconfig.Level {
	switch e.Op {
	case kconfig.OpSymbol:
		return c.Level(e.Symbol)
	case kconfig.OpModule:
		return min(kconfig.Module, levelIf(c.hasModules()))
	case kconfig.OpCompare:
		return levelIf(e.Relation.Holds(c.Value(e.Symbol), c.Value(e.Other)))
	case kconfig.OpIsOff:
		return levelIf(c.expr(e.Operands[0]) == kconfig.No)
	case kconfig.OpNot:
		return kconfig.Yes - c.expr(e.Operands[0])
	case kconfig.OpAnd:
		least := kconfig.Yes
		for _, operand := range e.Operands {
			least = min(least, c.expr(operand))
			if least == kconfig.No {
				break
			}
		}
		return least
	default:
		greatest := kconfig.No
		for _, operand := range e.Operands {
			greatest = max(greatest, c.expr(operand))
		}
		return greatest
	}
}

func levelIf(holds bool) kconfig.Level {
	if holds {
		return kconfig.Yes
	}
	return kconfig.No
}

func (c *Configuration) condition(condition *kconfig.Condition) kconfig.Level {
	least := kconfig.Yes
	for ; condition != nil && least != kconfig.No; condition = condition.Outer {
		least = min(least, c.expr(condition.Expr))
	}
	return least
}

// applies returns how far an attribute applies that has the given "if".
func (c *Configuration) applies(d *kconfig.Definition, when *kconfig.Expr) kconfig.Level {
	level := c.expr(when)
	if level == kconfig.No {
		return level
	}
	return min(level, c.condition(d.Depends))
}

func (c *Configuration) hasModules() bool {
	return c.Tree.Modules != nil && c.Level(c.Tree.Modules) != kconfig.No
}

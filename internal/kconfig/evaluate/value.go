package evaluate

import (
	"slices"

	"spinal/internal/kconfig"
)

// settleValue works out a number or a string.
func (c *Configuration) settleValue(s *kconfig.Symbol) {
	st := &c.states[s.ID]
	st.text = st.wish
	st.visible = c.visibility(s)
	st.isWritten = st.visible != kconfig.No
	if st.visible == kconfig.No || !st.isSet {
		text, hasDefault := c.defaultText(s)
		st.text = text
		st.isWritten = st.isWritten || hasDefault
	}
	// The text is in place before the bounds are looked at, since two numbers may bound each other.
	if bounds, isBounded := c.Range(s); isBounded {
		st.text = bounds.nearest(kconfig.Value{Text: st.text, Type: s.Type})
	}
}

// defaultText returns the text of the first default that applies, and reports whether there is one.
func (c *Configuration) defaultText(s *kconfig.Symbol) (string, bool) {
	for d, each := range s.Defaults() {
		if c.applies(d, each.If) == kconfig.No {
			continue
		}
		if each.Value.Op == kconfig.OpSymbol {
			return c.textOf(each.Value.Symbol), true
		}
		break
	}
	return c.Tree.Dialect.Blank(s.Type), false
}

// textOf returns what a default or a bound takes from a symbol. From a bool or a tristate that is always "n".
func (c *Configuration) textOf(s *kconfig.Symbol) string {
	if s.IsSwitch() {
		return kconfig.No.String()
	}
	return c.Value(s).Text
}

// Bounds are those of a number, both included.
type Bounds struct{ Least, Most kconfig.Value }

// Range returns the first range of a number that applies, and reports whether there is one.
func (c *Configuration) Range(s *kconfig.Symbol) (Bounds, bool) {
	bound := func(b *kconfig.Symbol) kconfig.Value {
		return kconfig.Value{Text: c.textOf(b), Type: s.BoundType(b)}
	}
	for d, r := range s.Ranges() {
		if c.applies(d, r.If) != kconfig.No {
			return Bounds{bound(r.Least), bound(r.Most)}, true
		}
	}
	return Bounds{}, false
}

// Has reports whether a value is within the bounds.
func (b Bounds) Has(v kconfig.Value) bool {
	return b.Least.Number() <= v.Number() && v.Number() <= b.Most.Number()
}

// nearest returns the text of the value, or of the bound that it passes.
func (b Bounds) nearest(v kconfig.Value) string {
	switch {
	case v.Number() < b.Least.Number():
		return b.Least.Text
	case v.Number() > b.Most.Number():
		return b.Most.Text
	}
	return v.Text
}

// withoutWishesOutOfRange gives its default to each number that was set out of its range. The classic configurator does
// that only after it has worked out all symbols, so the others have seen the nearest bound, and stay as they are.
func (c *Configuration) withoutWishesOutOfRange() *Configuration {
	isOutOfRange := func(setting Setting) bool {
		s := setting.Symbol
		if !s.Type.IsNumber() {
			return false
		}
		bounds, isBounded := c.Range(s)
		return isBounded && !bounds.Has(kconfig.Value{Text: c.states[s.ID].wish, Type: s.Type})
	}
	if !slices.ContainsFunc(c.settings, isOutOfRange) {
		return c
	}
	result := *c
	result.states = slices.Clone(c.states)
	for _, setting := range c.settings {
		if isOutOfRange(setting) {
			result.states[setting.Symbol.ID] = state{}
		}
	}
	for _, s := range c.Tree.Symbols {
		result.state(s)
	}
	return &result
}

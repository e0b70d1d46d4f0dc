package kconfig

import "strings"

// UnsetSuffix ends the comment that sets a symbol to n.
const UnsetSuffix = " is not set"

// Line returns the line of a .config that gives a symbol a value.
func (t *Tree) Line(s *Symbol, value string) string {
	if s.IsSwitch() && LevelOf(value) == No {
		return "# " + t.Prefix + s.Name + UnsetSuffix
	}
	return t.Prefix + s.Name + "=" + s.Type.Spell(value)
}

// Spell returns a value as it stands after "=".
func (t Type) Spell(value string) string {
	if t != String {
		return value
	}
	return `"` + strings.ReplaceAll(strings.ReplaceAll(value, `\`, `\\`), `"`, `\"`) + `"`
}

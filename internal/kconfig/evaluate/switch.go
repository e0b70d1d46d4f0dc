package evaluate

import "spinal/internal/kconfig"

// settleSwitch works out a bool or a tristate that is not the member which its choice picks. The user's wish counts as
// far as the symbol is visible. Without one, the default counts. Whichever it is, a select can raise it.
func (c *Configuration) settleSwitch(s *kconfig.Symbol) {
	st := &c.states[s.ID]
	st.visible = c.visibility(s)
	selected := c.rounded(s, c.greatest(s.SelectedBy))
	implied := c.greatest(s.ImpliedBy)
	allowed := kconfig.Yes
	if selected != kconfig.No || implied != kconfig.No {
		allowed = c.rounded(s, c.dependencies(s))
	}
	var level kconfig.Level
	if st.visible != kconfig.No && st.isSet {
		level = min(kconfig.LevelOf(st.wish), st.visible)
	} else {
		level = c.defaultLevel(s)
		st.isWritten = level != kconfig.No || implied != kconfig.No
		if implied != kconfig.No {
			level = min(max(level, implied), allowed)
		}
	}
	st.level = c.rounded(s, max(level, selected))
	st.isWritten = st.isWritten || st.visible != kconfig.No || selected != kconfig.No
	st.isUnmet = allowed < selected
}

// rounded turns m into y for a symbol that cannot be m.
func (c *Configuration) rounded(s *kconfig.Symbol, level kconfig.Level) kconfig.Level {
	if level == kconfig.Module && (s.Type != kconfig.Tristate || !c.hasModules()) {
		return kconfig.Yes
	}
	return level
}

// visibility returns how far the user can turn a symbol on.
func (c *Configuration) visibility(s *kconfig.Symbol) kconfig.Level {
	if s.IsTransitional {
		return kconfig.Yes
	}
	visible := kconfig.No
	for _, d := range s.Definitions {
		for _, prompt := range d.Prompts {
			if applies := c.applies(d, prompt.If); applies > visible {
				visible = max(visible, min(applies, c.condition(d.VisibleIf)))
			}
		}
	}
	return c.rounded(s, visible)
}

func (c *Configuration) dependencies(s *kconfig.Symbol) kconfig.Level {
	conditions := s.Dependencies()
	greatest := levelIf(len(conditions) == 0)
	for _, condition := range conditions {
		greatest = max(greatest, c.condition(condition))
	}
	return greatest
}

// greatest returns how far some select or imply statements turn their target on. One has no effect while the
// dependencies of its own symbol are unmet.
func (c *Configuration) greatest(statements []*kconfig.Select) kconfig.Level {
	greatest := kconfig.No
	for _, statement := range statements {
		if level := c.Level(statement.By.Symbol); level > greatest {
			greatest = max(greatest, min(level, c.applies(statement.By, statement.If)))
		}
	}
	return greatest
}

// defaultLevel returns what the first default that applies gives, even if that is n.
func (c *Configuration) defaultLevel(s *kconfig.Symbol) kconfig.Level {
	for d, each := range s.Defaults() {
		if applies := c.applies(d, each.If); applies != kconfig.No {
			return min(applies, c.expr(each.Value))
		}
	}
	return kconfig.No
}

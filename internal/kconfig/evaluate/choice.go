package evaluate

import (
	"slices"

	"spinal/internal/kconfig"
)

// settleChoice works out the mode of a choice and all its members.
func (c *Configuration) settleChoice(choice *kconfig.Choice) {
	c.states[choice.Mode.ID].isKnown = true
	for _, member := range choice.Members {
		c.states[member.ID].isKnown = true
	}
	if c.Tree.Dialect == kconfig.Classic {
		c.settleClassic(choice)
		return
	}
	for _, member := range choice.Members {
		c.states[member.ID].visible = c.visibility(member)
	}
	picked := c.pick(choice)
	for _, member := range choice.Members {
		c.setMember(member, member == picked)
	}
}

func (c *Configuration) setMember(member *kconfig.Symbol, isPicked bool) {
	st := &c.states[member.ID]
	st.level = levelIf(isPicked)
	st.isWritten = st.visible != kconfig.No
}

// pick returns the member that a current choice turns on, or nil if none is visible.
func (c *Configuration) pick(choice *kconfig.Choice) *kconfig.Symbol {
	before, after := c.Preferences(choice)
	byDefault := slices.DeleteFunc(c.defaultMembers(choice), func(member *kconfig.Symbol) bool {
		return c.states[member.ID].isSet
	})
	return c.firstVisible(slices.Concat(before, byDefault, after))
}

// Preferences returns the members that a choice tries before its default, and after. It picks the first visible one.
//
// A current choice tries those set to y, the latest first; the default, unless it is set to n; those that are not set;
// and those set to n, the earliest first. A classic one tries the latest that is set to y, and then the default.
func (c *Configuration) Preferences(choice *kconfig.Choice) (before, after []*kconfig.Symbol) {
	if c.Tree.Dialect == kconfig.Classic {
		_, latest, _ := c.wishedMode(choice)
		return latest, nil
	}
	var off []*kconfig.Symbol
	for _, setting := range slices.Backward(c.picks[choice]) {
		switch member := setting.Symbol; {
		case kconfig.LevelOf(c.states[member.ID].wish) == kconfig.Yes:
			before = append(before, member)
		case !slices.Contains(off, member):
			off = append(off, member)
		}
	}
	slices.Reverse(off)
	for _, member := range choice.Members {
		if !c.states[member.ID].isSet {
			after = append(after, member)
		}
	}
	return before, append(after, off...)
}

// WishedMode returns the mode that a classic choice takes as far as it is visible, before it is rounded.
func (c *Configuration) WishedMode(choice *kconfig.Choice) kconfig.Level {
	wished, _, _ := c.wishedMode(choice)
	if choice.IsOptional {
		return wished
	}
	return max(wished, kconfig.Module)
}

// HasForgottenMode reports whether the lines for a classic choice contradict each other.
func (c *Configuration) HasForgottenMode(choice *kconfig.Choice) bool {
	_, _, isForgotten := c.wishedMode(choice)
	return isForgotten
}

// defaultMembers returns the member that a choice has by default, or nothing if none is visible.
func (c *Configuration) defaultMembers(choice *kconfig.Choice) []*kconfig.Symbol {
	var candidates []*kconfig.Symbol
	for d, each := range choice.Mode.Defaults() {
		if c.applies(d, each.If) != kconfig.No {
			candidates = append(candidates, each.Value.Symbol)
		}
	}
	if member := c.firstVisible(append(candidates, choice.Members...)); member != nil {
		return []*kconfig.Symbol{member}
	}
	return nil
}

func (c *Configuration) firstVisible(members []*kconfig.Symbol) *kconfig.Symbol {
	if i := slices.IndexFunc(members, c.IsVisible); i >= 0 {
		return members[i]
	}
	return nil
}

func (c *Configuration) settleClassic(choice *kconfig.Choice) {
	latest, _ := c.Preferences(choice)
	visible := c.visibility(choice.Mode)
	mode := &c.states[choice.Mode.ID].level
	*mode = c.rounded(choice.Mode, min(c.WishedMode(choice), visible))
	for _, member := range choice.Members {
		visible := c.visibility(member)
		if visible == kconfig.Module && *mode == kconfig.Yes {
			visible = kconfig.No // it could not be picked
		}
		c.states[member.ID].visible = visible
	}
	var picked *kconfig.Symbol
	if *mode == kconfig.Yes {
		picked = c.firstVisible(append(latest, c.defaultMembers(choice)...))
		*mode = levelIf(picked != nil)
	}
	for _, member := range choice.Members {
		c.settleClassicMember(member, member == picked)
	}
}

func (c *Configuration) settleClassicMember(member *kconfig.Symbol, isPicked bool) {
	st := &c.states[member.ID]
	switch {
	case st.visible == kconfig.Yes:
		c.setMember(member, isPicked)
		return
	case st.visible == kconfig.Module && st.isSet:
		st.level = min(kconfig.LevelOf(st.wish), kconfig.Module)
	default:
		st.level = c.rounded(member, c.defaultLevel(member))
	}
	st.isWritten = st.visible != kconfig.No || st.level != kconfig.No
}

// wishedMode returns the greatest level that a line gives to a member, and the latest member that one sets to y, if
// any. A later n undoes neither. An m after a y is a contradiction, and makes the configurator forget the wish for a
// mode.
func (c *Configuration) wishedMode(
	choice *kconfig.Choice,
) (mode kconfig.Level, latest []*kconfig.Symbol, isForgotten bool) {
	for _, setting := range c.picks[choice] {
		level := kconfig.LevelOf(setting.Value)
		if level == kconfig.Yes {
			latest = []*kconfig.Symbol{setting.Symbol}
		}
		isForgotten = isForgotten || level == kconfig.Module && mode == kconfig.Yes
		mode = max(mode, level)
	}
	if isForgotten {
		return kconfig.No, latest, true
	}
	return mode, latest, false
}

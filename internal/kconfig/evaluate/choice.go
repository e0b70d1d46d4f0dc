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

// pick returns the member that a current choice turns on, or nil if none is visible. That is the first visible one of:
// those set to y, the latest first; the default, unless it is set to n; those that are not set; and those set to n,
// the earliest first.
func (c *Configuration) pick(choice *kconfig.Choice) *kconfig.Symbol {
	var on, off, unset []*kconfig.Symbol
	for _, setting := range slices.Backward(c.picks[choice]) {
		switch member := setting.Symbol; {
		case kconfig.LevelOf(c.states[member.ID].wish) == kconfig.Yes:
			on = append(on, member)
		case !slices.Contains(off, member):
			off = append(off, member)
		}
	}
	slices.Reverse(off)
	for _, member := range append(c.defaultMembers(choice), choice.Members...) {
		if !c.states[member.ID].isSet {
			unset = append(unset, member)
		}
	}
	return c.firstVisible(slices.Concat(on, unset, off))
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
	wished, latest := c.wishedMode(choice)
	visible := c.visibility(choice.Mode)
	if !choice.IsOptional {
		wished = max(wished, kconfig.Module)
	}
	mode := &c.states[choice.Mode.ID].level
	*mode = c.rounded(choice.Mode, min(wished, visible))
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
func (c *Configuration) wishedMode(choice *kconfig.Choice) (mode kconfig.Level, latest []*kconfig.Symbol) {
	isForgotten := false
	for _, setting := range c.picks[choice] {
		level := kconfig.LevelOf(setting.Value)
		if level == kconfig.Yes {
			latest = []*kconfig.Symbol{setting.Symbol}
		}
		isForgotten = isForgotten || level == kconfig.Module && mode == kconfig.Yes
		mode = max(mode, level)
	}
	if isForgotten {
		return kconfig.No, latest
	}
	return mode, latest
}

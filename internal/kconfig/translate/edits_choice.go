package translate

// This file has the part of edits.go that is about choices. One line picks a member, whatever was picked before.
//
// A classic choice that is optional or a tristate also has a mode, for which the lines make a wish: the greatest value
// that any of them gives to a member. The members do not show it, as they do in a file that stays, since the one that
// was set may be hidden. So the wish gets features of its own.

import (
	"fmt"
	"slices"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// wishFeatures returns the names of those which say that the wish for the mode is m or more, and that it is y. No
// symbol can have such a name.
func wishFeatures(choice *kconfig.Choice) (on, yes models.FeatureName) {
	on = models.FeatureName(fmt.Sprint("wish of choice ", choice.Mode.ID))
	return on, on + " is y"
}

func (k *Model) hasWish(s *kconfig.Symbol) bool {
	return k.Tree.Dialect == kconfig.Classic && s.Kind == kconfig.Mode &&
		(s.Choice.IsOptional || s.Type == kconfig.Tristate)
}

// withWishes returns a model without rules that has the features of m, and then those of the wishes.
func (k *Model) withWishes(m *models.FeatureModel) *models.FeatureModel {
	bare := *m
	bare.Constraints = nil
	if !slices.ContainsFunc(k.Tree.Symbols, k.hasWish) {
		return &bare
	}
	larger := m.WithFeaturesOf(&models.FeatureModel{})
	for _, s := range k.Tree.Symbols {
		if k.hasWish(s) {
			on, yes := wishFeatures(s.Choice)
			larger.Add(models.Feature{Name: on})
			larger.Add(models.Feature{Name: yes})
		}
	}
	return larger
}

// wishAfterLines returns the wish for the mode of a classic choice.
func (t *translator) wishAfterLines(choice *kconfig.Choice) level {
	if !t.hasWish(choice.Mode) {
		return levelYes
	}
	on, yes := wishFeatures(choice)
	return level{models.Or(models.Selected(on), models.Selected(yes)), models.Selected(yes)}
}

func isTristate(s *kconfig.Symbol) bool { return s.Type == kconfig.Tristate }

// wishRule says what no line can undo. The wish only rises, until an m after a y makes the configurator forget it for
// good.
func (t *translator) wishRule(choice *kconfig.Choice) {
	if !t.hasWish(choice.Mode) {
		return
	}
	wish := t.wishAfterLines(choice)
	isAsInFile := equal(wish, constantLevel(t.file.WishedMode(choice)))
	switch {
	case t.file.HasForgottenMode(choice):
		text := describeChoice(choice) + " has an m after a y in the file, so no later line counts for its mode"
		t.rule(isAsInFile, choice.Mode.Line(), text)
	case !slices.ContainsFunc(choice.Members, isTristate):
		text := describeChoice(choice) + " keeps a member once a line has picked one"
		t.rule(models.Or(isAsInFile, wish.yes), choice.Mode.Line(), text)
	case t.file.WishedMode(choice) == kconfig.Yes:
		text := describeChoice(choice) + " has a y in the file, after which an m leaves no wish for its mode"
		t.rule(implies(wish.on, wish.yes), choice.Mode.Line(), text)
	}
}

// picksAsBefore says that a choice needs no line of its own.
func (t *translator) picksAsBefore(choice *kconfig.Choice) *models.Formula {
	before, after := t.file.Preferences(choice)
	isClassic := t.Tree.Dialect == kconfig.Classic
	var rules []*models.Formula
	reached := always
	if isClassic {
		reached = t.wishedMode(choice).yes
		rules = append(rules, t.modeAsBefore(choice))
	}
	try := func(member *kconfig.Symbol, applies *models.Formula) {
		wins := models.And(applies, t.isPickable(member))
		rules = append(rules, implies(models.And(reached, wins), t.level(member).yes))
		reached = helper(models.And(reached, models.Not(wins)))
	}
	for _, member := range before {
		try(member, always)
	}
	isDefault := t.defaultMembers(choice)
	for _, member := range choice.Members {
		if _, isSet := t.file.Wish(member); isClassic || !isSet {
			try(member, helper(isDefault[member]))
		}
	}
	for _, member := range after {
		try(member, always)
	}
	return models.And(rules...)
}

// modeAsBefore says that the mode is that of the file, or else m through a line that a member needs anyway.
func (t *translator) modeAsBefore(choice *kconfig.Choice) *models.Formula {
	mode := t.wishedMode(choice)
	ways := []*models.Formula{equal(mode, t.modeFor(choice, constantLevel(t.file.WishedMode(choice))))}
	for _, member := range choice.Members {
		if isTristate(member) {
			withoutLine, _ := t.withoutLine(member)
			ways = append(ways, models.And(t.level(member).on, models.Not(withoutLine)))
		}
	}
	return models.Or(ways...)
}

// choiceSetting returns the line for a choice in a product, which is what c is to become.
func (f *fitting) choiceSetting(choice *kconfig.Choice, c *evaluate.Configuration) (evaluate.Setting, bool) {
	level := kconfig.Yes
	members := slices.Clone(choice.Members)
	if _, yes := wishFeatures(choice); f.hasWish(choice.Mode) && !f.isOn[yes] {
		level = kconfig.Module
		members = slices.DeleteFunc(members, func(member *kconfig.Symbol) bool { return !isTristate(member) })
	}
	if len(members) == 0 {
		return evaluate.Setting{}, false
	}
	// A member that is on is the one, and a visible one before one that has its default. If none is on, the line is
	// only for the mode, and does least harm to a hidden member.
	rank := func(member *kconfig.Symbol) int {
		switch isOn := f.level(member) >= level; {
		case isOn && c.IsVisible(member):
			return 3
		case isOn:
			return 2
		case !c.IsVisible(member):
			return 1
		}
		return 0
	}
	member := slices.MaxFunc(members, func(a, b *kconfig.Symbol) int { return rank(a) - rank(b) })
	return evaluate.Setting{Symbol: member, Value: level.String()}, true
}

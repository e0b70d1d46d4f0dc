package translate

import (
	"slices"
	"strconv"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models"
)

// A member has the rules of any bool or tristate, which keep it off or at its default while it is hidden. A choice adds
// that exactly one of those is on that can be picked.

func (t *translator) choiceRules(choice *kconfig.Choice) {
	line := choice.Mode.Line()
	picked := make([]*models.Formula, len(choice.Members))
	names := make([]string, len(choice.Members))
	for i, member := range choice.Members {
		picked[i] = t.level(member).yes
		if hasDefault(member) {
			picked[i] = helper(models.And(picked[i], t.isPickable(member), t.wishedMode(choice).yes))
		}
		names[i] = member.Name
	}
	needsMember := t.hasPickable(choice)
	if t.Tree.Dialect == kconfig.Classic {
		needsMember = models.And(t.wishedMode(choice).yes, needsMember)
		t.modeRules(choice)
		if t.file == nil {
			t.hiddenMemberRule(choice, picked)
		} else {
			t.wishRule(choice)
		}
	}
	members := strings.Join(andMore(names), ", ")
	t.rule(atMostOne(picked), line, describeChoice(choice)+" has at most one of "+members)
	t.rule(implies(needsMember, models.Or(picked...)), line, describeChoice(choice)+" has one of "+members+" if it can")
}

func hasDefault(s *kconfig.Symbol) bool {
	return slices.ContainsFunc(s.Definitions, func(d *kconfig.Definition) bool { return len(d.Defaults) > 0 })
}

// describeChoice names a choice by its prompt, with what that needs.
func describeChoice(choice *kconfig.Choice) string {
	d := choice.Mode.Definitions[0]
	if len(d.Prompts) == 0 {
		return "a choice without a prompt"
	}
	var needs []string
	for _, e := range d.AppendNeeds(nil) {
		if e != kconfig.Always {
			needs = append(needs, e.String())
		}
	}
	name := "the choice " + strconv.Quote(d.Prompts[0].Text)
	if len(needs) == 0 {
		return name
	}
	return name + " (which needs " + strings.Join(needs, ", ") + ")"
}

// isPickable returns where a member is visible as far as y, supposing that the mode of its choice is y.
func (t *translator) isPickable(member *kconfig.Symbol) *models.Formula {
	mode := member.Choice.Mode
	return t.prompts(member, func(d *kconfig.Definition) level {
		if t.Tree.Dialect == kconfig.Current {
			return t.depends(d)
		}
		// The mode may be being worked out, so this cannot use the conditions that are kept, which include it.
		var levels []level
		for c := range d.Depends.All() {
			if c.Expr.Symbol != mode {
				levels = append(levels, t.expr(c.Expr))
			}
		}
		return least(levels...)
	}).yes
}

func (t *translator) hasPickable(choice *kconfig.Choice) *models.Formula {
	var pickable []*models.Formula
	isListed := map[*models.Formula]bool{}
	for _, member := range choice.Members {
		if f := t.isPickable(member); !isListed[f] {
			isListed[f] = true
			pickable = append(pickable, f)
		}
	}
	return models.Or(pickable...)
}

// The rest of this file is about classic choices. No .config has a line for the mode, so it is no feature. The
// configurator takes the greatest value of a member as the user's wish for it.

// mode returns the value of a choice for what it encloses. At y without a member to pick, it falls to n. The members
// are then hidden anyway, so that only matters to their defaults, and to options that are no members.
func (t *translator) mode(choice *kconfig.Choice) level {
	wished := t.wishedMode(choice)
	if !choice.HasOthers && !slices.ContainsFunc(choice.Members, hasDefault) {
		return wished
	}
	return least(wished, twoValued(implies(wished.yes, t.hasPickable(choice)))).helper()
}

// wishedMode returns the mode before it is known whether a member can be picked.
func (t *translator) wishedMode(choice *kconfig.Choice) level {
	if mode, isKnown := t.wishedModes[choice]; isKnown {
		return mode
	}
	t.wishedModes[choice] = t.modeFor(choice, t.wish(choice))
	return t.wishedModes[choice]
}

func (t *translator) wish(choice *kconfig.Choice) level {
	if t.file != nil {
		return t.wishAfterLines(choice)
	}
	levels := make([]level, len(choice.Members))
	for i, member := range choice.Members {
		levels[i] = t.level(member)
	}
	return least(greatest(levels...), twoValued(models.Not(t.hasModuleAfterYes(choice))))
}

// modeFor returns the mode that a wish gives.
func (t *translator) modeFor(choice *kconfig.Choice, wish level) level {
	if !choice.IsOptional {
		wish = greatest(wish, levelModule)
	}
	mode := least(wish, t.prompts(choice.Mode, t.depends))
	return asTypeOf(choice.Mode, mode).roundedIf(t.lacksModules()).helper()
}

// inFileOrder returns the members in the order of a .config.
func inFileOrder(choice *kconfig.Choice) []*kconfig.Symbol {
	return slices.SortedFunc(slices.Values(choice.Members), func(a, b *kconfig.Symbol) int { return a.ID - b.ID })
}

// hasModuleAfterYes returns where the configurator forgets the wish. Only a hidden member, through its default, can be
// y while another is m.
func (t *translator) hasModuleAfterYes(choice *kconfig.Choice) *models.Formula {
	if !slices.ContainsFunc(choice.Members, hasDefault) {
		return never
	}
	var ways []*models.Formula
	earlierYes := never
	for _, member := range inFileOrder(choice) {
		if member.Type == kconfig.Tristate {
			ways = append(ways, models.And(earlierYes, t.isModule(member)))
		}
		earlierYes = helper(models.Or(earlierYes, t.level(member).yes))
	}
	return models.Or(ways...)
}

// hiddenIfUnpickable hides a member that is visible only as far as m, if the mode is y. Its visibility is given in two
// parts.
func (t *translator) hiddenIfUnpickable(member *kconfig.Symbol, prompted, common level) level {
	visible := asTypeOf(member, least(prompted, common))
	if visible.isTwoValued() {
		return prompted
	}
	return least(prompted, twoValued(implies(t.wishedMode(member.Choice).yes, visible.yes))).helper()
}

// modeRules says that a member which is visible as far as y is on only if it is picked: as y, and in the mode y.
func (t *translator) modeRules(choice *kconfig.Choice) {
	for _, member := range choice.Members {
		if member.Type == kconfig.Bool && len(member.Definitions) == 1 {
			continue // its conditions say so
		}
		value := t.level(member)
		isSet := models.And(value.on, t.prompts(member, t.depends).yes)
		text := member.Name + " is picked as y in " + describeChoice(choice) + ", or is off"
		t.rule(implies(isSet, models.And(value.yes, t.level(choice.Mode).yes)), member.Line(), text)
	}
}

// hiddenMemberRule is for a hidden member that its default makes y. The configurator takes the last y in the file for
// the user's pick. If that one is hidden, the pick is lost, and only the default of the choice stays on.
func (t *translator) hiddenMemberRule(choice *kconfig.Choice, picked []*models.Formula) {
	if !slices.ContainsFunc(choice.Members, hasDefault) {
		return
	}
	isDefault := t.defaultMembers(choice)
	var rules []*models.Formula
	laterHidden := never
	for _, member := range slices.Backward(inFileOrder(choice)) {
		isPicked := picked[slices.Index(choice.Members, member)]
		rules = append(rules, implies(models.And(isPicked, laterHidden), isDefault[member]))
		if hasDefault(member) {
			isHiddenYes := models.And(t.level(member).yes, models.Not(t.isPickable(member)))
			laterHidden = helper(models.Or(laterHidden, isHiddenYes))
		}
	}
	text := describeChoice(choice) + " keeps its default while a later member is hidden and y"
	t.rule(models.And(rules...), choice.Mode.Line(), text)
}

// defaultMembers returns where each member is the one that is picked by default.
func (t *translator) defaultMembers(choice *kconfig.Choice) map[*kconfig.Symbol]*models.Formula {
	isDefault := map[*kconfig.Symbol]*models.Formula{}
	for _, member := range choice.Members {
		isDefault[member] = never
	}
	reached := always
	try := func(member *kconfig.Symbol, applies *models.Formula) {
		wins := models.And(applies, t.isPickable(member))
		isDefault[member] = models.Or(isDefault[member], models.And(reached, wins))
		reached = helper(models.And(reached, models.Not(wins)))
	}
	for d, each := range choice.Mode.Defaults() {
		try(each.Value.Symbol, least(t.depends(d), t.expr(each.If)).on)
	}
	for _, member := range choice.Members {
		try(member, always)
	}
	return isDefault
}

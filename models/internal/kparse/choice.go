package kparse

import (
	"cmp"
	"slices"

	"spinal/internal/kconfig"
)

// enclosed returns the definitions of all options in a choice statement.
func enclosed(b *block) (definitions []*kconfig.Definition) {
	for e := range kconfig.Entries(b.entry.Children) {
		if e.Kind == kconfig.ConfigEntry {
			definitions = append(definitions, e.Definition)
		}
	}
	return definitions
}

// checkChoices looks for choices that only the classic dialect allows.
func (p *parser) checkChoices() {
	for _, b := range p.choices {
		if len(b.entry.Definition.Prompts) == 0 {
			p.needClassic(b.line, "a choice without a prompt")
		}
		members := enclosed(b)
		inside := map[*kconfig.Definition]bool{}
		for _, d := range members {
			inside[d] = true
		}
		for _, d := range members {
			p.checkMember(d, inside)
		}
	}
}

func (p *parser) checkMember(member *kconfig.Definition, inside map[*kconfig.Definition]bool) {
	if member.Symbol.Type != kconfig.Bool || len(member.Prompts) == 0 {
		p.needClassic(member.Line, "a member of a choice that is no bool with a prompt")
	}
	for _, d := range member.Symbol.Definitions {
		if len(d.Defaults) > 0 {
			p.needClassic(d.Defaults[0].Line, "a default for the member of a choice")
		}
		if len(d.Prompts) > 0 && !inside[d] {
			p.needClassic(d.Prompts[0].Line, "a prompt for the member of a choice outside that choice")
		}
	}
}

// checkNesting looks for options in a choice that hang below a member. The classic dialect takes them for no members,
// and to the current one they are a recursive dependency, which is reported as that.
func (p *parser) checkNesting() {
	for _, b := range p.choices {
		for _, e := range b.entry.Children {
			for below := range kconfig.Entries(e.Children) {
				if below.Kind == kconfig.ConfigEntry && p.Dialect == nil {
					p.needClassic(below.Definition.Line, "an option that depends on a member of its choice")
				}
			}
		}
	}
}

func (p *parser) linkChoices() {
	for _, b := range p.choices {
		if p.tree.Dialect == kconfig.Classic {
			p.shareTypes(b)
			linkClassic(b)
			continue
		}
		for _, d := range enclosed(b) {
			addMember(b.choice, d.Symbol)
		}
	}
	for _, choice := range p.tree.Choices {
		if p.tree.Dialect == kconfig.Classic && !choice.Mode.Type.IsSwitch() {
			p.disable(choice)
		}
		if !choice.Mode.Type.IsSwitch() {
			choice.Mode.Type = kconfig.Bool
		}
		isIgnored := func(each *kconfig.Default) bool { return !p.namesMember(choice, each) }
		for _, d := range choice.Mode.Definitions {
			d.Defaults = slices.DeleteFunc(d.Defaults, isIgnored)
		}
	}
}

// shareTypes gives a classic choice the type of its first option, and that type to its options that have none.
// The configurator does not look into an "if" for that, but Kconfiglib does.
func (p *parser) shareTypes(b *block) {
	var options []*kconfig.Symbol
	entries := slices.Values(b.children)
	if p.isKconfiglib {
		entries = kconfig.Entries(b.children)
	}
	for e := range entries {
		if e.Kind == kconfig.ConfigEntry {
			options = append(options, e.Definition.Symbol)
		}
	}
	mode := b.choice.Mode
	for _, s := range options {
		mode.Type = cmp.Or(mode.Type, s.Type)
	}
	for _, s := range options {
		s.Type = cmp.Or(s.Type, mode.Type)
	}
}

// disable is for a classic choice that is no bool or tristate, and so always n.
func (p *parser) disable(choice *kconfig.Choice) {
	if len(choice.Members) > 0 {
		p.warnf(choice.Mode.Line(), `this choice gets no type bool or tristate from its first option outside an "if", `+
			"so no member is ever on")
	}
	for _, d := range choice.Mode.Definitions {
		d.Depends = &kconfig.Condition{Expr: &kconfig.Expr{Symbol: kconfig.N}, Line: d.Line, Outer: d.Depends}
	}
}

// addMember adds a symbol unless it is in a choice already.
func addMember(choice *kconfig.Choice, s *kconfig.Symbol) {
	if s.Choice == nil {
		s.Choice = choice
		choice.Members = append(choice.Members, s)
	}
}

// namesMember warns of a default that is an option but no member. One that is not defined may be for another platform.
func (p *parser) namesMember(choice *kconfig.Choice, each *kconfig.Default) bool {
	s := each.Value.Symbol
	if s.Choice != choice && s.Kind == kconfig.Option {
		p.warnf(each.Line, "%s is no member of this choice, so the default is ignored", s.Name)
	}
	return s.Choice == choice
}

// linkClassic has all that a choice encloses depend on its mode, in place of its dependencies.
func linkClassic(b *block) {
	mode := b.choice.Mode
	*b.depends = kconfig.Condition{Expr: &kconfig.Expr{Symbol: mode}, Line: b.line}
	for _, e := range b.entry.Children {
		if e.Kind != kconfig.ConfigEntry || !e.Definition.Symbol.IsSwitch() {
			continue
		}
		d := e.Definition
		addMember(b.choice, d.Symbol)
		if d.Symbol.Type == kconfig.Bool && mode.Type == kconfig.Tristate {
			isYes := &kconfig.Expr{Op: kconfig.OpCompare, Symbol: mode, Other: kconfig.Y}
			d.Depends = &kconfig.Condition{Expr: isYes, Line: b.line, Outer: d.Depends}
		}
	}
	if slices.ContainsFunc(enclosed(b), func(d *kconfig.Definition) bool { return d.Symbol.Choice != b.choice }) {
		b.choice.HasOthers = true
	}
}

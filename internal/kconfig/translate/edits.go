package translate

// Which lines have to be added to a file? A line sets one visible symbol, or picks in one choice. Without a line, a
// symbol is what the file or its default makes it, which depends only on the values of other symbols. Those do not form
// a circle, so a configuration comes from the file with a line for just each symbol that is something else. The fewest
// lines are then the fewest broken rules of the form "X is as it would be without a line".
//
// Take a file with "# CONFIG_NET is not set", and a symbol INET that depends on NET and has "default y". The rules are
// "NET is n unless it is selected", and "INET is y while it is visible". Turning INET on breaks only the first.
//
// What the configurator makes of a file need not stay when it is read again: a tristate can be y by default while it
// is visible only as m. So the rules of the tree are made anew, to allow that too.

import (
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// Edits is a model of what a file can become through lines at its end.
type Edits struct {
	// Model starts with the features of the tree's own. Its last constraints are those of Probes, Met and Unset, in
	// that order, which need not hold.
	Model *models.FeatureModel
	// Probes has those that were not run. The constraint of each says that it gives what it does for the file.
	Probes []*kconfig.Symbol
	// Met has symbols whose dependencies the file meets, and that are selected. The constraint says that they stay met.
	Met []*kconfig.Symbol
	// Unset has symbols, and the modes of choices. The constraint of each says that it needs no line.
	Unset []*kconfig.Symbol

	k *Model
}

// Optional returns how many of the model's constraints need not hold.
func (e *Edits) Optional() int { return len(e.Probes) + len(e.Met) + len(e.Unset) }

// A file is the configuration that lines are added to.
type file struct {
	*evaluate.Configuration
	// classified is the same with its values in classes.
	classified *evaluate.Configuration
}

// Edits returns those of a file for m, which is a model of the tree that may have further constraints.
func (k *Model) Edits(m *models.FeatureModel, start *evaluate.Configuration) *Edits {
	t := newTranslator(k)
	t.file = &file{start, k.classified(start)}
	edited := k.withWishes(m)
	t.model = edited
	for _, s := range k.Tree.Symbols {
		t.addRules(s)
	}
	// The rules for the comparisons that were asked for come after those of the symbols.
	edited.Constraints = append(edited.Constraints, m.Constraints[min(k.symbolRules, len(m.Constraints)):]...)

	e := &Edits{Model: edited, k: k}
	add := func(list *[]*kconfig.Symbol, s *kconfig.Symbol, f *models.Formula, text string) {
		if f.Op != models.OpTrue {
			*list = append(*list, s)
			t.rule(f, s.Line(), text)
		}
	}
	for _, s := range k.Tree.Symbols {
		if s.Kind == kconfig.Probe {
			add(&e.Probes, s, t.asInFile(s), s.Name+" was not run, and is taken to give "+start.Value(s).Text)
		}
	}
	for _, s := range k.Tree.Symbols {
		if len(s.SelectedBy) > 0 && !start.IsUnmet(s) {
			add(&e.Met, s, t.staysMet(s), s.Name+" is selected only as far as its dependencies are met")
		}
	}
	for _, s := range k.Tree.Symbols {
		f, text := t.withoutLine(s)
		add(&e.Unset, s, f, text)
	}
	return e
}

func (t *translator) asInFile(probe *kconfig.Symbol) *models.Formula {
	switch {
	case probe.IsSwitch():
		return equal(t.level(probe), constantLevel(t.file.Level(probe)))
	case t.domains[probe] != nil:
		return t.domains[probe].whenIs(t.file.Value(probe).Text)
	}
	return always
}

func (t *translator) staysMet(s *kconfig.Symbol) *models.Formula {
	var rules []*models.Formula
	for _, risk := range t.risksOf(s) {
		rules = append(rules, models.Not(risk.IsUnmet))
	}
	return models.And(rules...)
}

// withoutLine returns the rule that a symbol is as it would be without a line, and its text.
func (t *translator) withoutLine(s *kconfig.Symbol) (*models.Formula, string) {
	text := s.Name + " takes its default"
	if wish, isSet := t.file.Wish(s); isSet {
		text = s.Name + " is " + wish + " in the file"
	}
	switch {
	case s.Kind == kconfig.Mode:
		return t.picksAsBefore(s.Choice), describeChoice(s.Choice) + " picks what the file or its default says"
	case s.Kind != kconfig.Option || s.IsTransitional:
	case s.IsMember() && t.Tree.Dialect == kconfig.Classic && s.Type == kconfig.Tristate:
		visible := t.prompts(s, t.depends)
		isModular := models.And(visible.on, models.Not(visible.yes), models.Not(t.wishedMode(s.Choice).yes))
		return implies(isModular, equal(t.level(s), t.unsetLevel(s, visible))), text
	case s.IsMember():
	case s.IsSwitch():
		visible := t.prompts(s, t.depends).helper()
		return implies(visible.on, equal(t.level(s), t.unsetLevel(s, visible))), text
	case t.domains[s] != nil:
		return t.unsetValue(s), text
	}
	return always, ""
}

// unsetLevel returns what a visible bool or tristate is without a line.
func (t *translator) unsetLevel(s *kconfig.Symbol, visible level) level {
	forces := func(statements []*kconfig.Select) level {
		levels := make([]level, len(statements))
		for i, statement := range statements {
			levels[i] = t.force(statement)
		}
		return greatest(levels...).helper()
	}
	var own level
	if wish, isSet := t.file.Wish(s); isSet {
		own = least(constantLevel(kconfig.LevelOf(wish)), visible)
	} else {
		own = t.defaultLevel(s)
		if len(s.ImpliedBy) > 0 {
			implied := forces(s.ImpliedBy)
			allowed := greatest(asTypeOf(s, t.dependencies(s)), twoValued(models.Not(implied.on)))
			own = least(greatest(own, implied), allowed)
		}
	}
	return asTypeOf(s, greatest(own, forces(s.SelectedBy))).helper().roundedIf(t.lacksModules())
}

// defaultLevel returns what the first default that applies gives.
func (t *translator) defaultLevel(s *kconfig.Symbol) level {
	var levels []level
	reached := always
	for d, each := range s.Defaults() {
		applies := least(t.depends(d), t.expr(each.If)).helper()
		levels = append(levels, least(twoValued(reached), applies, t.expr(each.Value)))
		reached = helper(models.And(reached, models.Not(applies.on)))
	}
	return greatest(levels...)
}

// Setting returns the line that gives a symbol of [Edits.Unset] or [Edits.Probes] its value in a product. A number
// gets the one that is nearest to what it has in c. It reports false if no line can.
func (e *Edits) Setting(
	s *kconfig.Symbol, isOn map[models.FeatureName]bool, c *evaluate.Configuration,
) (evaluate.Setting, bool) {
	f := &fitting{Model: e.k, isOn: isOn}
	switch {
	case s.Kind == kconfig.Mode:
		return f.choiceSetting(s.Choice, c)
	case s.IsSwitch():
		return evaluate.Setting{Symbol: s, Value: f.level(s).String()}, true
	}
	text := e.k.valueIn(c, s, f.wanted(s))
	return evaluate.Setting{Symbol: s, Value: text}, s.Type.Accepts(text)
}

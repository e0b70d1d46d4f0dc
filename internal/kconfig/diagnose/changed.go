package diagnose

import (
	"fmt"
	"slices"

	"spinal/internal/kconfig"
)

// A Change is an option of two versions of a tree whose rules differ.
type Change struct {
	// Symbol is that of the newer version.
	Symbol *kconfig.Symbol
	// Line is the first that differs: in the newer version, or in the older if that only lost it.
	Line kconfig.Line
}

// Changes returns the options that both versions have, with other rules. A select is a rule of the symbol that has it.
// Help, the words of a prompt, and whether a condition is written with "if" or "depends on", are no rules.
func Changes(older, newer *kconfig.Tree) (changes []Change) {
	for _, s := range newer.Symbols {
		old := older.Option(s.Name)
		if s.Kind != kconfig.Option || s.Type == kconfig.Untyped || old == nil {
			continue
		}
		if line, differs := firstDifference(rulesOf(old), rulesOf(s)); differs {
			changes = append(changes, Change{s, line})
		}
	}
	return changes
}

// A rule is what a line says, with its macros expanded.
type rule struct {
	meaning string
	line    kconfig.Line
}

func firstDifference(older, newer []rule) (_ kconfig.Line, differs bool) {
	for _, versions := range [][2][]rule{{newer, older}, {older, newer}} {
		isInOther := map[string]bool{}
		for _, r := range versions[1] {
			isInOther[r.meaning] = true
		}
		if i := slices.IndexFunc(versions[0], func(r rule) bool { return !isInOther[r.meaning] }); i >= 0 {
			return versions[0][i].line, true
		}
	}
	return kconfig.Line{}, false
}

// rulesOf numbers the definitions, the defaults and the ranges, since their order matters. That of the others does not.
func rulesOf(s *kconfig.Symbol) []rule {
	rules := []rule{{s.Type.String(), s.Line()}}
	for i, d := range s.Definitions {
		add := func(line kconfig.Line, format string, args ...any) {
			rules = append(rules, rule{fmt.Sprint(i, " ") + fmt.Sprintf(format, args...), line})
		}
		addConditions := func(keyword string, conditions *kconfig.Condition) {
			for c := range conditions.All() {
				for _, e := range c.Expr.AppendConjuncts(nil) {
					add(c.Line, "%s %s", keyword, e)
				}
			}
		}
		addConditions("depends on", d.Depends)
		for _, prompt := range d.Prompts {
			add(prompt.Line, "prompt if %s", prompt.If)
			addConditions("visible if", d.VisibleIf)
		}
		for n, each := range d.Defaults {
			add(each.Line, "default %d: %s if %s", n, each.Value, each.If)
		}
		for n, r := range d.Ranges {
			add(r.Line, "range %d: %s %s if %s", n, r.Least, r.Most, r.If)
		}
		for _, statement := range d.Selects {
			add(statement.Line, "imply %t: %s if %s", statement.IsImply, statement.Target, statement.If)
		}
	}
	if s.IsMember() {
		rules = append(rules, choiceRules(s.Choice)...)
	}
	return rules
}

// choiceRules are those that a member has from its choice. Other members may come and go.
func choiceRules(choice *kconfig.Choice) []rule {
	rules := append(rulesOf(choice.Mode), rule{fmt.Sprint("optional: ", choice.IsOptional), choice.Mode.Line()})
	for i := range rules {
		rules[i].meaning = "choice " + rules[i].meaning
	}
	return rules
}

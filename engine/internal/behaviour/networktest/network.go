// Package networktest makes small random networks, and their flat forms by brute force. It is for tests
// only, and shares nothing with the reader or the engine: both forms are the text of an .iofts file.
package networktest

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// An Action is "?a", "!x" or "tau", perhaps with arguments.
type Action struct {
	Name string
	// Argument is the first, or nil. In a [Generator.Specification] there are no further ones.
	Argument *Expression
	further  []Expression
}

func withArguments(name string, arguments ...Expression) Action {
	return Action{name, &arguments[0], arguments[1:]}
}

func (a Action) arguments() []Expression {
	if a.Argument == nil {
		return nil
	}
	return append([]Expression{*a.Argument}, a.further...)
}

// An Assignment gives a variable a value.
type Assignment struct {
	Variable string
	Value    Expression
}

// A Rule is one line.
type Rule struct {
	From, To string
	Actions  []Action
	// Its guard is the conjunction of these. With Either, it is the disjunction of Features and Test.
	// Features is a formula without brackets, such as "true" or "f & !g | h".
	Features string
	Test     *Expression
	Else     bool
	Either   bool

	Assignments []Assignment
	// Each says that the rule stands for one for each value of the parameter v.
	// In a [Generator.Specification] those are 0 and 1.
	Each bool
	over domain
}

// A Component starts in s0. Its Guard is written like the Features of a rule.
type Component struct {
	Name  string
	Guard string
	Rules []Rule
}

// A Network is a model with components and variables.
type Network struct {
	Constraint string
	Variables  []string
	Components []Component
	Hidden     []string

	declared map[string]variable
	// renamed gives some components, states and variables other names in the text. That changes no behaviour.
	renamed map[string]string
	// weakPoints has the changes that the components of this network are most sensitive to.
	weakPoints []change
}

func (n *Network) declare(v variable) variable {
	if !slices.Contains(n.Variables, v.name) {
		n.Variables = append(n.Variables, v.name)
	}
	n.declared[v.name] = v
	return v
}

func (n *Network) header() []string {
	return []string{"features " + strings.Join(Features, ", "), "constraint " + n.Constraint}
}

var word = regexp.MustCompile(`\w+`)

// Text returns the network with its components.
func (n *Network) Text() string {
	lines := n.header()
	for _, name := range n.Variables {
		v := n.declared[name]
		lines = append(lines, fmt.Sprintf("var %s : %s = %s", name, v.text(), v.kind.spell(v.initial)))
	}
	if len(n.Hidden) > 0 {
		lines = append(lines, "hide "+strings.Join(n.Hidden, ", "))
	}
	for _, c := range n.Components {
		lines = append(lines, fmt.Sprintf("component %s [%s]", c.Name, c.Guard), "  initial s0")
		for _, rule := range c.Rules {
			lines = append(lines, "  "+rule.text())
		}
		lines = append(lines, "end")
	}
	return word.ReplaceAllStringFunc(strings.Join(lines, "\n")+"\n", func(name string) string {
		if other, isRenamed := n.renamed[name]; isRenamed {
			return other
		}
		return name
	})
}

func (r Rule) text() string {
	text := fmt.Sprintf("%s -> %s :", r.From, r.To)
	if r.Each {
		text = fmt.Sprintf("for %s in %s: %s", parameter, r.over.text(), text)
	}
	for _, a := range r.Actions {
		text += " " + a.with(func(argument Expression) string { return argument.Text })
	}
	guard := r.Features
	switch {
	case r.Test != nil && r.Either:
		guard = fmt.Sprintf("(%s) | %s", guard, r.Test.Text)
	case r.Test != nil:
		guard = fmt.Sprintf("(%s) & %s", guard, r.Test.Text)
	}
	if r.Else {
		guard = fmt.Sprintf("else & (%s)", guard)
	}
	text += " [" + guard + "]"
	separator := " / "
	for _, a := range r.Assignments {
		text += separator + a.Variable + " := " + a.Value.Text
		separator = ", "
	}
	return text
}

// parameters returns the values of v that a rule stands for, which is just 0 if it has no "for".
func (r Rule) parameters() []int {
	if r.Each {
		return r.over.values
	}
	return []int{0}
}

// with returns the action with its arguments in the given spelling.
func (a Action) with(spell func(Expression) string) string {
	if a.Argument == nil {
		return a.Name
	}
	var arguments []string
	for _, argument := range a.arguments() {
		arguments = append(arguments, spell(argument))
	}
	return a.Name + "(" + strings.Join(arguments, ",") + ")"
}

// IsSignal reports whether one component has the name as an output, and another as an input.
func (n *Network) IsSignal(name string) bool {
	for _, sender := range n.Components {
		for _, listener := range n.Components {
			if sender.Name != listener.Name && sender.has("!"+name) && listener.has("?"+name) {
				return true
			}
		}
	}
	return false
}

func (c Component) has(action string) bool {
	return slices.ContainsFunc(c.Rules, func(r Rule) bool {
		return slices.ContainsFunc(r.Actions, func(a Action) bool { return a.Name == action })
	})
}

// Clone returns a network whose components and rules can be changed without changing n.
func (n *Network) Clone() *Network {
	clone := *n
	clone.Variables = slices.Clone(n.Variables)
	clone.Hidden = slices.Clone(n.Hidden)
	clone.declared = maps.Clone(n.declared)
	clone.renamed = maps.Clone(n.renamed)
	clone.Components = slices.Clone(n.Components)
	for i := range clone.Components {
		rules := slices.Clone(n.Components[i].Rules)
		for r := range rules {
			rules[r].Actions = slices.Clone(rules[r].Actions)
			rules[r].Assignments = slices.Clone(rules[r].Assignments)
		}
		clone.Components[i].Rules = rules
	}
	return &clone
}

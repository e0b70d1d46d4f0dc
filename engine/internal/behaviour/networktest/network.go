// Package networktest makes small random networks, and their flat forms by brute force. It is for tests
// only, and shares nothing with the reader or the engine: both forms are the text of an .iofts file.
package networktest

import (
	"fmt"
	"slices"
	"strings"
)

// Features are those of every network.
var Features = []string{"f", "g", "h"}

// Values gives each variable, and the parameter v, its value.
type Values map[string]int

// An Expression is text, with what it means. A test is true if it is not 0.
type Expression struct {
	Text  string
	Value func(Values) int
}

// An Action is "?a", "!x" or "tau", perhaps with an argument.
type Action struct {
	Name     string
	Argument *Expression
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
	Features string
	Test     *Expression
	Else     bool
	Either   bool

	Assignments []Assignment
	// Each says that the rule stands for one with v = 0 and one with v = 1.
	Each bool
}

// A Component starts in s0.
type Component struct {
	Name  string
	Guard string
	Rules []Rule
}

// A Network has variables that run from 0 to 1, and start at 0.
type Network struct {
	Constraint string
	Variables  []string
	Components []Component
	Hidden     []string
}

func (n *Network) header() []string {
	return []string{"features " + strings.Join(Features, ", "), "constraint " + n.Constraint}
}

// Text returns the network with its components.
func (n *Network) Text() string {
	lines := n.header()
	for _, name := range n.Variables {
		lines = append(lines, fmt.Sprintf("var %s : 0..1 = 0", name))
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
	return strings.Join(lines, "\n") + "\n"
}

func (r Rule) text() string {
	text := fmt.Sprintf("%s -> %s :", r.From, r.To)
	if r.Each {
		text = "for v in 0..1: " + text
	}
	for _, a := range r.Actions {
		text += " " + a.Name
		if a.Argument != nil {
			text += "(" + a.Argument.Text + ")"
		}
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

// Clone returns a network whose components and rules can be changed without changing n.
func (n *Network) Clone() *Network {
	clone := *n
	clone.Variables = slices.Clone(n.Variables)
	clone.Hidden = slices.Clone(n.Hidden)
	clone.Components = slices.Clone(n.Components)
	for i := range clone.Components {
		clone.Components[i].Rules = slices.Clone(n.Components[i].Rules)
	}
	return &clone
}

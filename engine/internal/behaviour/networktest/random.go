package networktest

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Generator draws networks.
type Generator struct{ *rand.Rand }

// NewGenerator returns a generator that draws the same for the same seed.
func NewGenerator(seed uint64) Generator { return Generator{rand.New(rand.NewPCG(seed, 1))} }

func pick[T any](g Generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g Generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func read(name string) Expression {
	return Expression{name, func(values Values) int { return values[name] }}
}

func constant(value int) Expression {
	return Expression{fmt.Sprint(value), func(Values) int { return value }}
}

func flipped(name string) Expression {
	return Expression{"(" + name + " + 1) % 2", func(values Values) int { return 1 - values[name] }}
}

func equals(name string, value int) *Expression {
	isEqual := func(values Values) int { return 1 - (values[name] ^ value) }
	return &Expression{fmt.Sprintf("%s == %d", name, value), isEqual}
}

// A coupling says how much the components of a network share.
type coupling int

const (
	separate  coupling = iota // nothing
	reading                   // all read a variable that the first one sets
	chained                   // each listens to the one before it
	entangled                 // variables, inputs and signals
	couplings
)

// Specification returns a network of two to four components.
func (g Generator) Specification() *Network {
	n := &Network{Constraint: pick(g, "true", "true", "f => g", "f | h", "!(g & h)")}
	how := coupling(g.IntN(int(couplings)))
	orderly := !g.oneIn(3)
	for c := range 2 + g.IntN(3) {
		n.Components = append(n.Components, g.component(n, c, how, orderly))
	}
	if g.oneIn(4) {
		// Nothing reads this, but it decides which traces are cycle-free.
		n.Variables = append(n.Variables, "unread")
		g.assign(n, Assignment{"unread", constant(1)})
	}
	for _, name := range []string{"sig", "sig0", "sig1", "sig2"} {
		if n.IsSignal(name) && g.oneIn(2) {
			n.Hidden = append(n.Hidden, name)
		}
	}
	return n
}

// component returns the c'th component. An orderly one has no tau, and so is often deterministic.
func (g Generator) component(n *Network, c int, how coupling, orderly bool) Component {
	own := fmt.Sprint(c)
	shared := own
	if how == entangled {
		shared = ""
	}
	written := "n" + shared
	reads := written
	if how == reading {
		reads = "n0"
	}
	heard := "sig" + shared
	if how == chained {
		heard = fmt.Sprint("sig", max(c-1, 0))
	}
	inputs := []Action{{Name: "?a" + own}, {Name: "?b" + shared}, {Name: "?" + heard}}
	report := Action{Name: "!val" + shared, Argument: new(read(reads))}
	outputs := []Action{{Name: "!x" + own}, {Name: "!sig" + shared}, report}
	all := slices.Concat(inputs, outputs, []Action{{Name: "?set" + shared, Argument: new(read("v"))}})
	if !orderly {
		all = append(all, Action{Name: "tau"})
	}
	if !slices.Contains(n.Variables, written) {
		n.Variables = append(n.Variables, written)
	}

	component := Component{Name: "c" + own, Guard: pick(g, "true", "true", "f", "g", "h")}
	for i := range 2 + g.IntN(3) {
		rule := Rule{From: pick(g, "s0", "s1"), To: pick(g, "s0", "s1"), Actions: []Action{pick(g, all...)}}
		if i < 2 {
			rule.From = fmt.Sprint("s", i)
			rule.To = fmt.Sprint("s", 1-i)
		}
		if rule.From == "s0" && !g.oneIn(4) {
			rule.Actions[0] = pick(g, inputs...)
		}
		rule.Each = rule.Actions[0].Name == "?set"+shared
		if g.oneIn(8) {
			rule.Actions = append(rule.Actions, pick(g, outputs...))
		}
		g.guard(&rule, reads)
		switch {
		case rule.Each:
			rule.Assignments = []Assignment{{written, read("v")}}
		case g.oneIn(4) || how == reading && c == 0:
			rule.Assignments = []Assignment{{written, pick(g, flipped(written), flipped(reads), constant(0))}}
		}
		component.Rules = append(component.Rules, rule)
	}
	return component
}

func (g Generator) features() string {
	return pick(g, "true", "true", "true", "true", "true", "f", "g", "h", "!f", "f & g", "g | h")
}

func (g Generator) guard(rule *Rule, reads string) {
	rule.Features = g.features()
	if g.oneIn(3) {
		rule.Test = equals(reads, pick(g, 0, 0, 1))
		rule.Either = g.oneIn(4)
	}
	rule.Else = g.oneIn(4)
}

// anyRule returns a component, and the index of one of its rules.
func (g Generator) anyRule(n *Network) (*Component, int) {
	c := &n.Components[g.IntN(len(n.Components))]
	return c, g.IntN(len(c.Rules))
}

func (g Generator) assign(n *Network, a Assignment) {
	c, r := g.anyRule(n)
	c.Rules[r].Assignments = append(slices.Clip(c.Rules[r].Assignments), a)
}

// Implementation returns the specification with a change or two. Most remember one thing more.
func (g Generator) Implementation(spec *Network) *Network {
	n := spec.Clone()
	n.Variables = append(n.Variables, "memory")
	for range 1 + g.IntN(2) {
		g.assign(n, Assignment{"memory", constant(1)})
	}
	for range pick(g, 1, 1, 1, 2) {
		g.change(n)
	}
	return n
}

func (g Generator) change(n *Network) {
	c, r := g.anyRule(n)
	rule := c.Rules[r]
	fresh, later := rule, rule
	fresh.Test, fresh.Either = equals("memory", 0), false
	later.Test, later.Either = equals("memory", 1), false
	replace := func(rules ...Rule) { c.Rules = slices.Replace(c.Rules, r, r+1, rules...) }
	switch g.IntN(15) {
	case 0: // nothing reads the memory
	case 1:
		replace(fresh)
	case 2:
		replace(fresh, later)
	case 3:
		later.To = pick(g, "s0", "s1")
		replace(fresh, later)
	case 4, 5:
		later.Actions = []Action{{Name: "!x" + c.Name[1:]}}
		later.Features = g.features()
		replace(rule, later)
	case 6:
		rule.Features = g.features()
		replace(rule)
	case 7:
		rule.Actions = append(slices.Clip(rule.Actions), Action{Name: pick(g, "tau", "!x"+c.Name[1:])})
		replace(rule)
	case 8, 12, 13: // what only other components may show
		forget(g, n)
	case 9:
		unroll(c)
	case 10:
		n.Hidden = append(n.Hidden, "x"+c.Name[1:])
	case 11:
		slices.Reverse(n.Components)
	default:
		c.Name += "_renamed"
	}
}

// forget takes the assignments from one of the rules that have any.
func forget(g Generator, n *Network) {
	for range 2 * len(n.Components) {
		if c, r := g.anyRule(n); len(c.Rules[r].Assignments) > 0 {
			c.Rules[r].Assignments = nil
			return
		}
	}
}

// unroll gives a component a second copy of its states, with the same behaviour.
func unroll(c *Component) {
	copies := slices.Clone(c.Rules)
	for i := range copies {
		copies[i].From += "_again"
		c.Rules[i].To += "_again"
	}
	c.Rules = append(c.Rules, copies...)
}

package networktest

import (
	"fmt"
	"slices"
)

// A change makes a network differ a little, or does nothing if the network has no place for it.
type change func(Generator, *Network)

// mistakes may change what a network does. Those that are listed twice are drawn twice as often.
var mistakes = []change{
	latentFault, latentFault, latentFault, latentFault, latentFault, latentFault,
	changeInitial, changeInitial, changeAssignment, forgetAssignments, swapValues, assumeGuard,
	changeTest, changeFeatures, changePresence, changeTarget, changeArguments,
	addOutput, addOutput, dropRule, swapRules, changeHiding,
	reorderComponents, dropComponent, Generator.addLamp, Generator.addLamp,
}

// rewritings leave the traces of a network as they are, or nearly so.
var rewritings = []change{
	renameComponent, renameStates, renameVariable, redeclare, redeclare, reorderVariables,
	unroll, addSilentStep, addUnreadMemory, splitRule,
}

// Implementation returns the specification with a mistake or two, or written in another way, or both.
// One change at a time is likeliest, since a second one often makes up for a shortcut that misses the first.
func (g Generator) Implementation(spec *Network) *Network {
	n := spec.Clone()
	mistakeCount := pick(g, 0, 1, 1, 1, 1, 1, 1, 2)
	for range mistakeCount {
		if len(n.weakPoints) > 0 && g.oneIn(2) {
			g.apply(n, append(slices.Clip(n.weakPoints), changeInitial))
		} else {
			g.apply(n, mistakes)
		}
	}
	if mistakeCount == 0 || g.oneIn(4) {
		for range 1 + g.IntN(2) {
			g.apply(n, rewritings)
		}
	}
	return n
}

// apply tries a few of the changes, until one has an effect.
func (g Generator) apply(n *Network, changes []change) {
	const tries = 10
	before := n.Text()
	for range tries {
		if pick(g, changes...)(g, n); n.Text() != before {
			return
		}
	}
}

// latentFault lets one transition set a flag or count, and another go wrong once that has happened.
func latentFault(g Generator, n *Network) {
	if slices.Contains(n.Variables, "memory") {
		return
	}
	memory := variable{"memory", pick(g, boolean, bit, between(0, 2)), 0}
	n.declare(memory)
	remember := memory.set(1)
	if memory.high() > 1 {
		remember.Value = binary(binary(memory.read(), "+", number.constant(1)), "%", number.constant(3))
	}
	for range 1 + g.IntN(2) {
		g.assignSomewhere(n, remember)
	}
	c := g.anyComponent(n)
	r := g.IntN(len(c.Rules))
	isDue := memory.is(memory.high())
	fresh, later := c.Rules[r].onlyIf(not(isDue)), c.Rules[r].onlyIf(isDue)
	switch g.IntN(5) {
	case 0:
		c.Rules[r] = fresh
		return
	case 1:
		later.To = pick(g, "s0", "s1")
	case 2:
		later.Assignments = nil
	case 3:
		later.Actions = append(slices.Clip(later.Actions), g.anyOutput(n))
	default:
		fresh = c.Rules[r]
		later.Actions = []Action{g.anyOutput(n)}
		later.Features = g.features()
	}
	c.Rules = slices.Replace(c.Rules, r, r+1, fresh, later)
}

// onlyIf returns the rule with one more test.
func (r Rule) onlyIf(test Expression) Rule {
	if r.Test != nil && !r.Either {
		test = binary(*r.Test, "&", test)
	}
	return r.when(test)
}

// anyOutput returns one that the network has, or a new one.
func (g Generator) anyOutput(n *Network) Action {
	if a := pick(g, g.anyRule(n).Actions...); a.Name[0] == '!' && a.Argument == nil {
		return a
	}
	return Action{Name: "!wrong"}
}

func changeInitial(g Generator, n *Network) {
	v := g.anyVariable(n)
	v.initial = g.otherThan(v.initial, v.domain)
	n.declare(v)
}

func assigns(r *Rule) bool { return len(r.Assignments) > 0 }

func changeAssignment(g Generator, n *Network) {
	if rule := g.ruleWith(n, assigns); rule != nil {
		rule.Assignments = slices.Clone(rule.Assignments)
		a := &rule.Assignments[g.IntN(len(rule.Assignments))]
		a.Value = g.value(n.declared[a.Variable], g.anyVariable(n))
	}
}

func forgetAssignments(g Generator, n *Network) {
	if rule := g.ruleWith(n, assigns); rule != nil {
		rule.Assignments = nil
	}
}

// swapValues exchanges what two rules assign to one variable.
func swapValues(g Generator, n *Network) {
	target := pick(g, n.Variables...)
	var found []*Assignment
	for _, rule := range shuffled(g, n.rules()) {
		rule.Assignments = slices.Clone(rule.Assignments)
		for i, a := range rule.Assignments {
			if a.Variable == target && !rule.Each {
				found = append(found, &rule.Assignments[i])
			}
		}
	}
	if len(found) > 1 {
		found[0].Value, found[1].Value = found[1].Value, found[0].Value
	}
}

// assumeGuard replaces what a guarded rule assigns by its value at the start. That is right if the guard
// pins the variables down, unless another component assigns to them earlier in the same step.
func assumeGuard(g Generator, n *Network) {
	rule := g.ruleWith(n, func(r *Rule) bool { return assigns(r) && r.Test != nil && !r.Each })
	if rule == nil {
		return
	}
	initial := Values{}
	for name, v := range n.declared {
		initial[name] = v.initial
	}
	target := n.declared[rule.Assignments[0].Variable]
	if value, ok := rule.Assignments[0].Value.evaluate(initial); ok && target.has(value) {
		rule.Assignments = slices.Concat([]Assignment{target.set(value)}, rule.Assignments[1:])
	}
}

func changeTest(g Generator, n *Network) {
	rule := g.anyRule(n)
	switch {
	case rule.Test == nil || g.oneIn(2):
		*rule = rule.onlyIf(g.test(g.anyVariable(n)))
	case g.oneIn(2):
		rule.Test = new(not(*rule.Test))
	default:
		rule.Test = nil
	}
}

func changeFeatures(g Generator, n *Network) { g.anyRule(n).Features = g.features() }

func changePresence(g Generator, n *Network) { g.anyComponent(n).Guard = g.presence() }

func changeTarget(g Generator, n *Network) { g.anyRule(n).To = pick(g, "s0", "s1") }

// changeArguments lets an output tell of another variable.
func changeArguments(g Generator, n *Network) {
	tells := func(r *Rule) bool {
		last := r.Actions[len(r.Actions)-1]
		return last.Name[0] == '!' && last.Argument != nil
	}
	if rule := g.ruleWith(n, tells); rule != nil {
		*rule = rule.telling(g.anyVariable(n).read())
	}
}

func addOutput(g Generator, n *Network) {
	rule := g.anyRule(n)
	rule.Actions = append(slices.Clip(rule.Actions), g.anyOutput(n))
}

// addContraryRule lets the products that lack a rule go wrong behind it. Often only a merged check gets there.
func addContraryRule(g Generator, n *Network) {
	c := g.anyComponent(n)
	for _, rule := range c.Rules {
		if rule.From == "s0" && rule.To != "s0" && slices.Contains(Features, rule.Features) {
			contrary := line(rule.To, rule.To, "!wrong")
			contrary.Features = "!" + rule.Features
			c.Rules = append(c.Rules, contrary)
			return
		}
	}
}

func dropRule(g Generator, n *Network) {
	if c := g.anyComponent(n); len(c.Rules) > 1 {
		r := g.IntN(len(c.Rules))
		c.Rules = slices.Delete(c.Rules, r, r+1)
	}
}

// swapRules matters where there is an else.
func swapRules(g Generator, n *Network) {
	c := g.anyComponent(n)
	c.Rules = shuffled(g, c.Rules)
}

func changeHiding(g Generator, n *Network) {
	outputs := n.outputs()
	if len(outputs) == 0 {
		return
	}
	name := pick(g, outputs...)
	if i := slices.Index(n.Hidden, name); i >= 0 {
		n.Hidden = slices.Delete(n.Hidden, i, i+1)
	} else {
		n.Hidden = append(n.Hidden, name)
	}
}

// reorderComponents matters where several assign in one step.
func reorderComponents(_ Generator, n *Network) { slices.Reverse(n.Components) }

func dropComponent(g Generator, n *Network) {
	if len(n.Components) > 1 {
		c := g.IntN(len(n.Components))
		n.Components = slices.Delete(n.Components, c, c+1)
	}
}

// rename gives one name a new spelling, or lets two change places.
func (n *Network) rename(name, other string) {
	switch {
	case n.renamed[name] != "" || n.renamed[other] != "":
	case name == other:
		n.renamed[name] = name + "_renamed"
	default:
		n.renamed[name] = other
		n.renamed[other] = name
	}
}

func renameComponent(g Generator, n *Network) {
	n.rename(g.anyComponent(n).Name, g.anyComponent(n).Name)
}

func renameStates(g Generator, n *Network) { n.rename("s0", pick(g, "s0", "s1")) }

func renameVariable(g Generator, n *Network) { n.rename(g.anyVariable(n).name, g.anyVariable(n).name) }

// redeclare gives a variable a wider range, or its names in another order, perhaps with more of them.
func redeclare(g Generator, n *Network) {
	v := g.anyVariable(n)
	switch v.kind {
	case number:
		v.domain = between(v.low()-g.IntN(2), v.high()+g.IntN(2))
	case colour:
		v.values = pick(g, shuffled(g, v.values), g.Perm(len(colours)))
	case truth:
	}
	n.declare(v)
}

func reorderVariables(g Generator, n *Network) { n.Variables = shuffled(g, n.Variables) }

// unroll gives a component a second copy of its states, with the same behaviour.
func unroll(g Generator, n *Network) {
	c := g.anyComponent(n)
	if slices.ContainsFunc(c.Rules, func(r Rule) bool { return r.From == "s0_again" }) {
		return
	}
	copies := slices.Clone(c.Rules)
	for i := range copies {
		copies[i].From += "_again"
		c.Rules[i].To += "_again"
	}
	c.Rules = append(c.Rules, copies...)
}

func addSilentStep(g Generator, n *Network) {
	rule := g.anyRule(n)
	rule.Actions = slices.Insert(slices.Clone(rule.Actions), 1, Action{Name: "tau"})
}

func addUnreadMemory(g Generator, n *Network) {
	if !slices.Contains(n.Variables, "log") {
		log := n.declare(g.variable("log"))
		g.assignSomewhere(n, Assignment{log.name, g.value(log, g.anyVariable(n))})
	}
}

// splitRule writes a rule once for the values that pass a test, and once for the others.
func splitRule(g Generator, n *Network) {
	c := g.anyComponent(n)
	r := g.IntN(len(c.Rules))
	test := g.test(g.anyVariable(n))
	c.Rules = slices.Replace(c.Rules, r, r+1, c.Rules[r].onlyIf(test), c.Rules[r].onlyIf(not(test)))
}

// addRisk adds arithmetic that leaves a range, or takes a remainder by zero, for some value of a number.
func (g Generator) addRisk(n *Network) {
	v := g.anyVariable(n)
	if v.kind != number {
		d := g.numbers()
		v = n.declare(variable{fmt.Sprint("risk", len(n.Variables)), d, pick(g, d.values...)})
		g.assignSomewhere(n, Assignment{v.name, g.value(v, v)})
	}
	distance := binary(v.read(), "-", number.constant(g.otherThan(v.initial, v.domain)))
	rest := binary(number.constant(5), "%", distance)
	step := Assignment{v.name, binary(v.read(), pick(g, "+", "-"), number.constant(1))}
	rule := g.anyRule(n)
	switch g.IntN(8) {
	case 0:
		*rule = rule.onlyIf(binary(rest, ">=", number.constant(0)))
	case 1:
		rule.Actions = append(slices.Clip(rule.Actions), withArguments("!rest", rest))
	case 2:
		g.assignSomewhere(n, Assignment{v.name, g.wrapped(rest, v.domain)})
	case 3, 4, 5:
		n.countOn(rule.Actions[0], v)
	default:
		g.assignSomewhere(n, step)
	}
}

// countOn lets all who send or take an action count up, below the end of the range. The guard keeps each of them
// in range, but not two that move in the same step.
func (n *Network) countOn(action Action, v variable) {
	for _, rule := range n.rules() {
		if rule.Actions[0].Name[1:] == action.Name[1:] {
			*rule = rule.onlyIf(binary(v.read(), "<", number.constant(v.high())))
			up := Assignment{v.name, binary(v.read(), "+", number.constant(1))}
			rule.Assignments = append(slices.Clip(rule.Assignments), up)
		}
	}
}

package networktest

import (
	"fmt"
	"slices"
)

// Components that are drawn rule by rule seldom work together in the ways that make a reduction wrong. So
// besides such machines there are a few patterns, whose details are drawn.

// A coupling says how much the machines of a network share.
type coupling int

const (
	separate  coupling = iota // nothing
	reading                   // all read a variable that the first one sets
	chained                   // each listens to the one before it
	echoing                   // inputs and outputs, but no variable or signal
	entangled                 // variables, inputs and signals
	couplings
)

// addMachines adds components of two states, which are drawn rule by rule.
func (g Generator) addMachines(n *Network, count int) {
	how := coupling(g.IntN(int(couplings)))
	hasTau := g.oneIn(3)
	for c := range count {
		n.Components = append(n.Components, g.machine(n, c, how, hasTau))
	}
}

// machine returns the c'th one. Without a tau it is often deterministic.
func (g Generator) machine(n *Network, c int, how coupling, hasTau bool) Component {
	own := fmt.Sprint(c)
	shared := own
	if how == entangled {
		shared = ""
	}
	written, isDeclared := n.declared["n"+shared]
	if !isDeclared {
		written = n.declare(g.variable("n" + shared))
	}
	read := written
	if how == reading {
		read = n.declared[n.Variables[0]]
	}
	heard := "sig" + shared
	if how == chained {
		heard = fmt.Sprint("sig", max(c-1, 0))
	}
	v := variable{name: parameter, domain: written.domain}
	set := withArguments("?set"+shared, v.read())
	inputs := []Action{{Name: "?a" + own}, {Name: "?b" + shared}, {Name: "?" + heard}}
	report := withArguments("!val"+shared, g.arguments(read, written)...)
	outputs := []Action{{Name: "!x" + own}, {Name: "!sig" + shared}, report}
	if how == echoing {
		inputs = []Action{{Name: "?a" + own}, {Name: "?b"}, {Name: "?b"}}
		outputs = []Action{{Name: "!x"}, {Name: "!x"}, report}
	}
	all := slices.Concat(inputs, outputs, []Action{set})
	if hasTau {
		all = append(all, Action{Name: "tau"})
	}

	component := Component{Name: "c" + own, Guard: g.presence()}
	for i := range 2 + g.IntN(3) {
		rule := Rule{From: pick(g, "s0", "s1"), To: pick(g, "s0", "s1"), Actions: []Action{pick(g, all...)}}
		if i < 2 {
			rule.From = fmt.Sprint("s", i)
			rule.To = fmt.Sprint("s", 1-i)
		}
		if rule.From == "s0" && !g.oneIn(4) {
			rule.Actions[0] = pick(g, inputs...)
		}
		for g.oneIn(8) && len(rule.Actions) < 3 {
			next := pick(g, outputs...)
			if g.oneIn(5) {
				next = pick(g, inputs...)
			}
			rule.Actions = append(rule.Actions, next)
		}
		g.guard(&rule, read, written)
		switch {
		case rule.Actions[0].Name == set.Name:
			rule.Each, rule.over = true, v.domain
			rule.Assignments = []Assignment{{written.name, v.read()}}
		case g.oneIn(4) || how == reading && c == 0:
			rule.Assignments = []Assignment{{written.name, g.value(written, read)}}
		}
		component.Rules = append(component.Rules, rule)
	}
	return component
}

func (g Generator) guard(rule *Rule, readable ...variable) {
	rule.Features = g.features()
	if g.oneIn(3) {
		rule.Test = new(g.test(readable...))
		rule.Either = g.oneIn(4)
	}
	rule.Else = g.oneIn(4)
}

// line returns a rule that every product has, with actions that have no arguments.
func line(from, to string, actions ...string) Rule {
	rule := Rule{From: from, To: to, Features: "true"}
	for _, name := range actions {
		rule.Actions = append(rule.Actions, Action{Name: name})
	}
	return rule
}

func loop(actions ...string) Rule { return line("s0", "s0", actions...) }

func (r Rule) when(test Expression) Rule {
	r.Test, r.Either = &test, false
	return r
}

func (r Rule) doing(assignments ...Assignment) Rule {
	r.Assignments = assignments
	return r
}

// telling gives the last action arguments.
func (r Rule) telling(arguments ...Expression) Rule {
	r.Actions = slices.Clone(r.Actions)
	last := &r.Actions[len(r.Actions)-1]
	*last = withArguments(last.Name, arguments...)
	return r
}

// add adds a component. Mostly all products have it, so that a pattern is complete in many.
func (g Generator) add(n *Network, name string, rules ...Rule) {
	guard := "true"
	if g.oneIn(2) {
		guard = g.presence()
	}
	n.Components = append(n.Components, Component{name, guard, rules})
}

// addGauge adds a component that shows a variable, and changes nothing.
func (g Generator) addGauge(n *Network, v variable) {
	id := fmt.Sprint(len(n.Components))
	ask, show := "?ask"+id, "!show"+id
	var rules []Rule
	switch g.IntN(4) {
	case 0:
		rules = []Rule{loop(ask, show).telling(g.arguments(v, v)...)}
	case 1:
		otherwise := loop(ask)
		otherwise.Else = true
		rules = []Rule{loop(ask, show).when(g.test(v)), otherwise}
	case 2:
		rules = []Rule{loop(show).when(not(v.is(v.initial))).telling(v.read())}
	default:
		rules = []Rule{loop(show).telling(v.read())}
	}
	g.add(n, "gauge"+id, rules...)
}

// addLamp adds a component with a state of its own that only watches: a variable, or an output of the others.
func (g Generator) addLamp(n *Network) {
	id := fmt.Sprint(len(n.Components))
	on, off := line("s0", "s1", "!on"+id), line("s1", "s0", "!off"+id)
	isPlainOutput := func(a Action) bool { return a.Name[0] == '!' && a.Argument == nil }
	sender := g.ruleWith(n, func(r *Rule) bool { return slices.ContainsFunc(r.Actions, isPlainOutput) })
	if sender != nil && g.oneIn(2) {
		watched := sender.Actions[slices.IndexFunc(sender.Actions, isPlainOutput)]
		on = line("s0", "s1", "?"+watched.Name[1:])
	} else {
		test := g.test(g.anyVariable(n))
		on, off = on.when(test), off.when(not(test))
	}
	n.Components = append(n.Components, Component{"lamp" + id, g.presence(), []Rule{on, off}})
}

// addChoice adds a choice between two alternatives that no trace shows. It sets two variables, and each of
// those has a gauge. Either gauge alone may then show either value, but the two must agree.
func (g Generator) addChoice(n *Network) {
	var alternatives [2][]Assignment
	for _, name := range []string{"left", "right"} {
		v := n.declare(g.variable(name))
		for i, value := range shuffled(g, v.values)[:2] {
			alternatives[i] = append(alternatives[i], v.set(value))
		}
		g.addGauge(n, v)
	}
	to := pick(g, "s0", "s1")
	first := line("s0", to, "!toss").doing(alternatives[0]...)
	second := line("s0", to, "!toss").doing(alternatives[1]...)
	switch g.IntN(5) {
	case 0, 1: // who sent it
		g.add(n, "coin", first)
		g.add(n, "rival", second)
	case 2: // which transition was taken
		first.Actions = []Action{{Name: pick(g, "?toss", "!toss", "tau")}}
		second.Actions = first.Actions
		second.Features = g.features()
		g.add(n, "coin", first, second)
	case 3: // which hidden output there was
		second.Actions = []Action{{Name: "!spin"}}
		n.Hidden = append(n.Hidden, "toss", "spin")
		g.add(n, "coin", first, second)
	default: // whether a silent step came first
		first.Actions = []Action{{Name: "?toss"}}
		second.From, second.Actions = "s2", first.Actions
		if g.oneIn(2) {
			n.Hidden = append(n.Hidden, "spin")
			g.add(n, "coin", first, line("s0", "s2", "!spin"), second)
		} else {
			g.add(n, "coin", first, line("s0", "s2", "tau"), second)
		}
	}
	n.weakPoints = append(n.weakPoints, swapValues, swapValues, swapValues)
}

// addListeners adds two components that assign in the same step, each after its sender and in their order.
func (g Generator) addListeners(n *Network) {
	first := n.declare(g.variable("first"))
	second := n.declare(variable{"second", first.domain, pick(g, first.values...)})
	assignment := func() Assignment {
		if g.oneIn(2) {
			return second.set(pick(g, second.values...))
		}
		target := pick(g, first, second, second)
		return Assignment{target.name, g.value(target, first, second)}
	}
	for i := range g.IntN(3) {
		send := pick(g, loop("!go"), loop(fmt.Sprint("?push", i), "!go"), line("s0", "s1", "!go"))
		if g.oneIn(2) {
			send = send.doing(first.set(g.otherThan(first.initial, first.domain)))
		}
		g.add(n, fmt.Sprint("sender", i), send)
	}
	for i := range 2 {
		listen := loop("?go").doing(assignment())
		switch g.IntN(5) {
		case 0:
			g.guard(&listen, first, second)
		case 1, 2: // the guard reads the value before the step, and the assignment the one that others have left
			listen = listen.when(first.is(first.initial)).doing(Assignment{second.name, first.read()})
		}
		g.add(n, fmt.Sprint("listener", i), listen)
	}
	g.addGauge(n, second)
	n.weakPoints = append(n.weakPoints, reorderComponents, reorderComponents, assumeGuard, assumeGuard, changeFeatures)
}

// addRelay adds two senders of one signal, and a component that passes it on. Their variable is a constant.
func (g Generator) addRelay(n *Network) {
	for i := range 2 {
		send := pick(g, loop(fmt.Sprint("?push", i), "!ping"), line("s0", "s1", "!ping"))
		send.Features = g.features()
		g.add(n, fmt.Sprint("sender", i), send)
	}
	g.add(n, "relay", line("s0", "s1", "?ping"), line("s1", pick(g, "s0", "s1"), "!pong"))
	if !g.oneIn(3) {
		n.Hidden = append(n.Hidden, "ping")
	}
	n.declare(g.variable("setting"))
}

// addCounter adds a number that only its guards keep in range. It is announced by a signal with an argument.
func (g Generator) addCounter(n *Network) {
	d := g.numbers()
	count := n.declare(variable{"count", d, pick(g, d.values...)})
	step := func(input, comparison string, bound int, operator string) Rule {
		rule := loop(input).when(binary(count.read(), comparison, number.constant(bound)))
		rule.Features = g.features()
		return rule.doing(Assignment{count.name, binary(count.read(), operator, number.constant(1))})
	}
	full := loop("?up", "!full").telling(count.read())
	full.Else = true
	g.add(n, "counter", step("?up", "<", d.high(), "+"), full, step("?down", ">", d.low(), "-"))
	if g.oneIn(2) {
		g.addGauge(n, count)
	} else {
		v := variable{name: parameter, domain: d}
		hear := line("s0", "s1", "?full").telling(v.read()).when(g.test(v, count))
		hear.Each, hear.over = true, d
		g.add(n, "bell", hear, line("s1", "s0", "!ring"))
	}
	n.weakPoints = append(n.weakPoints, changeInitial, changeTest)
}

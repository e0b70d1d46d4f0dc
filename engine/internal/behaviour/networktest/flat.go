package networktest

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Use is one action of a written transition.
type Use struct {
	// Component and Rule are indices. Parameter is the value of v, or 0.
	Component, Rule, Parameter int
	// Position counts the actions of a row from 0.
	Position int
}

// A Step is one way to make a transition of the flat form.
type Step struct {
	From, To int
	Action   string // "?a", "!x(1)" or "tau"
	Guard    string // a formula over the features
	Uses     []Use

	products Products
}

// A Flat form starts in state 0. It has the states that can be reached if features are not looked at.
// A step that leaves a range or takes a remainder by zero is not among its Steps: see [Flat.Faulty].
type Flat struct {
	States []State
	Steps  []Step

	network *Network
	// isPruned says that the steps which no product has are left out, with what lies behind them.
	isPruned bool
	// shown has what each action of the network becomes, without its arguments.
	shown map[string]visibility
	// faults has, by state, the products that leave a range or take a remainder by zero there.
	faults map[int]Products
}

// A State has the place of each component, and the values of the variables.
type State struct {
	Places []Place
	Values Values
}

// A Place is a written state, or else what is left of the row of a rule.
type Place struct {
	State string
	Row   Use
	Rest  []string
}

// A move is something that one component can do.
type move struct {
	Use
	action   string
	products Products
	to       Place
}

type visibility int

const (
	visible  visibility = iota
	silent              // tau, or a hidden output
	received            // the input of a signal
)

// Flatten returns the flat form, or nil if it has more than most states.
func (n *Network) Flatten(most int) *Flat { return n.flatten(most, false) }

// pruned is like Flatten, without the steps that no product has. Only lint could tell the difference.
func (n *Network) pruned(most int) *Flat { return n.flatten(most, true) }

func (n *Network) flatten(most int, isPruned bool) *Flat {
	initial := State{Places: slices.Repeat([]Place{{State: "s0"}}, len(n.Components)), Values: Values{}}
	for _, name := range n.Variables {
		initial.Values[name] = n.declared[name].initial
	}
	f := &Flat{States: []State{initial}, network: n, isPruned: isPruned}
	f.shown = n.visibilities()
	f.faults = map[int]Products{}
	numbers := map[string]int{n.key(initial): 0}
	for from := 0; from < len(f.States); from++ {
		if len(f.States) > most {
			return nil
		}
		f.steps(from, func(action string, products Products, moves []move) {
			after, ok := n.after(f.States[from], moves)
			if !ok {
				f.faults[from] |= products
				return
			}
			key := n.key(after)
			if _, known := numbers[key]; !known {
				numbers[key] = len(f.States)
				f.States = append(f.States, after)
			}
			step := Step{From: from, To: numbers[key], Action: action, Guard: products.String(), products: products}
			for _, m := range moves {
				step.Uses = append(step.Uses, m.Use)
			}
			f.Steps = append(f.Steps, step)
		})
	}
	return f
}

// Faulty returns the products, valid or not, that reach a value out of its range or a remainder by zero.
func (f *Flat) Faulty() Products {
	reaching := make([]Products, len(f.States))
	reaching[0] = everyone
	for changed := true; changed; {
		changed = false
		for _, step := range f.Steps {
			if more := reaching[step.From] & step.products &^ reaching[step.To]; more != none {
				reaching[step.To] |= more
				changed = true
			}
		}
	}
	faulty := none
	for state, products := range f.faults {
		faulty |= reaching[state] & products
	}
	return faulty
}

func (n *Network) key(state State) string {
	var words []string
	for _, at := range state.Places {
		words = append(words, at.State, strconv.Itoa(at.Row.Rule), strconv.Itoa(at.Row.Parameter))
		words = append(words, at.Rest...)
		words = append(words, ";")
	}
	for _, name := range n.Variables {
		words = append(words, strconv.Itoa(state.Values[name]))
	}
	return strings.Join(words, " ")
}

// after returns the state after some moves, or false if one of their assignments is faulty.
func (n *Network) after(before State, moves []move) (State, bool) {
	after := State{Places: slices.Clone(before.Places), Values: maps.Clone(before.Values)}
	for _, m := range moves {
		after.Places[m.Component] = m.to
		if m.Position > 0 {
			continue
		}
		after.Values[parameter] = m.Parameter
		for _, a := range n.Components[m.Component].Rules[m.Rule].Assignments {
			value, ok := a.Value.evaluate(after.Values)
			if !ok || !n.declared[a.Variable].has(value) {
				return State{}, false
			}
			after.Values[a.Variable] = value
		}
	}
	delete(after.Values, parameter)
	return after, true
}

// instance returns the action with the values of its arguments, or false if one takes a remainder by zero.
func (a Action) instance(values Values) (action string, ok bool) {
	ok = true
	action = a.with(func(argument Expression) string {
		value, isDefined := argument.evaluate(values)
		ok = ok && isDefined
		return argument.kind.spell(value)
	})
	return action, ok
}

// moves returns what a component can do in a state, and the products that take a remainder by zero in finding out.
func (n *Network) moves(c int, state State) (moves []move, faulty Products) {
	component := n.Components[c]
	present := satisfying(component.Guard)
	add := func(use Use, products Products, actions []string) {
		m := move{Use: use, action: actions[0], products: products, to: Place{State: component.Rules[use.Rule].To}}
		if len(actions) > 1 {
			use.Position++
			m.to = Place{Row: use, Rest: actions[1:]}
		}
		moves = append(moves, m)
	}
	at := state.Places[c]
	if at.Rest != nil {
		add(at.Row, present, at.Rest)
		return moves, none
	}
	values := maps.Clone(state.Values)
	for r, rule := range component.Rules {
		if rule.From != at.State {
			continue
		}
		above := moves
		for _, v := range rule.parameters() {
			values[parameter] = v
			actions, areDefined := rule.instances(values)
			enabled, undefined, isOpen := rule.guard(values, present&^rule.preceded(actions[0], above))
			faulty |= undefined
			if !areDefined {
				faulty |= enabled
			} else if isOpen {
				add(Use{Component: c, Rule: r, Parameter: v}, enabled, actions)
			}
		}
	}
	return moves, faulty
}

func (r Rule) instances(values Values) (actions []string, ok bool) {
	ok = true
	for _, a := range r.Actions {
		action, isDefined := a.instance(values)
		actions = append(actions, action)
		ok = ok && isDefined
	}
	return actions, ok
}

// preceded returns the products for which the rule has an else that is false.
func (r Rule) preceded(action string, above []move) Products {
	products := none
	for _, m := range above {
		if r.Else && m.action == action {
			products |= m.products
		}
	}
	return products
}

// guard returns those of some products that satisfy the features and the test, and those that take a
// remainder by zero. The test is skipped where the features decide. It also reports whether the variables
// leave it to the features.
func (r Rule) guard(values Values, among Products) (enabled, faulty Products, isOpen bool) {
	selected := among & satisfying(r.Features)
	if r.Test == nil {
		return selected, none, true
	}
	testing := selected
	if r.Either {
		enabled = selected
		testing = among &^ selected
	}
	switch value, ok := r.Test.evaluate(values); {
	case !ok:
		faulty = testing
	case value != 0:
		return enabled | testing, none, true
	}
	return enabled, faulty, r.Either
}

func withoutArguments(action string) string {
	name, _, _ := strings.Cut(action, "(")
	return name
}

func (n *Network) visibilities() map[string]visibility {
	shown := map[string]visibility{}
	for _, rule := range n.rules() {
		for _, a := range rule.Actions {
			switch name := a.Name[1:]; {
			case a.Name == "tau" || a.Name[0] == '!' && slices.Contains(n.Hidden, name):
				shown[a.Name] = silent
			case a.Name[0] == '?' && n.IsSignal(name):
				shown[a.Name] = received
			}
		}
	}
	return shown
}

// rules returns those of all components.
func (n *Network) rules() []*Rule {
	var rules []*Rule
	for _, c := range n.Components {
		for r := range c.Rules {
			rules = append(rules, &c.Rules[r])
		}
	}
	return rules
}

// steps visits each way in which the components can move together from a state.
func (f *Flat) steps(from int, visit func(action string, products Products, moves []move)) {
	var all []move
	for c := range f.network.Components {
		moves, faulty := f.network.moves(c, f.States[from])
		all = append(all, moves...)
		if faulty != none {
			f.faults[from] |= faulty
		}
	}
	// react lets each component from c on, but for the sender, take the input or stay behind.
	var react func(action, input string, c, sender int, products Products, moves []move)
	react = func(action, input string, c, sender int, products Products, moves []move) {
		if products == none && f.isPruned {
			return
		}
		if c == len(f.network.Components) {
			if len(moves) > 0 {
				visit(action, products, moves)
			}
			return
		}
		staying := products
		for _, m := range all {
			if m.Component == c && c != sender && m.action == input {
				react(action, input, c+1, sender, products&m.products, append(slices.Clip(moves), m))
				staying &^= m.products
			}
		}
		react(action, input, c+1, sender, staying, moves)
	}
	offered := map[string]bool{}
	for _, m := range all {
		switch shown := f.shown[withoutArguments(m.action)]; {
		case m.products == none && f.isPruned:
		case m.action == "tau":
			visit("tau", m.products, []move{m})
		case shown == silent:
			react("tau", "?"+m.action[1:], 0, m.Component, m.products, []move{m})
		case m.action[0] == '!':
			react(m.action, "?"+m.action[1:], 0, m.Component, m.products, []move{m})
		case shown == visible && !offered[m.action]:
			offered[m.action] = true
			react(m.action, m.action, 0, -1, everyone, nil)
		}
	}
}

func quoted(action string) string {
	if action == "tau" {
		return action
	}
	return fmt.Sprintf("%c%q", action[0], action[1:])
}

// Text returns the flat form state by state. State i is called si, and every action is declared.
func (f *Flat) Text() string {
	lines := append(f.network.header(), "initial s0")
	keywords := map[byte]string{'?': "inputs", '!': "outputs"}
	for _, action := range f.actions() {
		lines = append(lines, fmt.Sprintf("%s %q", keywords[action[0]], action[1:]))
	}
	for _, step := range f.Steps {
		lines = append(lines, fmt.Sprintf("s%d -> s%d : %s [%s]", step.From, step.To, quoted(step.Action), step.Guard))
	}
	return strings.Join(lines, "\n") + "\n"
}

// actions returns the inputs and outputs that the flat form may show, whatever the variables hold.
func (f *Flat) actions() []string {
	var actions []string
	for _, rule := range f.network.rules() {
		for _, a := range rule.Actions {
			if f.shown[a.Name] != visible {
				continue
			}
			var reads []string
			for _, argument := range a.arguments() {
				reads = append(reads, argument.reads...)
			}
			f.network.forValues(rule, reads, Values{}, func(values Values) {
				if action, ok := a.instance(values); ok {
					actions = append(actions, action)
				}
			})
		}
	}
	slices.Sort(actions)
	return slices.Compact(actions)
}

// forValues visits every way to add values for the named variables, which may include the rule's parameter.
func (n *Network) forValues(rule *Rule, names []string, values Values, visit func(Values)) {
	if len(names) == 0 {
		visit(values)
		return
	}
	choices := n.declared[names[0]].values
	if names[0] == parameter {
		choices = rule.parameters()
	}
	for _, value := range choices {
		values[names[0]] = value
		n.forValues(rule, names[1:], values, visit)
	}
}

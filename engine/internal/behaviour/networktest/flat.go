package networktest

import (
	"fmt"
	"maps"
	"slices"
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
}

// A Flat form starts in state 0. It has the states that can be reached if guards are not looked at.
type Flat struct {
	network *Network
	States  []State
	Steps   []Step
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
	action string
	guard  string
	to     Place
}

// Flatten returns the flat form, or nil if it has more than most states.
func (n *Network) Flatten(most int) *Flat {
	initial := State{Places: slices.Repeat([]Place{{State: "s0"}}, len(n.Components)), Values: Values{}}
	for _, name := range n.Variables {
		initial.Values[name] = 0
	}
	f := &Flat{network: n, States: []State{initial}}
	numbers := map[string]int{fmt.Sprint(initial): 0}
	for from := 0; from < len(f.States); from++ {
		if len(f.States) > most {
			return nil
		}
		n.steps(f.States[from], func(action string, guards []string, moves []move) {
			step := Step{From: from, Action: action, Guard: strings.Join(guards, " & ")}
			for _, m := range moves {
				step.Uses = append(step.Uses, m.Use)
			}
			after := n.after(f.States[from], moves)
			to, known := numbers[fmt.Sprint(after)]
			if !known {
				to = len(f.States)
				numbers[fmt.Sprint(after)] = to
				f.States = append(f.States, after)
			}
			step.To = to
			f.Steps = append(f.Steps, step)
		})
	}
	return f
}

func (n *Network) after(before State, moves []move) State {
	after := State{Places: slices.Clone(before.Places), Values: maps.Clone(before.Values)}
	for _, m := range moves {
		after.Places[m.Component] = m.to
		if m.Position > 0 {
			continue
		}
		for _, a := range n.Components[m.Component].Rules[m.Rule].Assignments {
			after.Values[a.Variable] = a.Value.Value(with(after.Values, m.Parameter))
		}
	}
	return after
}

func with(values Values, parameter int) Values {
	scope := maps.Clone(values)
	scope["v"] = parameter
	return scope
}

func (a Action) instance(values Values) string {
	if a.Argument == nil {
		return a.Name
	}
	return fmt.Sprintf("%s(%d)", a.Name, a.Argument.Value(values))
}

// moves returns what a component can do in a state.
func (n *Network) moves(c int, state State) []move {
	component := n.Components[c]
	onward := func(use Use, guard string, actions []string) move {
		m := move{Use: use, action: actions[0], guard: guard, to: Place{State: component.Rules[use.Rule].To}}
		if len(actions) > 1 {
			use.Position++
			m.to = Place{Row: use, Rest: actions[1:]}
		}
		return m
	}
	at := state.Places[c]
	if at.Rest != nil {
		return []move{onward(at.Row, "("+component.Guard+")", at.Rest)}
	}
	var moves []move
	for r, rule := range component.Rules {
		above := moves
		for parameter := range 2 {
			if rule.From != at.State || parameter > 0 && !rule.Each {
				continue
			}
			values := with(state.Values, parameter)
			var actions []string
			for _, a := range rule.Actions {
				actions = append(actions, a.instance(values))
			}
			if guard, enabled := rule.guard(values, actions[0], above); enabled {
				use := Use{Component: c, Rule: r, Parameter: parameter}
				moves = append(moves, onward(use, fmt.Sprintf("((%s) & %s)", component.Guard, guard), actions))
			}
		}
	}
	return moves
}

func (r Rule) guard(values Values, action string, above []move) (formula string, enabled bool) {
	formula = "(" + r.Features + ")"
	passes := r.Test != nil && r.Test.Value(values) != 0
	switch {
	case r.Either && passes:
		formula = "true"
	case r.Test != nil && !r.Either && !passes:
		return "", false
	}
	for _, m := range above {
		if r.Else && m.action == action {
			formula += " & !" + m.guard
		}
	}
	return formula, true
}

func stem(action string) string {
	name, _, _ := strings.Cut(action[1:], "(")
	return name
}

// IsSignal reports whether one component has the name as an output, and another as an input.
func (n *Network) IsSignal(name string) bool {
	has := func(c Component, action string) bool {
		return slices.ContainsFunc(c.Rules, func(r Rule) bool {
			return slices.ContainsFunc(r.Actions, func(a Action) bool { return a.Name == action })
		})
	}
	for _, sender := range n.Components {
		for _, listener := range n.Components {
			if sender.Name != listener.Name && has(sender, "!"+name) && has(listener, "?"+name) {
				return true
			}
		}
	}
	return false
}

// shown returns an action as the flat form shows it, or "" for the input of a signal.
func (n *Network) shown(action string) string {
	switch {
	case action[0] == '!' && slices.Contains(n.Hidden, stem(action)):
		return "tau"
	case action[0] == '?' && n.IsSignal(stem(action)):
		return ""
	}
	return action
}

func (n *Network) steps(state State, visit func(action string, guards []string, moves []move)) {
	var all []move
	for c := range n.Components {
		all = append(all, n.moves(c, state)...)
	}
	// react lets each component from c on, but for the sender, take the input or stay behind.
	var react func(action, input string, c, sender int, guards []string, moves []move)
	react = func(action, input string, c, sender int, guards []string, moves []move) {
		if c == len(n.Components) {
			if len(moves) > 0 {
				visit(action, guards, moves)
			}
			return
		}
		staying := slices.Clip(guards)
		for _, m := range all {
			if m.Component == c && c != sender && m.action == input {
				react(action, input, c+1, sender, append(slices.Clip(guards), m.guard), append(slices.Clip(moves), m))
				staying = append(staying, "!"+m.guard)
			}
		}
		react(action, input, c+1, sender, staying, moves)
	}
	offered := map[string]bool{}
	for _, m := range all {
		switch action := n.shown(m.action); {
		case m.action == "tau":
			visit(action, []string{m.guard}, []move{m})
		case m.action[0] == '!':
			react(action, "?"+m.action[1:], 0, m.Component, []string{m.guard}, []move{m})
		case action != "" && !offered[action]:
			offered[action] = true
			react(action, action, 0, -1, nil, nil)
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
	for _, action := range f.network.actions() {
		lines = append(lines, fmt.Sprintf("%s %q", keywords[action[0]], action[1:]))
	}
	for _, step := range f.Steps {
		lines = append(lines, fmt.Sprintf("s%d -> s%d : %s [%s]", step.From, step.To, quoted(step.Action), step.Guard))
	}
	return strings.Join(lines, "\n") + "\n"
}

// actions returns the inputs and outputs that the flat form may show. An argument is 0 or 1.
func (n *Network) actions() []string {
	var actions []string
	for _, c := range n.Components {
		for _, rule := range c.Rules {
			for _, a := range rule.Actions {
				switch shown := n.shown(a.Name); {
				case shown == "" || shown == "tau":
				case a.Argument == nil:
					actions = append(actions, shown)
				default:
					actions = append(actions, shown+"(0)", shown+"(1)")
				}
			}
		}
	}
	slices.Sort(actions)
	return slices.Compact(actions)
}

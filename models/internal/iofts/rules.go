package iofts

import (
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// addRules adds a rule for each value of the parameters of a line.
func (a *assembler) addRules(t *transition) {
	line := t.String()
	spelt := map[string]string{}
	a.expand(t, func() {
		for name, value := range a.parameters {
			spelt[name] = literal(a.network, value.Kind, value.Value)
		}
		a.addRule(t, line, spelt)
	})
}

// expand gives the parameters of a line each of their values, and calls visit. The last parameter changes first.
func (a *assembler) expand(t *transition, visit func()) {
	types := make([]network.Type, len(t.parameters))
	a.parameters = map[string]*network.Expression{}
	for i, p := range t.parameters {
		a.checkParameter(p)
		types[i] = a.typeOf(p.domain)
		a.parameters[p.name] = constant(p.domain.kind, types[i].Value(0))
	}
	var from func(depth int)
	from = func(depth int) {
		if depth == len(types) {
			visit()
			return
		}
		for number := range types[depth].Size() {
			a.parameters[t.parameters[depth].name] = constant(types[depth].Kind, types[depth].Value(number))
			from(depth + 1)
		}
	}
	from(0)
}

// literal spells a value as an expression does.
func literal(n *network.Network, kind network.Kind, v network.Value) string {
	if kind == network.Name {
		return models.Quote(n.Names[v])
	}
	return n.Spell(kind, v)
}

// checkParameter fails if a parameter would take the place of something else with its name.
func (a *assembler) checkParameter(p parameter) {
	_, isVariable := a.variables[p.name]
	_, isMember := a.members[p.name]
	var other string
	switch {
	case a.parameters[p.name] != nil:
		other = "another parameter"
	case isVariable:
		other = "a variable"
	case isMember:
		other = "a member of a set"
	case p.domain.kind == network.Bool && a.features.has(p.name): // no other kind can be mistaken for one
		other = "a feature"
	default:
		return
	}
	syntax.Fail(p.at, "the parameter %s has the name of %s", show(p.name), other)
}

// terms returns the arguments, the guard and the assigned values.
func (t *transition) terms() []*term {
	var terms []*term
	for _, c := range t.calls {
		terms = append(terms, c.arguments...)
	}
	if t.guard != nil {
		terms = append(terms, t.guard)
	}
	for _, written := range t.assignments {
		terms = append(terms, written.value)
	}
	return terms
}

func (t *term) walk(visit func(*term)) {
	visit(t)
	for _, operand := range t.operands {
		operand.walk(visit)
	}
}

// addRule adds the rule for the current values of the parameters, whose texts are in spelt.
func (a *assembler) addRule(t *transition, line string, spelt map[string]string) {
	id := t.component.id
	rule := network.Rule{
		Component: id,
		From:      a.state(id, t.from),
		To:        a.state(id, t.to),
		Actions:   a.actions(t.calls),
		Guard:     constant(network.Bool, network.True),
		Position:  t.at,
		Line:      line,
	}
	if t.guard != nil {
		a.place = inGuard
		rule.Guard = a.resolve(t.guard, network.Bool)
	}
	for _, written := range t.assignments {
		rule.Assignments = append(rule.Assignments, a.assignment(written))
	}
	c := &a.network.Components[id]
	c.Rules = append(c.Rules, network.RuleID(len(a.network.Rules)))
	a.network.Rules = append(a.network.Rules, rule)

	p := printer{values: spelt}
	p.transition(t)
	a.model.Transitions = append(a.model.Transitions, models.Transition{
		From:     rule.From,
		To:       rule.To,
		Action:   a.label(t.calls[0], rule.Actions[0], spelt),
		Guard:    both(c.Guard, presence(rule.Guard)),
		Position: t.at,
		Written:  &models.Written{Component: c.Name, Text: p.String()},
	})
}

func (a *assembler) actions(calls []call) []network.Action {
	actions := make([]network.Action, len(calls))
	for i, c := range calls {
		actions[i] = a.action(c)
	}
	return actions
}

func (a *assembler) action(c call) network.Action {
	a.place = inArgument
	action := network.Action{Action: c.action}
	for _, argument := range c.arguments {
		action.Arguments = append(action.Arguments, a.resolve(argument, a.kindOf(argument)))
	}
	return action
}

// label returns an action with its arguments in its name: the values of constants, and else their text.
func (a *assembler) label(c call, action network.Action, spelt map[string]string) models.Action {
	if len(c.arguments) == 0 {
		return c.action
	}
	texts := make([]string, len(c.arguments))
	for i, argument := range action.Arguments {
		if argument.Op == network.OpConstant {
			texts[i] = a.network.Spell(argument.Kind, argument.Value)
			continue
		}
		p := printer{values: spelt}
		p.term(c.arguments[i])
		texts[i] = p.String()
	}
	return models.Action{Kind: c.action.Kind, Name: c.action.Name + "(" + strings.Join(texts, ",") + ")"}
}

// A badConstant is the assignment of a constant that is out of range.
type badConstant struct {
	network.Assignment
	rule network.RuleID
	at   models.Position
}

// assignment resolves an assignment of the rule that is added next.
func (a *assembler) assignment(written assignment) network.Assignment {
	name := written.variable.name
	id, found := a.variables[name]
	switch {
	case a.parameters[name] != nil:
		syntax.Fail(written.variable.at, "%s is a parameter, and only a variable can be assigned", show(name))
	case !found && a.features.has(name):
		syntax.Fail(written.variable.at, "%s is a feature, and only a variable can be assigned", show(name))
	case !found:
		unknown("variable", written.variable, a.variableNames())
	}
	a.place = inAssignment
	v := a.network.Variables[id]
	value := a.resolve(written.value, v.Type.Kind)
	resolved := network.Assignment{Variable: id, Value: value}
	if value.Op == network.OpConstant {
		if _, fits := v.Type.Number(value.Value); !fits {
			rule := network.RuleID(len(a.network.Rules))
			a.badConstants = append(a.badConstants, badConstant{Assignment: resolved, rule: rule, at: written.value.at})
		}
	}
	return resolved
}

// checkBadConstants refuses a constant out of range in a first step that every product has. Whether any
// other is reached is for the engine to find, so one that no guard protects gets a warning.
func (a *assembler) checkBadConstants() {
	wiring := a.network.Wiring()
	reportedLine := 0
	for _, s := range a.badConstants {
		rule := a.network.Rules[s.rule]
		c := a.network.Components[rule.Component]
		isTrue := rule.Guard.Op == network.OpConstant && rule.Guard.Value == network.True
		if !isTrue || c.Guard.Op != models.OpTrue || rule.Position.Line == reportedLine {
			continue
		}
		reportedLine = rule.Position.Line
		mistake := a.outOfRange(a.network.Variables[s.Variable], s.Value.Value, s.at)
		if rule.From == c.Initial && wiring.Role(rule.Actions[0].Action) != network.Signal {
			a.errs = append(a.errs, mistake)
		} else {
			a.source.file.Warnings = append(a.source.file.Warnings, mistake)
		}
	}
}

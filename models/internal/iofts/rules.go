package iofts

import (
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// addRules adds the rules in the order of the file, as if each component of a "for" were written out.
func (a *assembler) addRules() {
	for _, t := range a.source.transitions {
		switch c := t.component; {
		case c == a.source.unnamed:
			a.addRulesOf(c, []*transition{t})
		case t == c.transitions[0]:
			a.addRulesOf(c, c.transitions)
		}
	}
}

// addRulesOf adds those of some lines of a component. A line is left at its first mistake.
func (a *assembler) addRulesOf(c *component, transitions []*transition) {
	lines := make([]string, len(transitions))
	for i, t := range transitions {
		lines[i] = t.String()
	}
	isWrong := make([]bool, len(transitions))
	a.inEach(c, func(id network.ComponentID) {
		for i, t := range transitions {
			if mistakes := len(a.errs); !isWrong[i] {
				a.try(func() { a.expand(t.parameters, func() { a.addRule(id, t, lines[i]) }) })
				isWrong[i] = len(a.errs) > mistakes
			}
		}
	})
}

// inEach calls visit with each component that a written one stands for, whose parameters then have their values.
func (a *assembler) inEach(c *component, visit func(network.ComponentID)) {
	defer func() { a.bindings = nil }()
	for _, instance := range a.instances[c] {
		a.bindings = instance.bindings
		visit(instance.id)
	}
}

// terms returns the arguments, the guard, and both sides of the assignments.
func (t *transition) terms() []*term {
	var terms []*term
	for _, c := range t.calls {
		terms = append(terms, c.arguments...)
	}
	terms = withGuard(terms, t.guard)
	for _, written := range t.assignments {
		if written.target.form == indexed {
			terms = append(terms, written.target)
		}
		terms = append(terms, written.value)
	}
	return terms
}

// addRule adds the rule for the present values of the parameters.
func (a *assembler) addRule(id network.ComponentID, t *transition, line string) {
	rule := network.Rule{
		Component:  id,
		From:       a.state(id, t.from),
		To:         a.state(id, t.to),
		Actions:    a.actions(t.calls),
		Guard:      constant(network.Bool, network.True),
		Position:   t.at,
		Line:       line,
		Parameters: a.instance(),
	}
	if t.guard != nil {
		a.place = inGuard
		rule.Guard = a.resolve(t.guard, network.Bool)
	}
	for _, written := range t.assignments {
		rule.Assignments = append(rule.Assignments, a.assignments(written)...)
	}
	c := &a.network.Components[id]
	c.Rules = append(c.Rules, network.RuleID(len(a.network.Rules)))
	a.network.Rules = append(a.network.Rules, rule)

	p := a.printer()
	p.transition(t)
	a.model.Transitions = append(a.model.Transitions, models.Transition{
		From:     rule.From,
		To:       rule.To,
		Action:   a.label(t.calls[0], rule.Actions[0], p.values),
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

// A badConstant is a constant value or index in an assignment that is out of range.
type badConstant struct {
	rule    network.RuleID
	mistake *models.Error
}

// assignments resolves one of the rule that is added next. It stands for several unless its index is constant.
func (a *assembler) assignments(written assignment) []network.Assignment {
	target := written.target
	const onlyVariables = "%s is %s, and only a variable can be assigned"
	switch name := target.text; {
	case a.variables[name] != nil:
	case a.parameter(name) != nil:
		syntax.Fail(target.at, onlyVariables, show(name), "a parameter")
	case a.constants[name] != nil:
		syntax.Fail(target.at, onlyVariables, show(name), "a constant")
	case a.features.has(name):
		syntax.Fail(target.at, onlyVariables, show(name), "a feature")
	default:
		unknown("variable", mention{name, target.at}, a.variableNames())
	}
	a.place = inAssignment
	v := a.selection(target)
	value := a.resolve(written.value, v.typ.Kind)
	mistake := v.mistake
	if value.Op == network.OpConstant && mistake == nil {
		if _, fits := v.typ.Number(value.Value); !fits {
			mistake = a.outOfRange(target.text, value.Value, written.value.at)
		}
	}
	if mistake != nil {
		a.badConstants = append(a.badConstants, badConstant{network.RuleID(len(a.network.Rules)), mistake})
	}
	return v.assign(value)
}

// checkBadConstants refuses a constant out of range in a first step that every product has. Whether any
// other is reached is for the engine to find, so one that no guard protects gets a warning.
func (a *assembler) checkBadConstants() {
	wiring := a.network.Wiring()
	isReported := map[int]bool{}
	for _, s := range a.badConstants {
		rule := a.network.Rules[s.rule]
		c := a.network.Components[rule.Component]
		isTrue := rule.Guard.Op == network.OpConstant && rule.Guard.Value == network.True
		if !isTrue || c.Guard.Op != models.OpTrue || isReported[rule.Position.Line] {
			continue
		}
		isReported[rule.Position.Line] = true
		if rule.From == c.Initial && wiring.Role(rule.Actions[0].Action) != network.Signal {
			a.errs = append(a.errs, s.mistake)
		} else {
			a.source.file.Warnings = append(a.source.file.Warnings, s.mistake)
		}
	}
}

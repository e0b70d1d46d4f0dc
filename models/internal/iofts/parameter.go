package iofts

import (
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
)

// A parameter is the name that a "for", an "any" or an "all" gives values to.
type parameter struct {
	mention
	domain domain
}

// quantifiers has the operator that joins the values of each.
var quantifiers = map[string]operator{
	"any": {op: network.OpOr, sign: "any"},
	"all": {op: network.OpAnd, sign: "all"},
}

// parameter reads what follows the keyword, up to the colon.
func (p *networkParser) parameter() parameter {
	name := p.newName("the name of a parameter")
	p.Expect("in")
	values := p.domain()
	p.Expect(":")
	return parameter{name, values}
}

// seesQuantifier reports whether an "any" or an "all" comes next that is no name. No name has another after it,
// unless that is the operator "div".
func (p *networkParser) seesQuantifier() bool {
	if _, found := quantifiers[p.Token.Text]; !found || p.Token.Kind != syntax.Word {
		return false
	}
	next := p.scanner.Peek(1)
	if next.Kind == syntax.Word && next.Text == divWord {
		third := p.scanner.Peek(2)
		return third.Kind == syntax.Word && third.Text == "in"
	}
	return next.Kind == syntax.Word || next.Kind == syntax.Quoted
}

// quantifier reads an "any" or an "all", without its brackets.
func (p *networkParser) quantifier() *term {
	p.isNetwork = true
	t := &term{form: quantified, operator: quantifiers[p.Token.Text], at: p.Position()}
	p.quantifierDepth++
	defer func() { p.quantifierDepth-- }()
	if p.quantifierDepth > limit.ForDepth {
		syntax.Fail(t.at, `more than the limit of %d "any"s and "all"s are inside one another`, limit.ForDepth)
	}
	p.Next()
	t.parameter = new(p.parameter())
	t.operands = []*term{p.expression()}
	return t
}

func (p *printer) parameter(keyword string, parameter parameter) {
	p.WriteString(keyword + " " + models.Quote(parameter.name) + " in ")
	p.domain(parameter.domain)
	p.WriteString(": ")
}

func (p *printer) fors(parameters []parameter) {
	for _, parameter := range parameters {
		p.parameter("for", parameter)
	}
}

// A binding is a parameter with its present value.
type binding struct {
	name  string
	value *network.Expression
}

// parameter returns the present value of a parameter, or nil if there is none of that name.
func (s *scope) parameter(name string) *network.Expression {
	for _, b := range s.bindings {
		if b.name == name {
			return b.value
		}
	}
	return nil
}

// fixed is like parameter for a parameter or a constant.
func (s *scope) fixed(name string) *network.Expression {
	if value := s.parameter(name); value != nil {
		return value
	}
	return s.constants[name]
}

// expand gives some parameters each of their values, and calls visit. The last parameter changes first.
func (s *scope) expand(parameters []parameter, visit func()) {
	if len(parameters) == 0 {
		visit()
		return
	}
	s.each(parameters[0], func() { s.expand(parameters[1:], visit) })
}

// each is like expand for one parameter.
func (s *scope) each(p parameter, visit func()) {
	s.checkParameter(p)
	values := s.rangeOf(p.domain)
	outer := s.bindings
	defer func() { s.bindings = outer }()
	for number := range values.Size() {
		s.bindings = append(outer, binding{p.name, constant(values.Kind, values.Value(number))})
		visit()
	}
}

// checkParameter fails if a parameter would take the place of something else with its name.
func (s *scope) checkParameter(p parameter) {
	other := s.meaningOf(p.name)
	if other == "" && p.domain.kind == network.Bool && s.features.has(p.name) { // no other kind can be mistaken for one
		other = "a feature"
	}
	if other != "" {
		syntax.Fail(p.at, "the parameter %s has the name of %s", show(p.name), other)
	}
}

// meaningOf says what has a name already, features aside, or returns "".
func (s *scope) meaningOf(name string) string {
	_, isMember := s.members[name]
	switch {
	case s.parameter(name) != nil:
		return "another parameter"
	case s.constants[name] != nil:
		return "a constant"
	case s.variables[name] != nil:
		return "a variable"
	case isMember:
		return "a member of a set"
	}
	return ""
}

// instance returns the end of a message about the present values of the parameters: ", for f = 3 and up = true".
func (s *scope) instance() string {
	if len(s.bindings) == 0 {
		return ""
	}
	values := make([]string, len(s.bindings))
	for i, b := range s.bindings {
		values[i] = show(b.name) + " = " + shorten(literal(s.network, b.value.Kind, b.value.Value))
	}
	return ", for " + strings.Join(values, " and ")
}

// printer returns one that puts its value in place of each parameter.
func (s *scope) printer() *printer {
	p := &printer{values: make(map[string]string, len(s.bindings))}
	for _, b := range s.bindings {
		p.values[b.name] = literal(s.network, b.value.Kind, b.value.Value)
	}
	return p
}

// literal spells a value as an expression does.
func literal(n *network.Network, kind network.Kind, v network.Value) string {
	if kind == network.Name {
		return models.Quote(n.Names[v])
	}
	return n.Spell(kind, v)
}

// quantified returns the disjunction or the conjunction that an "any" or an "all" stands for.
func (s *scope) quantified(t *term) *network.Expression {
	defer func(was bool) { s.isQuantified = was }(s.isQuantified)
	s.isQuantified = true
	operands := s.junction(t.operator.op)
	s.each(*t.parameter, func() { operands.add(t.operands[0]) })
	return operands.result()
}

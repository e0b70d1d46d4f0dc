package iofts

import (
	"maps"
	"slices"
	"strings"

	"spinal/internal/network"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A scope gives names their meaning, and checks types. Constants, variables and parameters mean one thing
// everywhere. Any other word may be a feature, a member of a set and a number at once, and the kind
// of value that its place asks for decides.
type scope struct {
	network   *network.Network
	features  features
	constants map[string]*network.Expression
	variables map[string]*declaration
	members   map[string]network.Value
	bindings  []binding // from the outermost parameter
	place     place
	// ambiguousElse is an "else" that a specification might have as a feature, or nil.
	ambiguousElse *term
	// badIndices counts the constant indices so far that are out of range.
	badIndices int
	// fallible counts the divisions and indices so far, whose evaluation may fail.
	fallible int
	// isQuantified is true inside an "any" or an "all".
	isQuantified bool
}

// A place is where an expression stands.
type place string

const (
	inGuard          place = "a guard"
	inComponentGuard place = "the guard of a component"
	inArgument       place = "an argument"
	inAssignment     place = "an assignment"
	inInitialValue   place = "an initial value"
	inIndex          place = "an index"
	inBound          place = "a bound"
	inConstant       place = "a constant"
	inComponentName  place = "the name of a component"
	inRequirement    place = "a requirement"
	inRequiredAction place = "an action in a requirement"
)

func (p place) readsFeatures() bool {
	return p == inGuard || p == inComponentGuard || p == inRequirement
}

func (p place) readsVariables() bool {
	return p == inGuard || p == inArgument || p == inAssignment || p == inRequirement || p == inIndex
}

// moveTo changes the place, and returns what changes it back.
func (s *scope) moveTo(at place) (back func()) {
	outer := s.place
	s.place = at
	return func() { s.place = outer }
}

var kindNames = map[network.Kind]string{
	network.Bool:    "a truth value",
	network.Integer: "a number",
	network.Name:    "a name from a set",
}

func constant(kind network.Kind, v network.Value) *network.Expression {
	return &network.Expression{Op: network.OpConstant, Kind: kind, Value: v}
}

// resolve returns the meaning of a term that must be of the given kind. It may fail.
func (s *scope) resolve(t *term, kind network.Kind) *network.Expression {
	e, _ := s.bounded(t, kind)
	return e
}

// bounded is like resolve, and also returns the interval of a number.
func (s *scope) bounded(t *term, kind network.Kind) (*network.Expression, network.Interval) {
	t = t.inner()
	var e *network.Expression
	var bounds network.Interval
	switch {
	case t.form == truthValue && t.text == "true":
		e = constant(network.Bool, network.True)
	case t.form == truthValue:
		e = constant(network.Bool, network.False)
	case t.form == indexed, t.isName() && s.isVariable(t, kind):
		s.checkCompared(t)
		e, bounds = s.variable(t)
	case t.isName():
		e = s.name(t, kind)
		bounds = network.Interval{Least: e.Value, Most: e.Value}
	case t.isArithmetic():
		e, bounds = s.arithmetic(t)
	case kind != network.Bool: // said at once, since nothing has checked the size of a quantifier in a bound
		mismatch(t, kind, kindNames[network.Bool])
	case t.form == quantified:
		e = s.quantified(t)
	case t.operator.precedence == comparison:
		e = s.comparison(t)
	default:
		e = s.connective(t)
	}
	if e.Kind != kind {
		mismatch(t, kind, kindNames[e.Kind])
	}
	return e, bounds
}

func mismatch(t *term, expected network.Kind, found string) {
	syntax.Fail(t.at, "expected %s, but %s is %s", kindNames[expected], text.Excerpt(t.String()), found)
}

func (t *term) isArithmetic() bool {
	return t.form == operation && (t.operator.op == network.OpNegate || t.operator.precedence >= sum)
}

func (s *scope) operands(t *term, kind network.Kind) []*network.Expression {
	operands := make([]*network.Expression, len(t.operands))
	for i, operand := range t.operands {
		operands[i] = s.resolve(operand, kind)
	}
	return operands
}

func (s *scope) arithmetic(t *term) (*network.Expression, network.Interval) {
	first, bounds := s.bounded(t.operands[0], network.Integer)
	e := &network.Expression{Op: t.operator.op, Kind: network.Integer, Operands: []*network.Expression{first}}
	if e.Op == network.OpNegate {
		bounds = bounds.Negated()
	}
	for _, operand := range t.operands[1:] {
		right, rightBounds := s.bounded(operand, network.Integer)
		e.Operands = append(e.Operands, right)
		var fits bool
		bounds, fits = network.Combine(e.Op, bounds, rightBounds)
		if !fits || bounds.Magnitude() > limit.Intermediate {
			const message = "%s can pass the limit of %.0e for a value%s; use smaller ranges"
			syntax.Fail(t.at, message, text.Excerpt(t.String()), float64(limit.Intermediate), s.instance())
		}
	}
	e = folded(e)
	if e.Op == network.OpConstant {
		return e, network.Interval{Least: e.Value, Most: e.Value}
	}
	if e.Op == network.OpDivide || e.Op == network.OpRemainder {
		s.fallible++
	}
	return e, bounds
}

// folded returns the value of an operation on constants, and any other as it is. A divisor of zero
// stays, since it is a mistake only where a product reaches it.
func folded(e *network.Expression) *network.Expression {
	if slices.ContainsFunc(e.Operands, func(o *network.Expression) bool { return o.Op != network.OpConstant }) {
		return e
	}
	value, err := e.Evaluate(nil)
	if err != nil {
		return e
	}
	return constant(e.Kind, value)
}

func (s *scope) comparison(t *term) *network.Expression {
	op := t.operator.op
	kind := network.Integer
	if op == network.OpEqual || op == network.OpNotEqual {
		kind = s.kindOf(t.operands...)
	}
	operands := s.operands(t, kind)
	switch {
	case kind == network.Bool && op == network.OpEqual:
		return connect(network.OpIff, operands)
	case kind == network.Bool:
		return connect(network.OpXor, operands)
	case kind == network.Name:
		s.checkMember(operands[0], operands[1], t.operands[1])
		s.checkMember(operands[1], operands[0], t.operands[0])
	}
	return folded(&network.Expression{Op: op, Kind: network.Bool, Operands: operands})
}

// checkMember fails if a variable is compared with a name, written as t, that its set lacks. A
// parameter may well range over a larger set.
func (s *scope) checkMember(variable, name *network.Expression, t *term) {
	t = t.inner()
	if variable.Op == network.OpElement {
		variable = variable.Operands[1]
	}
	if variable.Op != network.OpVariable || name.Op != network.OpConstant || s.parameter(t.text) != nil {
		return
	}
	v := s.network.Variables[variable.Variable]
	if _, isMember := v.Type.Number(name.Value); !isMember {
		const message = "%s is never %s: its type is %s"
		syntax.Fail(t.at, message, shorten(v.Quoted()), show(t.text), shownType(s.network, v.Type))
	}
}

// kindOf returns the kind that some terms have in common, going by those that leave no doubt.
func (s *scope) kindOf(terms ...*term) network.Kind {
	for _, t := range terms {
		if kind, isCertain := s.certainKind(t.inner()); isCertain {
			return kind
		}
	}
	some := func(test func(*term) bool) bool {
		return slices.ContainsFunc(terms, func(t *term) bool { return test(t.inner()) })
	}
	switch {
	case some((*term).isNumeral):
		return network.Integer
	case some(func(t *term) bool { return !s.isMember(t) && s.features.has(t.text) }):
		return network.Bool
	case some(s.isMember):
		return network.Name
	}
	return network.Bool
}

// isMember reports whether a name is in some set, or is a parameter that ranges over one.
func (s *scope) isMember(t *term) bool {
	if value := s.parameter(t.text); value != nil {
		return value.Kind == network.Name
	}
	_, found := s.members[t.text]
	return found
}

func (s *scope) certainKind(t *term) (kind network.Kind, isCertain bool) {
	if t.isArithmetic() {
		return network.Integer, true
	}
	if !t.isName() && t.form != indexed {
		return network.Bool, true
	}
	if value := s.fixed(t.text); value != nil {
		return value.Kind, !s.isNumeral(value)
	}
	if v := s.variables[t.text]; v != nil {
		return v.typ.Kind, true
	}
	return 0, false
}

// isNumeral reports whether a constant comes from a set such as {1, 2, 5}, and so can serve as a number.
func (s *scope) isNumeral(value *network.Expression) bool {
	return value.Kind == network.Name && isNumeral(s.network.Names[value.Value])
}

// isVariable reports whether a name means one. A variable with the name of a member is refused at its declaration,
// and once is enough.
func (s *scope) isVariable(t *term, kind network.Kind) bool {
	return s.variables[t.text] != nil && (kind != network.Name || !s.isMember(t))
}

// name returns what any other name stands for, which is of the given kind if it can be.
func (s *scope) name(t *term, kind network.Kind) *network.Expression {
	s.checkCompared(t)
	if value := s.fixed(t.text); value != nil {
		if kind == network.Integer && s.isNumeral(value) {
			return constant(kind, number(s.network.Names[value.Value], t.at))
		}
		return value
	}
	member, isMember := s.members[t.text]
	if kind == network.Bool && s.place.readsFeatures() {
		if e := s.condition(t); e != nil {
			return e
		}
	}
	switch {
	case isMember && (kind == network.Name || !t.isNumeral() && !s.features.has(t.text)):
		return constant(network.Name, member)
	case t.isNumeral():
		return constant(network.Integer, number(t.text, t.at))
	}
	s.refuse(t, kind)
	return nil
}

// checkCompared fails for "x = 1" where x is a value of the network, and so no symbol of a Kconfig tree.
func (s *scope) checkCompared(t *term) {
	if t.compared == nil {
		return
	}
	if s.meaningOf(t.compared.name) != "" {
		syntax.Fail(t.compared.at, `expected "==" to compare, found "="`)
	}
}

// condition returns the feature or the "else" that a name in a guard stands for, or nil.
func (s *scope) condition(t *term) *network.Expression {
	isFeature := s.features.has(t.text)
	if !isFeature && t.isElse() {
		if s.place != inGuard {
			return nil
		}
		if !s.features.areComplete && s.ambiguousElse == nil {
			s.ambiguousElse = t
		}
		return &network.Expression{Op: network.OpElse, Kind: network.Bool}
	}
	if !isFeature && s.features.areComplete && t.compared == nil {
		return nil
	}
	return overFeatures(&models.Formula{
		Op:      models.OpFeature,
		Feature: models.FeatureName(t.text),
		Line:    int32(t.at.Line),
		Column:  int32(t.at.Column),
	})
}

// refuse fails for a name that means nothing where it stands.
func (s *scope) refuse(t *term, kind network.Kind) {
	switch isFeature := s.features.has(t.text); {
	case isFeature && !s.place.readsFeatures():
		syntax.Fail(t.at, "%s cannot read the feature %s; test it in a guard", s.place, show(t.text))
	case isFeature:
		mismatch(t, kind, "a feature")
	case t.isElse():
		syntax.Fail(t.at, `"else" can only be a condition in the guard of a transition`)
	}
	what := "variable"
	var known []string
	for _, b := range s.bindings {
		known = append(known, b.name)
	}
	slices.Sort(known)
	known = append(known, slices.Sorted(maps.Keys(s.constants))...)
	if s.place.readsVariables() {
		known = append(known, s.variableNames()...)
	}
	switch {
	case s.place == inComponentGuard && kind == network.Bool:
		what = "feature"
		known = s.features.names()
	case !s.place.readsVariables() && kind == network.Integer && (s.place != inInitialValue || len(known) > 0):
		what = "constant"
	case s.place.readsFeatures() && kind == network.Bool:
		what = "variable or feature"
		known = append(known, s.features.names()...)
	case s.place == inInitialValue:
		what = "value"
		known = s.network.Names
	case kind == network.Name, s.place == inArgument && kind == network.Bool:
		what = "variable or value"
		known = append(known, s.network.Names...)
	}
	unknown(what, mention{t.text, t.at}, known)
}

// unknown fails, and suggests the nearest of the known names.
func unknown(what string, m mention, known []string) {
	if nearest := nearest(m.name, known); nearest != "" {
		syntax.Fail(m.at, "unknown %s %s; did you mean %s?", what, show(m.name), show(nearest))
	}
	syntax.Fail(m.at, "unknown %s %s", what, show(m.name))
}

// longestShown keeps a message on one screen when the name in it is a whole damaged file.
const longestShown = 80

func nearest(name string, known []string) string {
	if len(name) > longestShown {
		return ""
	}
	return suggest.Nearest(name, known)
}

// show spells a name for a message.
func show(name string) string { return shorten(models.Quote(name)) }

func shorten(s string) string {
	if len(s) > longestShown {
		return strings.ToValidUTF8(s[:longestShown], "") + "..."
	}
	return s
}

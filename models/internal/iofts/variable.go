package iofts

import (
	"maps"
	"slices"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
)

// A variable is a "var" statement.
type variable struct {
	mention
	index   *domain // nil unless it is an array
	domain  domain
	initial *term
}

func (p *networkParser) variable() {
	v := variable{mention: p.newName("the name of a variable")}
	if p.Accept("[") {
		if p.Token.Text != "bool" && p.scanner.Peek(1).Text == "]" {
			syntax.Fail(p.Position(), "an array is declared with the range of its index, such as [0..2] or [1..n]")
		}
		v.index = new(p.domain())
		p.closeIndex()
	}
	p.Expect(":")
	v.domain = p.domain()
	if !p.Accept("=") {
		p.Expected(`"=" and the initial value`)
	}
	v.initial = p.expression()
	if p.open != nil && len(p.open.parameters) > 0 {
		syntax.Fail(v.at, `a variable belongs to the whole model; for one in each component, declare an array outside`)
	}
	p.variables = append(p.variables, v)
}

// closeIndex reads the bracket after an index.
func (p *networkParser) closeIndex() {
	if p.Sees(",") {
		syntax.Fail(p.Position(), "an array has one index")
	}
	if !p.Accept("]") {
		p.Expected(`an operator or "]"`)
	}
	if p.Sees("[") && !p.scanner.FollowsBlank(p.Token) {
		syntax.Fail(p.Position(), "an array has one index")
	}
}

func (v variable) String() string {
	var p printer
	p.WriteString("var " + models.Quote(v.name))
	if v.index != nil {
		p.WriteString("[")
		p.domain(*v.index)
		p.WriteString("]")
	}
	p.WriteString(" : ")
	p.domain(v.domain)
	p.WriteString(" = ")
	p.term(v.initial)
	return p.String()
}

// A declaration is what the name of a variable or an array stands for.
type declaration struct {
	typ   network.Type // of each variable
	first network.VariableID
	array *network.Array // or nil
	at    models.Position
}

// declareVariableNames lets the names be recognised before their types are known, which depend on the constants.
func (a *assembler) declareVariableNames() {
	for _, v := range a.source.variables {
		if first := a.variables[v.name]; first != nil {
			const message = "the variable %s is declared twice; the first is on line %d"
			a.errs = append(a.errs, v.at.Errorf(message, show(v.name), first.at.Line))
			continue
		}
		a.variables[v.name] = &declaration{typ: network.Type{Kind: v.domain.kind}, at: v.at}
		if a.features.has(v.name) {
			a.errs = append(a.errs, v.at.Errorf("the variable %s has the name of a feature", show(v.name)))
		}
	}
}

// setTypes works out the type of each variable, and the size of each array.
func (a *assembler) setTypes() {
	elements := 0
	for _, v := range a.source.variables {
		if a.isFirst(v) && elements <= limit.Elements {
			a.try(func() { a.setType(v, &elements) })
		}
	}
}

// isFirst reports whether no earlier statement has the name of a variable.
func (a *assembler) isFirst(v variable) bool { return a.variables[v.name].at == v.at }

// setType also adds the size of an array to the elements so far.
func (a *assembler) setType(v variable, elements *int) {
	d := a.variables[v.name]
	d.typ = a.typeOf(v.domain)
	if v.index == nil {
		return
	}
	d.array = &network.Array{Name: v.name, Index: a.typeOf(*v.index), Position: v.at}
	*elements += min(d.array.Index.Size(), limit.Elements+1)
	if *elements > limit.Elements {
		syntax.Fail(v.at, "the arrays stand for more than the limit of %d variables", limit.Elements)
	}
	if len(v.name) > limit.ForBytes/d.array.Index.Size() {
		syntax.Fail(v.at, "the names in this array come to more than the limit of %d MiB", limit.ForBytes>>20)
	}
}

func (a *assembler) addVariables() {
	for _, v := range a.source.variables {
		if a.isFirst(v) {
			a.addVariable(v)
			a.try(func() { a.initialize(v) })
		}
	}
}

func (a *assembler) addVariable(v variable) {
	n, d := a.network, a.variables[v.name]
	n.Declarations = append(n.Declarations, v.String())
	d.first = network.VariableID(len(n.Variables))
	if d.array == nil {
		n.Variables = append(n.Variables, network.Variable{Name: v.name, Type: d.typ, Position: v.at})
		return
	}
	d.array.First = d.first
	for position := range d.array.Index.Size() {
		name := models.Quote(v.name) + "[" + literal(n, d.array.Index.Kind, d.array.Index.Value(position)) + "]"
		if other := a.variables[name]; other != nil {
			a.errs = append(a.errs, other.at.Errorf("the variable %s has the name of one in an array", show(name)))
		}
		n.Variables = append(n.Variables, network.Variable{Name: name, Type: d.typ, Position: v.at, IsElement: true})
	}
}

// initialize sets the initial value of the variables that have just been added.
func (a *assembler) initialize(v variable) {
	if _, found := a.members[v.name]; found {
		syntax.Fail(v.at, "the variable %s has the name of a member of a set", show(v.name))
	}
	d := a.variables[v.name]
	a.place = inInitialValue
	value, err := a.resolve(v.initial, d.typ.Kind).Evaluate(nil)
	if err != nil {
		syntax.Fail(v.initial.at, "the initial value is %v", err)
	}
	if _, fits := d.typ.Number(value); !fits {
		syntax.Check(a.outOfRange(v.name, value, v.initial.at))
	}
	for id := int(d.first); id < len(a.network.Variables); id++ {
		a.network.Variables[id].Initial = value
	}
}

func (s *scope) outOfRange(variable string, value network.Value, at models.Position) *models.Error {
	typ := s.variables[variable].typ
	shown := shorten(s.network.Spell(typ.Kind, value))
	message := "the value " + shown + " is out of range for " + show(variable) + " : " + shownType(s.network, typ)
	return &models.Error{Position: at, Message: message + s.instance()}
}

func (s *scope) variableNames() []string {
	byLine := func(a, b string) int { return s.variables[a].at.Line - s.variables[b].at.Line }
	return slices.SortedFunc(maps.Keys(s.variables), byLine)
}

func (s *scope) read(v network.VariableID) *network.Expression {
	return &network.Expression{Op: network.OpVariable, Kind: s.network.TypeOf(v).Kind, Variable: v}
}

// readable returns the variable or array that a term names. It fails at a place that cannot read one.
func (s *scope) readable(t *term) *declaration {
	d := s.variables[t.text]
	if d != nil && !s.place.readsVariables() {
		syntax.Fail(t.at, "%s cannot read the variable %s", s.place, show(t.text))
	}
	if t.form == indexed && (d == nil || d.array == nil) {
		s.refuseIndex(t)
	}
	if t.form != indexed && d.array != nil {
		first := s.network.Variables[d.first].Name
		syntax.Fail(t.at, "%s is an array, and needs an index as in %s", show(t.text), shorten(first))
	}
	return d
}

// refuseIndex fails for an index after a name that is no array's.
func (s *scope) refuseIndex(t *term) {
	if t.looseBracket != nil && s.place == inAssignment {
		syntax.Fail(*t.looseBracket, guardComesFirst)
	}
	if s.meaningOf(t.text) != "" || s.features.has(t.text) {
		syntax.Fail(t.at, "%s is no array, and takes no index", show(t.text))
	}
	isScalar := func(name string) bool { return s.variables[name].array == nil }
	unknown("array", mention{t.text, t.at}, slices.DeleteFunc(s.variableNames(), isScalar))
}

// A selection is the variables that a name and its index can stand for.
type selection struct {
	*declaration
	// index is nil if there is just the one variable at the position least. Otherwise it is an OpIndex, and the
	// positions from least to most are those that it can have, or any one if it is always out of range.
	index       *network.Expression
	least, most network.Value
	// mistake is not nil for a constant index that is out of range.
	mistake *models.Error
}

func (v selection) variable(position network.Value) network.VariableID {
	return v.first + network.VariableID(position)
}

// selection resolves the name of a variable, or of an array with its index.
func (s *scope) selection(t *term) selection {
	v := selection{declaration: s.readable(t)}
	if v.array == nil {
		return v
	}
	typ := v.array.Index
	defer s.moveTo(inIndex)()
	index, bounds := s.bounded(t.operands[0], typ.Kind)
	if index.Op == network.OpConstant {
		if position, inRange := typ.Number(index.Value); inRange {
			v.least, v.most = network.Value(position), network.Value(position)
			return v
		}
		s.badIndices++
		message := s.network.Explain(network.IndexError{Array: v.array, Index: index.Value})
		v.mistake = &models.Error{Position: t.operands[0].at, Message: message + s.instance()}
	}
	s.fallible++
	v.index = &network.Expression{
		Op:       network.OpIndex,
		Kind:     network.Integer,
		Operands: []*network.Expression{index},
		Array:    v.array,
	}
	switch last := network.Value(typ.Size() - 1); {
	case v.mistake != nil:
	case typ.Kind == network.Integer:
		v.least = min(max(bounds.Least-typ.Min, 0), last)
		v.most = min(max(bounds.Most-typ.Min, 0), last)
	default:
		v.most = last
	}
	return v
}

// variable returns the value of a variable or an element, with its interval.
func (s *scope) variable(t *term) (*network.Expression, network.Interval) {
	v := s.selection(t)
	bounds := network.Interval{Least: v.typ.Min, Most: v.typ.Max}
	if v.index == nil {
		return s.read(v.variable(v.least)), bounds
	}
	e := &network.Expression{Op: network.OpElement, Kind: v.typ.Kind, Value: v.least}
	e.Operands = append(e.Operands, v.index)
	for position := v.least; position <= v.most; position++ {
		e.Operands = append(e.Operands, s.read(v.variable(position)))
	}
	return e, bounds
}

// assign returns the assignments that give the selected variable a value.
func (v selection) assign(value *network.Expression) (assignments []network.Assignment) {
	if v.index == nil {
		return []network.Assignment{{Variable: v.variable(v.least), Value: value}}
	}
	operands := []*network.Expression{v.index, value}
	for position := v.least; position <= v.most; position++ {
		update := &network.Expression{Op: network.OpUpdate, Kind: value.Kind, Operands: operands, Value: position}
		assignments = append(assignments, network.Assignment{Variable: v.variable(position), Value: update})
	}
	return assignments
}

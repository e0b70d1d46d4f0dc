package iofts

import (
	"strings"

	"spinal/models"
)

// A printer spells what the parser has read, with single spaces.
type printer struct {
	strings.Builder
	// values has the text that takes the place of each parameter. It may be nil.
	values map[string]string
}

func (t *term) String() string {
	var p printer
	p.term(t)
	return p.String()
}

// String returns the whole line.
func (t *transition) String() string {
	var p printer
	p.fors(t.parameters)
	p.transition(t)
	return p.String()
}

// transition prints what follows the "for"s.
func (p *printer) transition(t *transition) {
	p.WriteString(arrow(t.from, t.to))
	for _, c := range t.calls {
		p.WriteString(" " + c.action.Quoted())
		p.arguments(c.arguments)
	}
	p.guard(t.guard)
	separator := " / "
	for _, a := range t.assignments {
		p.WriteString(separator)
		p.variable(a.target)
		p.WriteString(" := ")
		p.term(a.value)
		separator = ", "
	}
}

// variable prints its name, and any index.
func (p *printer) variable(t *term) {
	p.WriteString(models.Quote(t.text))
	if t.form == indexed {
		p.WriteString("[")
		p.term(t.operands[0])
		p.WriteString("]")
	}
}

// guard prints one, unless it is nil.
func (p *printer) guard(guard *term) {
	if guard != nil {
		p.WriteString(" [")
		p.term(guard)
		p.WriteString("]")
	}
}

// arrow returns the start of a transition, up to its colon.
func arrow(from, to models.StateName) string {
	return models.Quote(from) + " -> " + models.Quote(to) + " :"
}

func (p *printer) arguments(arguments []*term) {
	if len(arguments) > 0 {
		p.WriteString("(")
		p.terms(arguments, ",")
		p.WriteString(")")
	}
}

func (p *printer) terms(terms []*term, separator string) {
	for i, t := range terms {
		if i > 0 {
			p.WriteString(separator)
		}
		p.term(t)
	}
}

func (p *printer) term(t *term) {
	value, isParameter := p.values[t.text]
	switch {
	case t.isName() && isParameter:
		p.WriteString(value)
	case t.form == quotedName:
		p.WriteString(quote(t.text))
	case t.form == indexed:
		p.variable(t)
	case t.form == quantified:
		p.parameter(t.operator.sign, *t.parameter)
		p.term(t.operands[0])
	case t.form == bracketed:
		p.WriteString("(")
		p.term(t.operands[0])
		p.WriteString(")")
	case t.form != operation:
		p.WriteString(t.text)
	case len(t.operands) == 1:
		p.WriteString(t.operator.sign)
		p.term(t.operands[0])
	default:
		p.terms(t.operands, " "+t.operator.sign+" ")
	}
}

// quote spells a name so that an expression cannot take it for a number or for "else".
func quote(name string) string {
	if isNumeral(name) || name == elseWord {
		return `"` + name + `"`
	}
	return models.Quote(name)
}

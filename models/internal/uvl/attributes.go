package uvl

import (
	"math/big"
	"strings"

	"spinal/internal/decimal"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
)

// sequence reads comma-separated items in brackets.
func (p *parser) sequence(opening, closing string, item func()) {
	p.Descend()
	p.Expect(opening)
	for !p.Sees(closing) {
		item()
		if !p.Sees(",") && !p.Sees(closing) {
			p.Expected(`"," or "` + closing + `"`)
		}
		p.Accept(",")
	}
	p.Next()
	p.Ascend()
}

// attributes reads a list of attributes. It reports whether that says "abstract", and returns the others, still
// without their feature.
func (p *parser) attributes() (abstract bool, others []build.Attribute) {
	p.sequence("{", "}", func() {
		switch {
		case p.Accept("constraint"):
			p.constraint()
		case p.Accept("constraints"):
			p.sequence("[", "]", p.constraint)
		default:
			a := build.Attribute{At: p.Position()}
			a.Name = models.AttributeName(p.Name("the name of an attribute"))
			if a.Name == "abstract" {
				abstract = !p.Sees("false")
			}
			malformed := len(p.notNumbers)
			if !p.Sees(",") && !p.Sees("}") {
				a.Number = p.value()
			}
			if a.Name != "abstract" && len(p.notNumbers) == malformed { // or else it has its warning
				others = append(others, a)
			}
		}
	})
	return abstract, others
}

// value reads the value of an attribute. It returns nil unless that is a number.
func (p *parser) value() *big.Rat {
	negative := p.Accept("-")
	switch t := p.Token; {
	case t.Kind == syntax.Symbol && startsNumber(t.Text):
		return p.number(negative)
	case negative:
		p.Expected("a number")
	case p.Sees("{"):
		p.attributes()
	case p.Sees("["):
		p.sequence("[", "]", func() { p.value() })
	case t.Kind == syntax.Quoted, p.Sees("true"), p.Sees("false"), strings.HasPrefix(t.Text, "'"):
		p.Next()
	default:
		p.Expected("a value: true, false, a number, a string, [...] or {...}")
	}
	return nil
}

// number reads what starts like one. For a value such as 5kg it returns nil, and warns, since sums then lack it.
func (p *parser) number(negative bool) *big.Rat {
	at := p.Position()
	written := p.Next().Text
	number, ok := decimal.Parse(written)
	switch {
	case !ok:
		p.notNumbers = append(p.notNumbers, notNumber{written, at})
	case negative:
		number.Neg(number)
	}
	return number
}

// A notNumber is a value that only starts like a number.
type notNumber struct {
	text string
	at   models.Position
}

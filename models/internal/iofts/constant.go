package iofts

import (
	"strconv"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
)

const constWord = "const"

// A namedConstant is a "const" statement.
type namedConstant struct {
	mention
	value *term
}

func (p *networkParser) constant() {
	c := namedConstant{mention: p.newName("the name of a constant")}
	if !p.Accept("=") {
		p.Expected(`"=" and a number`)
	}
	c.value = p.expression()
	p.constants = append(p.constants, c)
}

// declareConstants gives the constants their values, each of which may be worked out from those above it.
func (a *assembler) declareConstants() {
	lines := map[string]int{}
	for _, c := range a.source.constants {
		if line, found := lines[c.name]; found {
			const message = "the constant %s is declared twice; the first is on line %d"
			a.errs = append(a.errs, c.at.Errorf(message, show(c.name), line))
			return
		}
		lines[c.name] = c.at.Line
	}
	a.try(func() {
		for _, c := range a.source.constants {
			c.value.walk(func(t *term) {
				if t.isName() && lines[t.text] >= c.at.Line {
					syntax.Fail(t.at, "a constant can read only those above it, and %s is not", show(t.text))
				}
			})
			a.declareConstant(c)
		}
	})
}

func (a *assembler) declareConstant(c namedConstant) {
	if other := a.meaningOf(c.name); other != "" {
		syntax.Fail(c.at, "the constant %s has the name of %s", show(c.name), other)
	}
	if a.features.has(c.name) {
		syntax.Fail(c.at, "the constant %s has the name of a feature", show(c.name))
	}
	value, written := a.integer(c.value, inConstant), c.value.String()
	if set, isSet := a.source.model.Override(c.name); isSet {
		if set < -limit.Integer || set > limit.Integer {
			const message = "%s is set to %d, which is past the limit of %d for a number"
			syntax.Fail(c.at, message, show(c.name), set, limit.Integer)
		}
		value, written = network.Value(set), strconv.Itoa(set)
	}
	a.constants[c.name] = constant(network.Integer, value)
	a.network.Declarations = append(a.network.Declarations, constWord+" "+models.Quote(c.name)+" = "+written)
}

package syntax

import (
	"math/big"
	"strings"

	"spinal/internal/decimal"
	"spinal/models"
)

// A TermKind says what kind of node a [Term] is.
type TermKind uint8

// The kinds. Those from Negation on are listed tightest first.
const (
	Number    TermKind = iota
	Attribute          // of one feature
	Total              // sum(...)
	Average            // avg(...)
	Negation
	Sum // with "+" and "-"
	Relation
)

// A Term is a comparison of attributes, or a part of one, as it is written.
type Term struct {
	Kind   TermKind
	Number *big.Rat
	// Feature is the one that has the attribute. A Total or an Average has the root of the subtree that it is about,
	// or else "".
	Feature   models.FeatureName
	Attribute models.AttributeName
	Operands  []*Term
	Signs     []string // between the operands
}

// Walk calls visit with t and every part of it.
func (t *Term) Walk(visit func(*Term)) {
	visit(t)
	for _, operand := range t.Operands {
		operand.Walk(visit)
	}
}

// A Speller writes names as some format has them.
type Speller struct {
	Feature   func(models.FeatureName) string
	Attribute func(models.AttributeName) string
}

// String writes t as it reads back in a formula.
func (t *Term) String() string {
	return t.Spell(Speller{Feature: models.Quote[models.FeatureName], Attribute: models.Quote[models.AttributeName]})
}

// Spell writes t with the names of a format.
func (t *Term) Spell(names Speller) string {
	var b strings.Builder
	t.write(&b, names)
	return b.String()
}

var functionNames = [...]string{Total: "sum", Average: "avg"}

func (t *Term) write(b *strings.Builder, names Speller) {
	switch t.Kind {
	case Number:
		b.WriteString(decimal.String(t.Number))
	case Attribute:
		feature := names.Feature(t.Feature)
		if startsWithDigit(feature) { // which would be a number
			feature = `"` + feature + `"`
		}
		b.WriteString(feature + "." + names.Attribute(t.Attribute))
	case Total, Average:
		b.WriteString(functionNames[t.Kind] + "(")
		if t.Feature != "" {
			b.WriteString(names.Feature(t.Feature) + ", ")
		}
		b.WriteString(names.Attribute(t.Attribute) + ")")
	case Negation:
		b.WriteString("-")
		t.writeOperand(b, names, t.Operands[0])
	case Sum, Relation:
		for i, operand := range t.Operands {
			if i > 0 {
				b.WriteString(" " + t.Signs[i-1] + " ")
			}
			t.writeOperand(b, names, operand)
		}
	}
}

func (t *Term) writeOperand(b *strings.Builder, names Speller, operand *Term) {
	if operand.Kind < t.Kind {
		operand.write(b, names)
		return
	}
	b.WriteString("(")
	operand.write(b, names)
	b.WriteString(")")
}

func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

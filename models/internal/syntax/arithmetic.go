package syntax

// A comparison of attributes has a meaning only once the features are known. Until then it is a leaf of its formula
// whose Sum has just the text. Package sums replaces that leaf; if nobody does, it is an unknown feature.

import (
	"slices"
	"strings"

	"spinal/internal/decimal"
	"spinal/models"
	"spinal/models/internal/text"
)

// NoValues refuses a constraint that takes a feature for a number.
const NoValues = "constraints on the values of Integer, Real and String features are not supported; " +
	"an attribute is written as Feature.name or sum(name)"

var (
	productSigns  = []string{"*", "/"}
	sumSigns      = []string{"+", "-"}
	relationSigns = []string{"<", "<=", "==", "=", "!=", ">=", ">"}
)

// IsArithmeticSign reports whether t stands between two terms.
func IsArithmeticSign(t Token) bool {
	return isOneOf(t, productSigns) || isOneOf(t, sumSigns) || isOneOf(t, relationSigns)
}

func isOneOf(t Token, signs []string) bool {
	return t.Kind == Symbol && slices.Contains(signs, t.Text)
}

// Unresolved returns the leaf that stands for a comparison.
func Unresolved(comparison *Term, at models.Position) *models.Formula {
	written := comparison.String()
	return &models.Formula{
		Op:      models.OpFeature,
		Feature: models.FeatureName(written),
		Sum:     &models.Sum{Text: written},
		Line:    int32(at.Line),
		Column:  int32(at.Column),
	}
}

// ComparisonOf reads the text of a sum again. It may fail.
func ComparisonOf(sum *models.Sum) *Term {
	p := Fragment(sum.Text, models.Position{})
	return p.relation(p.sum(p.summand()))
}

// UnresolvedLeaves returns those of the comparisons so far.
func (p *Parser) UnresolvedLeaves() []*models.Formula { return p.unresolved }

// seesTerm reports whether a token that cannot be a feature starts a comparison.
func (p *Parser) seesTerm() bool {
	return p.Comparisons&Arithmetic != 0 && p.Token.Kind == Symbol &&
		(p.Sees("-") || isNumber(p.Token) || functionOf(p.Token) != Number)
}

// isTerm reports whether a name, which has just been read, starts a comparison and is no feature.
func (p *Parser) isTerm(name Token) bool {
	if p.Comparisons&Arithmetic == 0 || p.Token.Kind != Symbol {
		return false
	}
	if p.Sees(".") || p.Sees("(") && functionOf(name) != Number {
		return true
	}
	isValue := isNumber(name) || strings.Contains(name.Text, ".")
	isKconfig := p.Sees("=") && p.Comparisons&Equalities != 0
	return isValue && IsArithmeticSign(p.Token) && !isKconfig
}

func isNumber(t Token) bool {
	return t.Kind != Quoted && startsWithDigit(strings.TrimPrefix(t.Text, "."))
}

// functionOf returns Total or Average for the name of one, and else Number.
func functionOf(t Token) TermKind {
	for _, kind := range [...]TermKind{Total, Average} {
		if t.Kind != Quoted && t.Text == functionNames[kind] {
			return kind
		}
	}
	return Number
}

// comparison reads the rest of one whose first summand has been read, from the token start on.
//
// Whether a bracket is that of a formula or of a term shows only later, as in "(A.size + 1) - 2 < 5". So if a term is
// all that a bracket holds, it is left in p.unfinished for bracketed, and the result means nothing.
func (p *Parser) comparison(first *Term, start Token) *models.Formula {
	left := p.sum(first)
	if p.Sees(")") && p.bracketContent > 0 && start.Offset == p.bracketContent {
		p.unfinished = left
		return models.Constant(true)
	}
	leaf := Unresolved(p.relation(left), p.At(start.Offset))
	p.unresolved = append(p.unresolved, leaf)
	return leaf
}

// bracketedTerm returns the term that a bracket, which has just been closed, has turned out to hold; or else nil.
func (p *Parser) bracketedTerm(start Token, content *models.Formula) *Term {
	if t := p.unfinished; t != nil {
		p.unfinished = nil
		return t
	}
	// A number or an attribute that stands alone has been taken for a feature.
	name := Token{Kind: Word, Text: string(content.Feature), Offset: start.Offset}
	if content.Op == models.OpFeature && content.Sum == nil && IsArithmeticSign(p.Token) && p.isTerm(name) {
		return p.named(name)
	}
	return nil
}

func (p *Parser) relation(left *Term) *Term {
	if !p.seesOneOf(relationSigns) {
		if left.Kind == Attribute {
			p.Expected(`a comparison such as "<=" after the attribute (a feature with a dot needs quotes)`)
		}
		p.Expected(`a comparison such as "<="`)
	}
	sign := p.Next().Text
	if sign == "=" {
		sign = "=="
	}
	right := p.sum(p.summand())
	if p.seesOneOf(relationSigns) {
		Fail(p.Position(), `comparisons cannot be chained; join them with "&"`)
	}
	return &Term{Kind: Relation, Operands: []*Term{left, right}, Signs: []string{sign}}
}

func (p *Parser) seesOneOf(signs []string) bool { return isOneOf(p.Token, signs) }

// sum reads the rest of a term whose first summand has been read.
func (p *Parser) sum(first *Term) *Term {
	t := &Term{Kind: Sum, Operands: []*Term{first}}
	for p.seesOneOf(sumSigns) {
		t.Signs = append(t.Signs, p.Next().Text)
		t.Operands = append(t.Operands, p.summand())
	}
	if p.seesOneOf(productSigns) {
		Fail(p.Position(), "%q is not supported: attributes and numbers can only be added and subtracted", p.Token.Text)
	}
	if len(t.Signs) == 0 {
		return first
	}
	return t
}

func (p *Parser) summand() *Term {
	p.Descend()
	defer p.Ascend()
	switch {
	case p.Accept("-"):
		return &Term{Kind: Negation, Operands: []*Term{p.summand()}}
	case p.Accept("("):
		t := p.sum(p.summand())
		p.Expect(")")
		return t
	case !p.SeesName() && !isNumber(p.Token) && functionOf(p.Token) == Number:
		p.Expected("a number, an attribute such as Cpu.watts, sum(...) or avg(...)")
	}
	return p.named(p.Next())
}

// named reads the rest of a summand whose first token has been read.
func (p *Parser) named(first Token) *Term {
	switch kind := functionOf(first); {
	case isNumber(first):
		return p.number(first)
	case kind != Number && p.Sees("("):
		return p.aggregate(kind)
	}
	// A UVL lexer has joined the parts of a name, and a Scanner has not.
	parts := strings.Split(first.Text, ".")
	for p.Accept(".") {
		parts = append(parts, p.Name("the name of an attribute"))
	}
	last := len(parts) - 1
	if last == 0 {
		Fail(p.At(first.Offset), "%s: %s", text.Excerpt(first.Text), NoValues)
	}
	feature := models.FeatureName(strings.Join(parts[:last], "."))
	return &Term{Kind: Attribute, Feature: feature, Attribute: models.AttributeName(parts[last])}
}

func (p *Parser) number(first Token) *Term {
	written := first.Text
	if p.Accept(".") { // a Scanner has no token for a decimal
		written += "." + p.Name("the decimal places")
	}
	number, ok := decimal.Parse(written)
	if !ok {
		Fail(p.At(first.Offset), "expected a decimal number of at most %d digits, found %s",
			decimal.MaxDigits, text.Excerpt(written))
	}
	return &Term{Kind: Number, Number: number}
}

// aggregate reads "(price)" or "(Feature, price)".
func (p *Parser) aggregate(kind TermKind) *Term {
	p.Expect("(")
	t := &Term{Kind: kind}
	name := p.Name("the name of an attribute")
	if p.Accept(",") {
		t.Feature = models.FeatureName(name)
		name = p.Name("the name of an attribute")
	}
	t.Attribute = models.AttributeName(name)
	p.Expect(")")
	return t
}

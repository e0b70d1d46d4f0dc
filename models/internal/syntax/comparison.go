package syntax

import "slices"

// Comparisons says which kinds of them the formulas of a [Parser] may have. One of a Kconfig symbol is read as the name
// of a feature, without any blanks: "HZ = 100" is the feature "HZ=100". What that means is up to the model.
type Comparisons uint8

// The kinds, which can be combined.
const (
	// Equalities is for guards, in which the other signs compare variables.
	Equalities Comparisons = 1 << iota
	// Inequalities are those of a symbol with a value.
	Inequalities
	// Arithmetic compares attributes, as in "sum(price) <= 100".
	Arithmetic

	NoComparisons Comparisons = 0
)

// Comparison reads what follows a name if that is a relation and a value, and returns the name of it all.
// For "!=" it returns that of the equality, and reports that this is negated.
func (p *Parser) Comparison(name string) (whole string, isNegated bool) {
	sign := p.Token.Text
	isRelation := p.Comparisons&Equalities != 0 && sign == "=" ||
		p.Comparisons&Inequalities != 0 && slices.Contains([]string{"!=", "<", "<=", ">", ">="}, sign)
	if !isRelation || p.Token.Kind != Symbol {
		return name, false
	}
	p.Next()
	if sign == "!=" {
		sign = "="
		isNegated = true
	}
	if p.Accept("-") {
		sign += "-"
	}
	return name + sign + p.Name("y, m, n or a value"), isNegated
}

package syntax

import "slices"

// Comparisons says which of them the formulas of a [Parser] may have. One is read as the name of a feature, without any
// blanks: "HZ = 100" is the feature "HZ=100". What that means is up to the model.
type Comparisons uint8

// The choices.
const (
	NoComparisons Comparisons = iota
	// Equalities is for guards, in which the other signs compare variables.
	Equalities
	AllComparisons
)

// Comparison reads what follows a name if that is a relation and a value, and returns the name of it all.
// For "!=" it returns that of the equality, and reports that this is negated.
func (p *Parser) Comparison(name string) (whole string, isNegated bool) {
	sign := p.Token.Text
	isRelation := p.Comparisons >= Equalities && sign == "=" ||
		p.Comparisons == AllComparisons && slices.Contains([]string{"!=", "<", "<=", ">", ">="}, sign)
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

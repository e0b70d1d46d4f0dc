package iofts

import (
	"slices"
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// A term is an expression as it is written, before its names have a meaning.
type term struct {
	form     form
	operator operator // of an operation or a quantifier
	operands []*term
	text     string // of a word, a quoted name, an array or a truth value
	at       models.Position
	// compared is the X of a feature that is written "X = value", with the position of the sign. Otherwise it is nil.
	compared *mention
	// looseBracket is where an index starts that is set off by a blank, and so may be meant as a guard. Else it is nil.
	looseBracket *models.Position
	parameter    *parameter // of a quantifier
}

// A form says what kind of node a term is.
type form uint8

const (
	word form = iota // a name, a number or "else"
	quotedName
	truthValue
	bracketed
	operation
	indexed    // an array, whose operand is the index
	quantified // an "any" or an "all", without its brackets
)

// A precedence says how tightly an operator binds.
type precedence uint8

// The precedences, from the loosest.
const (
	equivalence precedence = iota
	implication
	disjunction
	exclusion
	conjunction
	comparison
	sum
	product
	signed
)

type operator struct {
	op         network.Op
	sign       string
	precedence precedence // of a binary operator
}

// binaryOperators has each operator under each of its spellings.
var binaryOperators = map[string]operator{
	"<=>":   {network.OpIff, "<=>", equivalence},
	"=>":    {network.OpImplies, "=>", implication},
	"|":     {network.OpOr, "|", disjunction},
	"||":    {network.OpOr, "|", disjunction},
	"or":    {network.OpOr, "|", disjunction},
	"xor":   {network.OpXor, "xor", exclusion},
	"&":     {network.OpAnd, "&", conjunction},
	"&&":    {network.OpAnd, "&", conjunction},
	"and":   {network.OpAnd, "&", conjunction},
	"==":    {network.OpEqual, "==", comparison},
	"!=":    {network.OpNotEqual, "!=", comparison},
	"<":     {network.OpLess, "<", comparison},
	"<=":    {network.OpAtMost, "<=", comparison},
	">":     {network.OpGreater, ">", comparison},
	">=":    {network.OpAtLeast, ">=", comparison},
	"+":     {network.OpAdd, "+", sum},
	"-":     {network.OpSubtract, "-", sum},
	"*":     {network.OpMultiply, "*", product},
	"%":     {network.OpRemainder, "%", product},
	divWord: {network.OpDivide, divWord, product},
}

const divWord = "div"

func (p *networkParser) expression() *term { return p.binary(equivalence) }

// binaryOperator returns the operator that comes next, if there is one.
func (p *networkParser) binaryOperator() (operator, bool) {
	o, found := binaryOperators[p.Token.Text]
	return o, found && p.Token.Kind != syntax.Quoted
}

// binary reads an expression whose operators are no looser than the given ones. A run of one operator
// becomes one node.
func (p *networkParser) binary(loosest precedence) *term {
	left := p.unary()
	var run *term
	depth := 0
	for {
		o, found := p.binaryOperator()
		if !found || o.precedence < loosest {
			break
		}
		if o.precedence >= comparison {
			p.isNetwork = true
		}
		if run != nil && o.precedence == comparison && run.operator.precedence == comparison {
			syntax.Fail(p.Position(), `comparisons cannot be chained; join them with "&"`)
		}
		if run == nil || o != run.operator {
			// In "a + b - c + d" each change of operator puts what came before one level deeper.
			if run != nil && o.precedence == run.operator.precedence {
				p.Descend()
				depth++
			}
			run = &term{form: operation, operator: o, operands: []*term{left}, at: left.at}
			left = run
		}
		p.Next()
		if p.Sees("->") && o.op == network.OpLess {
			syntax.Fail(p.Position(), `"if and only if" is written "<=>"`)
		}
		run.operands = append(run.operands, p.binary(o.precedence+1))
	}
	for range depth {
		p.Ascend()
	}
	return left
}

func (p *networkParser) unary() *term {
	t := &term{text: p.Token.Text, at: p.Position()}
	switch {
	case p.seesQuantifier() && p.scanner.Peek(2).Text == "in":
		syntax.Fail(t.at, "%q needs brackets around it", t.text)
	case p.Token.Kind == syntax.Word:
		t.form = word
	case p.Token.Kind == syntax.Quoted:
		t.form = quotedName
	case p.seesTruthValue():
		t.form = truthValue
		t.text = strings.ToLower(t.text)
	case p.Sees("!"), p.Sees("not"):
		return p.prefixed(operator{op: network.OpNot, sign: "!"}, comparison)
	case p.Sees("-"):
		p.isNetwork = true
		return p.prefixed(operator{op: network.OpNegate, sign: "-"}, signed)
	case p.Sees("("):
		return p.brackets()
	default:
		p.Expected(`a name, a number, "!", "-" or "("`)
	}
	if t.isElse() {
		p.isNetwork = true
	}
	p.Next()
	if !t.isName() || t.isNumeral() {
		return t
	}
	p.index(t)
	if t.isName() && p.Sees("=") && p.Comparisons != syntax.NoComparisons {
		t.compared = &mention{t.text, p.Position()}
		t.form = quotedName
		t.text, _ = p.Comparison(t.text)
	}
	return t
}

// index reads the index after a name, if there is one.
func (p *networkParser) index(name *term) {
	if !p.Sees("[") {
		return
	}
	if p.scanner.FollowsBlank(p.Token) {
		name.looseBracket = new(p.Position())
	}
	p.Descend()
	p.Next()
	name.form = indexed
	name.operands = []*term{p.expression()}
	p.closeIndex()
	p.Ascend()
}

func (p *networkParser) seesTruthValue() bool {
	return p.Token.Kind == syntax.Operator && (p.Token.Op == models.OpTrue || p.Token.Op == models.OpFalse)
}

// prefixed reads a unary operator and its operand.
func (p *networkParser) prefixed(o operator, loosest precedence) *term {
	t := &term{form: operation, operator: o, at: p.Position()}
	p.Descend()
	p.Next()
	t.operands = []*term{p.binary(loosest)}
	p.Ascend()
	return t
}

func (p *networkParser) brackets() *term {
	t := &term{form: bracketed, at: p.Position()}
	p.Descend()
	p.Next()
	if p.seesQuantifier() {
		t.operands = []*term{p.quantifier()}
	} else {
		t.operands = []*term{p.expression()}
	}
	if !p.Accept(")") {
		p.Expected(`an operator or ")"`)
	}
	p.Ascend()
	return t
}

const elseWord = "else"

func (t *term) isElse() bool { return t.form == word && t.text == elseWord }

func (t *term) isName() bool { return t.form == word || t.form == quotedName }

func (t *term) isNumeral() bool { return t.form == word && isNumeral(t.text) }

func isNumeral(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// inner returns the term without the brackets around it.
func (t *term) inner() *term {
	for t.form == bracketed {
		t = t.operands[0]
	}
	return t
}

// walk calls visit with t and each term inside it, the bounds of quantifiers included.
func (t *term) walk(visit func(*term)) {
	visit(t)
	if t.form == quantified {
		for _, bound := range t.parameter.domain.bounds() {
			bound.walk(visit)
		}
	}
	for _, operand := range t.operands {
		operand.walk(visit)
	}
}

// withGuard returns the terms, and the guard unless that is nil.
func withGuard(terms []*term, guard *term) []*term {
	if guard == nil {
		return terms
	}
	return append(slices.Clip(terms), guard)
}

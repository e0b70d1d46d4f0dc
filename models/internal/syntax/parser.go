// Package syntax has what the hand-written readers share: tokens, formulas, and giving up at the
// first mistake. Its [Scanner] reads the words of .iofts files, of guards and of flags.
//
// The grammar of a formula, in which binary operators group to the left:
//
//	formula = implies { "<=>" implies }
//	implies = or { "=>" or }
//	or      = xor { ( "|" | "||" | "or" ) xor }
//	xor     = and { "xor" and }
//	and     = unary { ( "&" | "&&" | "and" ) unary }
//	unary   = ( "!" | "not" ) unary | "(" formula ")" | "true" | "false" | name
//	name    = word | '"' text '"' | 'e"' text with Go's escapes '"'
package syntax

import (
	"iter"

	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/text"
)

// A Kind is a class of tokens.
type Kind uint8

// The kinds of token.
const (
	End      Kind = iota // of the line or the text
	Word                 // a bare name or a keyword
	Quoted               // a name in quotes; Text is the name
	Operator             // Op says which; if it is spelt as a word, Text is that word
	Symbol               // any other punctuation
)

// A Token is one word or sign, with the byte offset where it starts.
type Token struct {
	Kind   Kind
	Op     models.Op
	Text   string
	Offset int
}

// A Lexer splits a text into tokens.
type Lexer interface {
	// Scan returns the next token. After a line's End it goes on with the next line.
	Scan() Token
	// At returns the position of an offset.
	At(offset int) models.Position
}

// A Parser looks one token ahead.
type Parser struct {
	Lexer
	Token Token
	// Unsupported, if set, may word the error for an unexpected token.
	Unsupported func(Token) string

	depth    int
	literals map[models.FeatureName][2]*models.Formula
	nodes    []models.Formula  // allocated in blocks
	operands []*models.Formula // a stack
}

type failure struct{ err error }

// Fail abandons the reading, up to the nearest deferred [Catch].
func Fail(at models.Position, format string, args ...any) { Check(at.Errorf(format, args...)) }

// Check is like Fail if err is not nil.
func Check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Catch stores the error of a [Fail]. It must be deferred.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

// Next moves on, and returns the token that it leaves behind.
func (p *Parser) Next() Token {
	t := p.Token
	p.Token = p.Scan()
	return t
}

// Position returns the position of the current token.
func (p *Parser) Position() models.Position { return p.At(p.Token.Offset) }

// Sees reports whether the current token is the given keyword or sign.
func (p *Parser) Sees(s string) bool { return p.Token.Text == s && p.Token.Kind != Quoted }

// Accept moves past the given keyword or sign, if it comes next.
func (p *Parser) Accept(s string) bool {
	seen := p.Sees(s)
	if seen {
		p.Next()
	}
	return seen
}

// Expect moves past the given keyword or sign, or fails.
func (p *Parser) Expect(s string) {
	if !p.Accept(s) {
		p.Expected(`"` + s + `"`)
	}
}

// ExpectEnd fails unless the line is over.
func (p *Parser) ExpectEnd() {
	if p.Token.Kind != End {
		p.Expected("the end of the line")
	}
}

// Expected fails at the current token.
func (p *Parser) Expected(what string) {
	if p.Unsupported != nil {
		if message := p.Unsupported(p.Token); message != "" {
			Fail(p.Position(), "%s", message)
		}
	}
	found := "the end of the line"
	if p.Token.Kind != End {
		found = text.Excerpt(p.Token.Text)
	}
	Fail(p.Position(), "expected %s, found %s", what, found)
}

// Descend notes one more level of nesting, and fails past the limit. Ascend undoes it.
func (p *Parser) Descend() {
	if p.depth++; p.depth > limit.Nesting {
		p.depth = 0
		Fail(p.Position(), "this is nested deeper than the limit of %d levels", limit.Nesting)
	}
}

// Ascend undoes Descend.
func (p *Parser) Ascend() { p.depth-- }

// Formula reads a formula.
func (p *Parser) Formula() *models.Formula { return p.binary(models.OpIff) }

// binary reads a formula whose operators are no looser than the given one.
func (p *Parser) binary(loosest models.Op) *models.Formula {
	left := p.unary()
	for p.Token.Kind == Operator && models.OpAnd <= p.Token.Op && p.Token.Op <= loosest {
		op, base := p.Token.Op, len(p.operands)
		p.operands = append(p.operands, left)
		for p.Token.Kind == Operator && p.Token.Op == op {
			p.Next()
			right := p.binary(op - 1)
			p.operands = append(p.operands, right)
		}
		left = p.node(models.Formula{Op: op, Operands: append([]*models.Formula(nil), p.operands[base:]...)})
		p.operands = p.operands[:base]
	}
	return left
}

func (p *Parser) unary() *models.Formula {
	switch t := p.Token; {
	case t.Kind == Word || t.Kind == Quoted:
		return p.literal()[0]
	case t.Kind == Operator && t.Op <= models.OpFalse:
		p.Next()
		return p.node(models.Formula{Op: t.Op})
	case t.Kind == Operator && t.Op == models.OpNot:
		p.Descend()
		if p.Next(); p.Token.Kind == Word || p.Token.Kind == Quoted {
			p.Ascend()
			return p.literal()[1]
		}
		operand := p.unary()
		p.Ascend()
		return p.node(models.Formula{Op: models.OpNot, Operands: []*models.Formula{operand}})
	case !p.Sees("("):
		p.Expected(`a feature, "!" or "("`)
	}
	p.Descend()
	opening := p.Next()
	inner := p.Formula()
	if !p.Accept(")") {
		if at := p.At(opening.Offset); at.Line != p.Position().Line {
			Fail(at, `expected ")" to close this bracket`)
		}
		p.Expected(`an operator or ")"`)
	}
	p.Ascend()
	return inner
}

// literal reads a name, and returns the feature and its negation. Large files name the same features
// again and again, so all uses of one share their nodes, which have the position of the first.
func (p *Parser) literal() [2]*models.Formula {
	name := models.FeatureName(p.Token.Text)
	pair, known := p.literals[name]
	if !known {
		at := p.Position()
		pair[0] = p.node(models.Formula{Op: models.OpFeature, Feature: name, Line: int32(at.Line), Column: int32(at.Column)})
		pair[1] = p.node(models.Formula{Op: models.OpNot, Operands: []*models.Formula{pair[0]}})
		if p.literals == nil {
			p.literals = map[models.FeatureName][2]*models.Formula{}
		}
		p.literals[name] = pair
	}
	p.Next()
	return pair
}

// Features yields one node for each feature that the formulas so far have named.
func (p *Parser) Features() iter.Seq[*models.Formula] {
	return func(yield func(*models.Formula) bool) {
		for _, pair := range p.literals {
			if !yield(pair[0]) {
				return
			}
		}
	}
}

func (p *Parser) node(f models.Formula) *models.Formula {
	const maxBlock = 512
	if len(p.nodes) == cap(p.nodes) {
		p.nodes = make([]models.Formula, 0, min(2*cap(p.nodes)+1, maxBlock))
	}
	p.nodes = append(p.nodes, f)
	return &p.nodes[len(p.nodes)-1]
}

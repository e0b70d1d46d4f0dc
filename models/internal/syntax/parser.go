package syntax

import (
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
	Comparisons Comparisons

	depth    int // of nesting
	literals map[models.FeatureName]literals
	nodes    []models.Formula  // the block that the next node of a formula comes from
	operands []*models.Formula // a stack of the operands of unfinished operators

	unresolved     []*models.Formula
	bracketContent int   // the offset of the first token in the innermost bracket of a formula, or 0
	unfinished     *Term // see comparison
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
	p.depth++
	if p.depth > limit.Nesting {
		p.depth = 0 // a reader may go on with the next line
		Fail(p.Position(), "this is nested deeper than the limit of %d levels", limit.Nesting)
	}
}

// Ascend undoes Descend.
func (p *Parser) Ascend() { p.depth-- }

// SeesName reports whether the current token can name a state or an action, which keywords can.
func (p *Parser) SeesName() bool {
	isKeyword := p.Token.Kind == Operator && LeadingWord(p.Token.Text, "") != ""
	return isKeyword || p.seesFeature()
}

// Name reads a name, or fails saying what it was to be.
func (p *Parser) Name(what string) string {
	if !p.SeesName() {
		p.Expected(what)
	}
	return p.Next().Text
}

// DirectedAction reads an input or an output, if one comes next.
func (p *Parser) DirectedAction() (models.Action, bool) {
	switch {
	case p.Accept("?"):
		return models.Action{Kind: models.Input, Name: p.Name("the name of an input")}, true
	case p.Accept("!"):
		return models.Action{Kind: models.Output, Name: p.Name("the name of an output")}, true
	}
	return models.Action{}, false
}

// List calls item for each of the comma-separated items up to the end of the line.
func (p *Parser) List(item func()) {
	for p.Token.Kind != End {
		item()
		if !p.Accept(",") && p.Token.Kind != End {
			p.Expected(`"," or the end of the line`)
		}
	}
}

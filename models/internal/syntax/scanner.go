package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/text"
)

// A Scanner is the Lexer of the .iofts format.
type Scanner struct {
	text   string
	offset int
	at     func(offset int) models.Position
	// lines is true in a file, where "\n" ends a statement and "#" starts a comment.
	lines bool
}

// NewScanner returns a scanner at the start of a file.
func NewScanner(f *text.File) *Scanner { return &Scanner{text: f.Text, at: f.At, lines: true} }

// Fragment returns a parser for a piece of text, such as an attribute or a flag, that starts at the
// given position. It may fail.
func Fragment(s string, start models.Position) *Parser {
	within := &text.File{Text: s}
	p := &Parser{Lexer: &Scanner{text: s, at: func(offset int) models.Position {
		at, inner := start, within.At(offset)
		if at.Line += inner.Line - 1; inner.Line > 1 {
			at.Column = 1
		}
		at.Column += inner.Column - 1
		return at
	}}}
	p.Next()
	return p
}

// WholeFormula reads a piece of text that is one formula. It may fail.
func WholeFormula(s string, start models.Position) *models.Formula {
	p := Fragment(s, start)
	f := p.Formula()
	if p.Token.Kind != End {
		p.Expected("an operator or the end of the formula")
	}
	return f
}

// At returns the position of an offset.
func (s *Scanner) At(offset int) models.Position { return s.at(offset) }

// Done reports whether the whole text has been scanned.
func (s *Scanner) Done() bool { return s.offset == len(s.text) }

// Offset returns how much of the text has been scanned.
func (s *Scanner) Offset() int { return s.offset }

// SkipLine moves to the end of the line that holds the given offset.
func (s *Scanner) SkipLine(offset int) {
	line, _, _ := strings.Cut(s.text[offset:], "\n")
	s.offset = offset + len(line)
}

// Scan returns the next token.
func (s *Scanner) Scan() Token {
	rest := strings.TrimLeftFunc(s.text[s.offset:], func(r rune) bool { return unicode.IsSpace(r) && (r != '\n' || !s.lines) })
	s.offset = len(s.text) - len(rest)
	if s.lines && strings.HasPrefix(rest, "#") {
		s.SkipLine(s.offset)
		rest = s.text[s.offset:]
	}
	t, size := Token{Offset: s.offset}, 0
	switch word := LeadingWord(rest, ""); {
	case rest == "":
	case rest[0] == '\n':
		size = 1
	case rest[0] == '"' || strings.HasPrefix(rest, `e"`):
		t.Kind = Quoted
		t.Text, size = s.quoted(rest)
	case word != "":
		t.Kind, t.Text, size = Word, word, len(word)
		if op, ok := wordOperator(word); ok {
			t.Kind, t.Op = Operator, op
		}
	default:
		t.Kind, t.Op, t.Text = Sign(rest)
		size = len(t.Text)
	}
	s.offset += size
	return t
}

func (s *Scanner) quoted(rest string) (name string, size int) {
	if rest[0] == 'e' {
		literal, err := strconv.QuotedPrefix(rest[1:])
		if name, _ = strconv.Unquote(literal); err != nil || !utf8.ValidString(name) {
			Fail(s.at(s.offset), `expected a closing quote, and only Go's escapes after e"`)
		}
		return name, 1 + len(literal)
	}
	end := strings.IndexAny(rest[1:], "\"\n")
	if end < 0 || rest[1+end] != '"' {
		Fail(s.at(s.offset), "expected a closing quote on this line")
	}
	return rest[1 : 1+end], end + 2
}

// LeadingWord returns the letters, digits, underscores and extra characters that start s.
func LeadingWord(s, extra string) string {
	for i, r := range s {
		switch {
		case 'a' <= r|0x20 && r|0x20 <= 'z', '0' <= r && r <= '9', r == '_':
		case r >= utf8.RuneSelf && unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark):
		case r != ' ' && strings.ContainsRune(extra, r):
		default:
			return s[:i]
		}
	}
	return s
}

func wordOperator(word string) (models.Op, bool) {
	switch word {
	case "true", "True":
		return models.OpTrue, true
	case "false", "False":
		return models.OpFalse, true
	case "not":
		return models.OpNot, true
	case "and":
		return models.OpAnd, true
	case "xor":
		return models.OpXor, true
	case "or":
		return models.OpOr, true
	}
	return 0, false
}

// Sign returns the operator or symbol that starts s, which is not empty.
func Sign(s string) (Kind, models.Op, string) {
	_, size := utf8.DecodeRuneInString(s)
	switch s[:min(2, len(s))] {
	case "||", "&&", "!=", "=>", "->", "..", "==", ">=":
		size = 2
	case "<=":
		size = len(s) - len(strings.TrimPrefix(s[2:], ">"))
	}
	switch sign := s[:size]; sign {
	case "|", "||":
		return Operator, models.OpOr, sign
	case "&", "&&":
		return Operator, models.OpAnd, sign
	case "!":
		return Operator, models.OpNot, sign
	case "=>":
		return Operator, models.OpImplies, sign
	case "<=>":
		return Operator, models.OpIff, sign
	default:
		return Symbol, 0, sign
	}
}

// SeesName reports whether the current token can name a state or an action, which keywords can.
func (p *Parser) SeesName() bool {
	t := p.Token
	return t.Kind == Word || t.Kind == Quoted || t.Kind == Operator && LeadingWord(t.Text, "") != ""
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

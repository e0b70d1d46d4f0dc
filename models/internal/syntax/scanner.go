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
	at := func(offset int) models.Position {
		inner := within.At(offset)
		if inner.Line == 1 {
			inner.Column += start.Column - 1
		}
		return models.Position{File: start.File, Line: start.Line + inner.Line - 1, Column: inner.Column}
	}
	p := &Parser{Lexer: &Scanner{text: s, at: at}}
	p.Next()
	return p
}

// WholeFormula reads a piece of text that is one guard. It may fail.
func WholeFormula(s string, start models.Position) *models.Formula {
	return WholeFormulaWith(Equalities, s, start)
}

// WholeFormulaWith is like WholeFormula, with the given comparisons.
func WholeFormulaWith(comparisons Comparisons, s string, start models.Position) *models.Formula {
	p := Fragment(s, start)
	p.Comparisons = comparisons
	f := p.Formula()
	if p.Sees("-") || p.Sees("+") {
		p.Expected("an operator or the end of the formula (a name with a sign in it needs double quotes)")
	}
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
	s.offset = offset
	s.offset += len(s.RestOfLine())
}

// RestOfLine returns what has not been scanned of the line.
func (s *Scanner) RestOfLine() string {
	line, _, _ := strings.Cut(s.text[s.offset:], "\n")
	return line
}

// Scan returns the next token.
func (s *Scanner) Scan() Token {
	rest := s.skipBlanks()
	t := Token{Kind: End, Offset: s.offset}
	size := 0
	switch word := LeadingWord(rest, ""); {
	case rest == "":
	case rest[0] == '\n':
		size = 1
	case rest[0] == '"':
		t.Kind = Quoted
		t.Text, size = s.quoted(rest)
	case strings.HasPrefix(rest, `e"`):
		t.Kind = Quoted
		t.Text, size = s.escaped(rest)
	case word != "":
		t.Kind, t.Op = classify(word)
		t.Text = word
		size = len(word)
	default:
		t.Kind, t.Op, t.Text = Sign(rest)
		size = len(t.Text)
	}
	s.offset += size
	return t
}

// Peek returns the token that the given number of further scans would, but does not look past the end of the line.
func (s *Scanner) Peek(scans int) Token {
	ahead := *s
	t := ahead.Scan()
	for ; scans > 1 && t.Kind != End; scans-- {
		t = ahead.Scan()
	}
	return t
}

// FollowsBlank reports whether there is one just before a token.
func (s *Scanner) FollowsBlank(t Token) bool {
	before, _ := utf8.DecodeLastRuneInString(s.text[:t.Offset])
	return unicode.IsSpace(before)
}

// skipBlanks moves past blanks and a comment, but not past the end of a statement. It returns the
// text that is left.
func (s *Scanner) skipBlanks() string {
	rest := strings.TrimPrefix(s.text[s.offset:], " ")
	// Nearly every token follows at most one space, so the search for other blanks is seldom needed.
	if rest != "" && (rest[0] <= ' ' || rest[0] >= utf8.RuneSelf) {
		rest = strings.TrimLeftFunc(rest, func(r rune) bool { return unicode.IsSpace(r) && (r != '\n' || !s.lines) })
	}
	s.offset = len(s.text) - len(rest)
	if s.lines && strings.HasPrefix(rest, "#") {
		s.SkipLine(s.offset)
	}
	return s.text[s.offset:]
}

// quoted returns the name in "…" that starts rest, and the size of its spelling.
func (s *Scanner) quoted(rest string) (name string, size int) {
	inside := rest[1:]
	end := strings.IndexAny(inside, "\"\n")
	if end < 0 || inside[end] != '"' {
		Fail(s.at(s.offset), "expected a closing quote on this line")
	}
	return inside[:end], end + len(`""`)
}

// escaped is like quoted for a name in e"…".
func (s *Scanner) escaped(rest string) (name string, size int) {
	literal, err := strconv.QuotedPrefix(rest[len("e"):])
	if err == nil {
		name, err = strconv.Unquote(literal)
	}
	if err != nil || !utf8.ValidString(name) {
		Fail(s.at(s.offset), `expected a closing quote, and only Go's escapes after e"`)
	}
	return name, len("e") + len(literal)
}

// LeadingWord returns the letters, digits, underscores and extra characters that start s.
func LeadingWord(s, extra string) string {
	const lowerCase = 'a' - 'A' // the one bit in which the two cases of an ASCII letter differ
	for i, r := range s {
		switch {
		case 'a' <= r|lowerCase && r|lowerCase <= 'z', '0' <= r && r <= '9', r == '_':
		case r >= utf8.RuneSelf && unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark):
		case r != ' ' && strings.ContainsRune(extra, r):
		default:
			return s[:i]
		}
	}
	return s
}

// classify tells a keyword of formulas from any other word.
func classify(word string) (Kind, models.Op) {
	switch word {
	case "true", "True":
		return Operator, models.OpTrue
	case "false", "False":
		return Operator, models.OpFalse
	case "not":
		return Operator, models.OpNot
	case "and":
		return Operator, models.OpAnd
	case "xor":
		return Operator, models.OpXor
	case "or":
		return Operator, models.OpOr
	}
	return Word, 0
}

// Sign returns the operator or symbol that starts s, which is not empty.
func Sign(s string) (Kind, models.Op, string) {
	_, size := utf8.DecodeRuneInString(s)
	switch s[:min(2, len(s))] {
	case "||", "&&", "!=", "=>", "->", "..", "==", ">=", ":=":
		size = 2
	case "<=":
		size = len("<=")
		if strings.HasPrefix(s, "<=>") {
			size = len("<=>")
		}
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

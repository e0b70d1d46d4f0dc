package uvl

import (
	"strings"
	"unicode"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// wordExtras are the signs that the grammar allows in a bare name after its first letter.
const wordExtras = `#§%?\';`

// The lexer gives numbers, strings in single quotes and the names of functions the kind Symbol.
type lexer struct {
	*text.File
	tabWidth int
	offset   int
	brackets int  // how many are open
	midLine  bool // a token of this line has been scanned
	indent   int  // of the line of the latest token
}

func (l *lexer) done() bool { return l.offset == len(l.Text) }

// Scan returns the next token. The end of a line is one, except inside brackets.
func (l *lexer) Scan() syntax.Token {
	if !l.midLine {
		l.indent, _ = text.Indent(l.Text[l.offset:], l.tabWidth)
		l.midLine = true
	}
	l.skipBlanks()
	t := syntax.Token{Offset: l.offset}
	rest := l.Text[l.offset:]
	switch {
	case rest == "":
	case rest[0] == '\n':
		l.offset++
		l.midLine = false
	case rest[0] == '\'':
		l.quoted()
		t.Kind = syntax.Symbol
		t.Text = l.Text[t.Offset:l.offset]
	case startsNumber(rest):
		t.Kind = syntax.Symbol
		t.Text = l.number()
	case startsName(rest):
		l.name(&t)
	default:
		t.Kind, t.Op, t.Text = syntax.Sign(rest)
		l.offset += len(t.Text)
		switch rest[0] {
		case '(', '[', '{':
			l.brackets++
		case ')', ']', '}':
			l.brackets--
		}
	}
	return t
}

func (l *lexer) skipBlanks() {
	for !l.done() {
		rest := l.Text[l.offset:]
		switch c := rest[0]; {
		case c == ' ', c == '\t', c == '\f', c == '\n' && l.brackets > 0:
			l.offset++
		case strings.HasPrefix(rest, string(text.NoBreakSpace)):
			l.offset += len(string(text.NoBreakSpace))
		case c != '/':
			return
		case strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			l.offset += len(comment)
		case strings.HasPrefix(rest, "/*"):
			size := strings.Index(rest[len("/*"):], "*/")
			if size < 0 {
				syntax.Fail(l.At(l.offset), `expected "*/" to close this comment`)
			}
			l.offset += size + len("/**/")
		default:
			return
		}
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsNumber(s string) bool {
	return s != "" && (isDigit(s[0]) || len(s) > 1 && s[0] == '.' && isDigit(s[1]))
}

func startsName(s string) bool {
	for _, r := range s {
		return r == '"' || r == '_' || unicode.IsLetter(r)
	}
	return false
}

// number scans a number and any letters that stick to it.
func (l *lexer) number() string {
	start := l.offset
	l.offset += len(syntax.LeadingWord(l.Text[l.offset:], ""))
	if startsNumber(l.Text[l.offset:]) {
		l.offset += len(".")
		l.offset += len(syntax.LeadingWord(l.Text[l.offset:], ""))
	}
	return l.Text[start:l.offset]
}

// quoted scans text in either kind of quotes. A description may run over several lines.
func (l *lexer) quoted() string {
	quote := l.Text[l.offset : l.offset+1]
	content, _, closed := strings.Cut(l.Text[l.offset+1:], quote)
	if !closed || l.brackets == 0 && strings.Contains(content, "\n") {
		syntax.Fail(l.At(l.offset), "expected a closing quote")
	}
	l.offset += len(quote) + len(content) + len(quote)
	return content
}

// name scans a name with its dotted parts.
func (l *lexer) name(t *syntax.Token) {
	t.Kind, t.Text = l.part()
	if l.seesDottedPart() {
		parts := []string{t.Text}
		for l.seesDottedPart() {
			l.offset++
			_, part := l.part()
			parts = append(parts, part)
		}
		t.Kind = syntax.Quoted
		t.Text = strings.Join(parts, ".")
	}
	if t.Kind != syntax.Word {
		return
	}
	switch t.Text {
	case "true":
		t.Kind = syntax.Operator
		t.Op = models.OpTrue
	case "false":
		t.Kind = syntax.Operator
		t.Op = models.OpFalse
	case "sum", "avg", "len", "floor", "ceil":
		if strings.HasPrefix(strings.TrimLeft(l.Text[l.offset:], " \t"), "(") {
			t.Kind = syntax.Symbol
		}
	}
}

func (l *lexer) seesDottedPart() bool {
	rest, dotted := strings.CutPrefix(l.Text[l.offset:], ".")
	return dotted && startsName(rest)
}

func (l *lexer) part() (syntax.Kind, string) {
	if l.Text[l.offset] == '"' {
		return syntax.Quoted, l.quoted()
	}
	word := syntax.LeadingWord(l.Text[l.offset:], wordExtras)
	l.offset += len(word)
	return syntax.Word, word
}

package kparse

import (
	"strings"
	"unicode/utf8"

	"spinal/internal/kconfig"
	"spinal/models/internal/text"
)

// A tokenKind is a class of tokens.
type tokenKind uint8

const (
	end       tokenKind = iota // of the statement
	word                       // a keyword, or a symbol
	expansion                  // a word that came from a macro, and so is no keyword
	quoted
	probe // a word or a string with a placeholder in it
	sign
)

type token struct {
	kind tokenKind
	text string
	// spelling is how a probe is written.
	spelling string
}

// A scanner is the place in one file.
type scanner struct {
	rest       string
	lineNumber int
	file       *kconfig.File
	// spelling is the name by which the file was sourced.
	spelling string
}

func isNameByte(b byte) bool {
	return 'A' <= b && b <= 'Z' || b == '_' || 'a' <= b && b <= 'z' || '0' <= b && b <= '9'
}

func isWordByte(b byte) bool { return isNameByte(b) || b == '-' || b == '/' || b == '.' || b == '$' }

// scanStatement sets the tokens and the line of the next statement. It carries out an assignment, which leaves no
// tokens.
func (p *parser) scanStatement() {
	p.skipBlanks()
	start := p.rest
	p.line = kconfig.Line{File: p.file, Number: p.lineNumber}
	p.tokens = p.tokens[:0]
	p.next = 0
	p.empty = p.empty[:0]
	for p.rest != "" && p.rest[0] != '\n' && p.rest[0] != '#' {
		p.scanToken()
		p.skipBlanks()
		if len(p.tokens) == 1 && p.scanAssignment() {
			return
		}
	}
	p.line.Text = oneLine(start[:len(start)-len(p.rest)])
	p.takeLine()
}

// oneLine joins the lines of a statement.
func oneLine(s string) string {
	if !strings.Contains(s, "\n") {
		return strings.TrimSpace(s)
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(s, "\\\n", " ")), " ")
}

// takeLine moves to the start of the next line, and returns what was left of this one.
func (s *scanner) takeLine() (line string) {
	line, s.rest, _ = strings.Cut(s.rest, "\n")
	s.lineNumber++
	return line
}

func (s *scanner) skipBlanks() {
	for s.rest != "" {
		switch {
		case s.rest[0] == ' ' || s.rest[0] == '\t':
			s.rest = s.rest[1:]
		case strings.HasPrefix(s.rest, "\\\n"):
			s.takeLine()
		default:
			return
		}
	}
}

// scanAssignment reports whether the first token is the variable of an assignment, and if so carries that out.
func (p *parser) scanAssignment() bool {
	name := p.tokens[0]
	if name.kind != word && name.kind != expansion {
		return false
	}
	for _, operator := range []string{"=", ":=", "+="} {
		if strings.HasPrefix(p.rest, operator) && !isKeyword(name) {
			value, _, _ := strings.Cut(p.rest[len(operator):], "\n")
			p.assign(name.text, operator, strings.TrimLeft(value, " \t"))
			p.takeLine()
			p.tokens = p.tokens[:0]
			return true
		}
	}
	return false
}

func (p *parser) scanToken() {
	start := p.rest
	var t token
	switch first := p.rest[0]; {
	case isWordByte(first):
		t = p.scanWord()
	case first == '"' || first == '\'':
		t = p.scanQuoted()
	default:
		t = p.scanSign()
	}
	if hasPlaceholder(t.text) {
		t.kind = probe
		t.spelling = strings.Trim(start[:len(start)-len(p.rest)], `"'`)
	}
	if t.text != "" || t.kind == quoted { // a macro may expand to nothing
		p.tokens = append(p.tokens, t)
	}
}

func (p *parser) seesReference() bool { return strings.HasPrefix(p.rest, "$(") && !p.lacksMacros }

func (p *parser) scanReference() string {
	value, size := p.reference(p.rest, nil)
	p.rest = p.rest[size:]
	return value
}

func (p *parser) scanWord() token {
	t := token{kind: word}
	for p.rest != "" && isWordByte(p.rest[0]) {
		if p.seesReference() {
			t.kind = expansion
			t.text += p.scanReference()
			p.spend(len(t.text))
			continue
		}
		size := 1
		for size < len(p.rest) && isWordByte(p.rest[size]) && !strings.HasPrefix(p.rest[size:], "$(") {
			size++
		}
		if strings.ContainsAny(p.rest[:size], "/.") {
			p.needOld(`a word with "/" or "." that is not in quotes`)
		}
		t.text += p.rest[:size]
		p.rest = p.rest[size:]
	}
	return t
}

func (p *parser) scanQuoted() token {
	quote := p.rest[0]
	p.rest = p.rest[1:]
	var content strings.Builder
	for p.rest != "" && p.rest[0] != quote && p.rest[0] != '\n' {
		switch {
		case p.seesReference():
			content.WriteString(p.scanReference())
			continue
		case strings.HasPrefix(p.rest, "\\\n") && p.isKconfiglib:
			p.takeLine()
			continue
		case p.rest[0] == '\\':
			p.rest = p.rest[1:]
		}
		if p.rest != "" && p.rest[0] != '\n' {
			content.WriteByte(p.rest[0])
			p.rest = p.rest[1:]
		}
	}
	if p.rest != "" && p.rest[0] == quote {
		p.rest = p.rest[1:]
	} else {
		p.warnf(p.line, "this string has no closing quote, so it ends with the line")
	}
	if p.isKconfiglib {
		return token{kind: quoted, text: expandBare(content.String(), p.LookupEnv)}
	}
	return token{kind: quoted, text: content.String()}
}

// scanSign returns a token without text for a character that is no part of the language.
func (p *parser) scanSign() token {
	for _, s := range [...]string{"&&", "||", "!=", "<=", ">=", "(", ")", "!", "=", "<", ">"} {
		if strings.HasPrefix(p.rest, s) {
			p.rest = p.rest[len(s):]
			return token{kind: sign, text: s}
		}
	}
	_, size := utf8.DecodeRuneInString(p.rest)
	p.warnf(p.line, "the character %s is ignored", text.Excerpt(p.rest[:size]))
	p.rest = p.rest[size:]
	return token{}
}

// skipHelp moves past the lines that are indented as far as the first. That one is help text however it is indented.
func (p *parser) skipHelp() {
	least := 0
	for isFirst := true; p.rest != ""; isFirst = false {
		indent, content := indentation(p.rest)
		switch {
		case content == "" || content[0] == '\n':
		case indent == 0 && isFirst:
			p.warnIfSwallowed(content)
		case indent == 0 || indent < least:
			return
		case least == 0:
			least = indent
		}
		p.takeLine()
	}
}

func (p *parser) warnIfSwallowed(content string) {
	if _, isStatement := statements[leadingName(content)]; isStatement {
		line := kconfig.Line{File: p.file, Number: p.lineNumber}
		p.warnf(line, `this line is read as help text, since it directly follows "help"`)
	}
}

// indentation returns the columns of the blanks that start s, and what follows them.
func indentation(s string) (columns int, content string) {
	const tabWidth = 8
	for i := range len(s) {
		switch s[i] {
		case ' ':
			columns++
		case '\t':
			columns += tabWidth - columns%tabWidth
		default:
			return columns, s[i:]
		}
	}
	return columns, ""
}

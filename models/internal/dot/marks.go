package dot

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// One pass over the text makes up for two things that gonum's parser lacks.
//
// Its syntax tree has no positions. But its edges and attributes come in the order of the text, so a
// look at where the arrows and equals signs are gives them theirs.
//
// It knows no node lists, such as "a, b -> c". But it takes undirected edges in a digraph, which no
// model has. So each comma of a node list is handed to it as "--".

// listSign stands for the comma of a node list in the text that gonum gets.
const listSign = "--"

// marks holds positions, each list in the order of the text.
type marks struct {
	arrows []models.Position
	values []models.Position // of what follows each "="
	commas []models.Position // of node lists
}

// A marker finds the marks of a file.
type marker struct {
	marks
	file *text.File
	out  []byte // the text so far, as gonum gets it

	chain        int   // the arrows and commas of the statement so far
	outerChains  []int // the same for each unfinished statement that holds an open brace
	depth        int   // the open braces, and the sum of outerChains
	inAttributes bool  // between square brackets
	inHeading    bool  // between the keyword subgraph and its brace
	// afterOperand is true after a name or a subgraph. If another follows, that starts a new statement.
	afterOperand bool
}

// findMarks returns the marks of a file, and its text with comments blanked and the commas of node
// lists replaced. It may fail.
func findMarks(f *text.File) (marks, []byte) {
	m := marker{file: f, out: make([]byte, 0, len(f.Text))}
	for offset := 0; offset < len(f.Text); {
		size := m.token(offset)
		// gonum recurses over both.
		if m.depth+m.chain > limit.Nesting {
			syntax.Fail(f.At(offset), "this is nested or chained beyond the limit of %d levels", limit.Nesting)
		}
		offset += size
	}
	return m.marks, m.out
}

// token passes the blank, comment, name or sign at offset, and returns its size.
func (m *marker) token(offset int) (size int) {
	rest := m.file.Text[offset:]
	switch {
	case rest[0] <= ' ':
		size = 1
	case pastedBlankSize(rest) > 0:
		size = pastedBlankSize(rest)
		m.blank(rest[:size])
		return size
	case rest[0] == '#' || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*"):
		size = commentSize(m.file, offset)
		m.blank(rest[:size])
		return size
	case rest[0] == ',' && !m.inAttributes:
		m.commas = append(m.commas, m.file.At(offset))
		m.chain++
		m.afterOperand = false
		m.out = append(m.out, listSign...)
		return len(",")
	case isSign(rest[0]):
		size = m.sign(offset)
		m.afterOperand = rest[0] == '}'
	default:
		size = nameSize(m.file, offset)
		m.name(rest[:size])
	}
	m.out = append(m.out, rest[:size]...)
	return size
}

// name notes a name or a keyword.
func (m *marker) name(word string) {
	if m.afterOperand {
		m.chain = 0
	}
	if strings.EqualFold(word, "subgraph") {
		m.inHeading = true
	}
	m.afterOperand = !m.inHeading
}

// blank writes a blank for each character of s, and keeps its line ends.
func (m *marker) blank(s string) {
	for _, r := range s {
		if r == '\n' {
			m.out = append(m.out, '\n')
		} else {
			m.out = append(m.out, ' ')
		}
	}
}

// sign notes the punctuation at offset, and returns its size.
func (m *marker) sign(offset int) int {
	switch rest := m.file.Text[offset:]; {
	case strings.HasPrefix(rest, "--"):
		syntax.Fail(m.file.At(offset), `expected "->": a model is a digraph`)
	case strings.HasPrefix(rest, "->"):
		m.arrows = append(m.arrows, m.file.At(offset))
		m.chain++
		return len("->")
	case rest[0] == '=':
		value := strings.TrimPrefix(strings.TrimLeft(rest[1:], " \t"), `"`)
		at := m.file.At(offset)
		at.Column += len(rest) - len(value)
		m.values = append(m.values, at)
	case rest[0] == ';':
		m.chain = 0
	case rest[0] == '[':
		m.inAttributes = true
	case rest[0] == ']':
		m.inAttributes = false
		m.chain = 0
	case rest[0] == '{':
		m.openBrace()
	case rest[0] == '}':
		m.closeBrace()
	}
	return 1
}

func (m *marker) openBrace() {
	if m.afterOperand {
		m.chain = 0
	}
	m.inHeading = false
	m.outerChains = append(m.outerChains, m.chain)
	m.depth += 1 + m.chain
	m.chain = 0
}

func (m *marker) closeBrace() {
	last := len(m.outerChains) - 1
	if last < 0 {
		return // gonum reports the stray brace
	}
	m.chain = m.outerChains[last]
	m.depth -= 1 + m.chain
	m.outerChains = m.outerChains[:last]
}

func isSign(c byte) bool {
	switch c {
	case '-', '>', ':', ';', ',', '=', '[', ']', '{', '}', '/', '#':
		return true
	}
	return false
}

// nameSize measures a word, a number, or a string in double quotes or angle brackets.
func nameSize(f *text.File, start int) (size int) {
	switch rest := f.Text[start:]; rest[0] {
	case '"':
		size = quotedSize(rest)
	case '<':
		size = htmlSize(rest)
	default:
		size = wordSize(rest)
	}
	if size < 0 {
		syntax.Fail(f.At(start), "expected the end of this string")
	}
	return size
}

// pastedBlankSize measures a no-break space or the like that starts s, or returns 0. Text that is copied from a
// web page has them. To Graphviz they are letters, which would make another state of an indented name.
func pastedBlankSize(s string) int {
	if s[0] < utf8.RuneSelf {
		return 0
	}
	const zeroWidthSpace, byteOrderMark = '\u200B', '\uFEFF'
	if r, size := utf8.DecodeRuneInString(s); unicode.IsSpace(r) || r == zeroWidthSpace || r == byteOrderMark {
		return size
	}
	return 0
}

func wordSize(s string) int {
	for i := range len(s) {
		if c := s[i]; c <= ' ' || c == '"' || c == '<' || isSign(c) || pastedBlankSize(s[i:]) > 0 {
			return i
		}
	}
	return len(s)
}

// quotedSize measures the string in double quotes that starts s, or returns -1 if it has no end.
func quotedSize(s string) int {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return -1
}

// htmlSize measures the string in angle brackets that starts s, or returns -1 if it has no end.
func htmlSize(s string) int {
	open := 0
	for i := range len(s) {
		switch s[i] {
		case '<':
			open++
		case '>':
			open--
		}
		if open == 0 {
			return i + 1
		}
	}
	return -1
}

func commentSize(f *text.File, start int) int {
	rest := f.Text[start:]
	inside, isBlock := strings.CutPrefix(rest, "/*")
	if !isBlock {
		line, _, _ := strings.Cut(rest, "\n")
		return len(line)
	}
	size := strings.Index(inside, "*/")
	if size < 0 {
		syntax.Fail(f.At(start), `expected "*/" to close this comment`)
	}
	return size + len("/**/")
}

// original turns a position in the text that gonum got into one in the file.
func (m *marks) original(at models.Position) models.Position {
	for _, comma := range m.commas {
		if comma.Line == at.Line && comma.Column < at.Column {
			at.Column -= len(listSign) - len(",")
		}
	}
	return at
}

// take removes the first of the positions and returns it.
func take(positions *[]models.Position) models.Position {
	first := (*positions)[0]
	*positions = (*positions)[1:]
	return first
}

// Package xmlscan walks an XML document element by element, with positions.
//
// encoding/xml takes several times as long over a feature model as counting its products does, so
// this package scans the text itself and allocates next to nothing. Its tests hold it to
// encoding/xml. It expands no entities but XML's own five and character references, and fetches
// nothing. Mistakes are reported through [syntax.Fail].
package xmlscan

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A Scanner is inside some element of a document.
type Scanner struct {
	file       *text.File
	src        string
	offset     int
	open       []string // the full names of the enclosing elements
	selfClosed bool     // the innermost of them has no content
	start      int      // the offset of the latest start tag
	attributes []attribute
}

type attribute struct {
	name, value string
	offset      int
}

// Root moves into the document's root element and returns its name. Names lose their prefix.
func Root(f *text.File) (*Scanner, string) {
	s := &Scanner{file: f, src: f.Text}
	s.skipOutside()
	if s.offset == len(s.src) {
		s.fail(s.offset, "expected an XML element")
	}
	return s, s.startTag()
}

// Finish fails if anything but comments follows the root element, which must have been left.
func (s *Scanner) Finish() {
	if s.skipOutside(); s.offset < len(s.src) {
		s.fail(s.offset, "expected nothing after the root element")
	}
}

// Position returns where the latest start tag is.
func (s *Scanner) Position() models.Position { return s.file.At(s.start) }

// Offset returns how far the text has been read.
func (s *Scanner) Offset() int { return s.offset }

// Attribute returns an attribute of the latest start tag, and the offset of its value.
func (s *Scanner) Attribute(name string) (value string, offset int, ok bool) {
	for _, a := range s.attributes {
		if a.name == name {
			return s.unescape(a.value, a.offset), a.offset, true
		}
	}
	return "", 0, false
}

// Required returns an attribute of the latest start tag, or fails.
func (s *Scanner) Required(name string) string {
	value, _, ok := s.Attribute(name)
	if !ok {
		s.fail(s.start, "expected the attribute %s on <%s>", name, s.open[len(s.open)-1])
	}
	return value
}

// Child moves into the next child of the current element and returns its name. If there is none, it
// leaves the current element and returns false. Text between the children is passed over.
func (s *Scanner) Child() (string, bool) { return s.advance(nil) }

// Skip leaves the current element, whatever it holds.
func (s *Scanner) Skip() {
	for depth := len(s.open); len(s.open) >= depth; {
		s.advance(nil)
	}
}

// Text leaves the current element, which must have no children, and returns its text. A comment in
// it leaves only its line ends.
func (s *Scanner) Text() string {
	var content string
	var joined strings.Builder
	if _, ok := s.advance(func(piece string) {
		if content == "" {
			content = piece
			return
		}
		if joined.Len() == 0 {
			joined.WriteString(content)
		}
		joined.WriteString(piece)
		content = joined.String()
	}); ok {
		s.fail(s.start, "expected only text in <%s>", s.open[len(s.open)-2])
	}
	return content
}

// advance moves past the next tag, handing the text before it to keep, if that is set.
func (s *Scanner) advance(keep func(string)) (child string, ok bool) {
	if s.selfClosed {
		s.open, s.selfClosed = s.open[:len(s.open)-1], false
		return "", false
	}
	for {
		rest := s.src[s.offset:]
		size := strings.IndexByte(rest, '<')
		if size < 0 || size == len(rest)-1 {
			s.fail(len(strings.TrimRight(s.src, "\n")), "the file ends early: expected </%s>", s.open[len(s.open)-1])
		}
		if keep != nil {
			keep(s.unescape(rest[:size], s.offset))
		}
		s.offset += size
		switch rest[size+1] {
		case '/':
			s.endTag()
			return "", false
		case '!', '?':
			if content := s.skipMarkup(); keep != nil {
				keep(content)
			}
		default:
			return s.startTag(), true
		}
	}
}

func (s *Scanner) skipOutside() {
	for s.skipBlanks(); s.sees("<?") || s.sees("<!"); s.skipBlanks() {
		s.skipMarkup()
	}
}

// skipMarkup passes a comment, CDATA section, declaration or processing instruction, and returns
// the text that stands for it.
func (s *Scanner) skipMarkup() string {
	opening, closing := "<!", ">"
	switch {
	case s.sees("<!--"):
		opening, closing = "<!--", "-->"
	case s.sees("<![CDATA["):
		opening, closing = "<![CDATA[", "]]>"
	case s.sees("<?"):
		opening, closing = "<?", "?>"
	}
	content, _, closed := strings.Cut(s.src[s.offset+len(opening):], closing)
	if !closed {
		s.fail(s.offset, "expected %s to close this", closing)
	}
	if closing == ">" && (!strings.HasPrefix(content, "DOCTYPE") || len(s.open) > 0) {
		s.fail(s.offset, "expected a comment, a CDATA section or, before the root, a document type")
	}
	if closing == ">" && strings.Contains(content, "[") {
		s.fail(s.offset, "a document type with its own declarations is not supported")
	}
	s.offset += len(opening) + len(content) + len(closing)
	if closing == "]]>" {
		return content
	}
	return strings.Repeat("\n", strings.Count(content, "\n"))
}

func (s *Scanner) startTag() string {
	s.start, s.attributes = s.offset, s.attributes[:0]
	s.expect("<")
	name := s.name()
	if s.open = append(s.open, name); len(s.open) > limit.Nesting {
		s.fail(s.start, "this is nested deeper than the limit of %d levels", limit.Nesting)
	}
	for s.skipBlanks(); !s.sees(">") && !s.sees("/"); s.skipBlanks() {
		s.attributes = append(s.attributes, s.attribute())
	}
	if s.selfClosed = s.sees("/"); s.selfClosed {
		s.offset++
	}
	s.expect(">")
	return name[strings.IndexByte(name, ':')+1:]
}

func (s *Scanner) attribute() attribute {
	const fewAttributes = 64 // so that looking for a repeat is not quadratic
	start := s.offset
	name := s.name()
	for _, a := range s.attributes[:min(len(s.attributes), fewAttributes)] {
		if a.name == name {
			s.fail(start, "the attribute %s is given twice", text.Excerpt(name))
		}
	}
	s.skipBlanks()
	s.expect("=")
	if s.skipBlanks(); !s.sees(`"`) && !s.sees("'") {
		s.fail(s.offset, "expected a value in quotes")
	}
	from := s.offset + 1
	size := strings.IndexByte(s.src[from:], s.src[s.offset])
	if size < 0 {
		s.fail(s.offset, "expected a closing quote")
	}
	s.offset = from + size + 1
	return attribute{name, s.src[from : from+size], from}
}

func (s *Scanner) endTag() {
	start, want := s.offset, s.open[len(s.open)-1]
	if s.offset += len("</"); s.name() != want {
		s.fail(start, "expected </%s>", want)
	}
	s.skipBlanks()
	s.expect(">")
	s.open = s.open[:len(s.open)-1]
}

func (s *Scanner) name() string {
	const maxName = 200 // names go into messages
	name := syntax.LeadingWord(s.src[s.offset:], ":-.")
	if name == "" || len(name) > maxName {
		s.fail(s.offset, "expected the name of an element or attribute")
	}
	s.offset += len(name)
	return name
}

func (s *Scanner) skipBlanks() {
	for s.offset < len(s.src) && s.src[s.offset] <= ' ' {
		s.offset++
	}
}

func (s *Scanner) sees(prefix string) bool { return strings.HasPrefix(s.src[s.offset:], prefix) }

func (s *Scanner) expect(sign string) {
	if !s.sees(sign) {
		s.fail(s.offset, "expected %q", sign)
	}
	s.offset += len(sign)
}

func (s *Scanner) fail(offset int, format string, args ...any) {
	syntax.Fail(s.file.At(offset), format, args...)
}

// unescape expands the references in raw, which starts at offset. Hand-written files have guards
// like "a && b", so an ampersand that starts no name stands for itself.
func (s *Scanner) unescape(raw string, offset int) string {
	if strings.IndexByte(raw, '&') < 0 {
		return raw
	}
	var b strings.Builder
	for rest := raw; ; {
		before, after, found := strings.Cut(rest, "&")
		if b.WriteString(before); !found {
			return b.String()
		}
		name := syntax.LeadingWord(after, "#")
		if name == "" || !strings.HasPrefix(after[len(name):], ";") {
			b.WriteByte('&')
			rest = after
			continue
		}
		r, ok := entity(name)
		if !ok {
			s.fail(offset+len(raw)-len(after)-1, "unknown entity %s", text.Excerpt("&"+name+";"))
		}
		b.WriteRune(r)
		rest = after[len(name)+1:]
	}
}

func entity(name string) (rune, bool) {
	switch name {
	case "amp":
		return '&', true
	case "lt":
		return '<', true
	case "gt":
		return '>', true
	case "quot":
		return '"', true
	case "apos":
		return '\'', true
	}
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseInt(digits, base, 32)
	return rune(n), numeric && err == nil && n > 0 && utf8.ValidRune(rune(n))
}

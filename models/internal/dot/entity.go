package dot

import (
	"encoding/xml"
	"strconv"
	"strings"
	"unicode/utf8"

	"spinal/models/internal/syntax"
)

// Graphviz shows an entity, such as "&lt;", "&#60;" or "&#x3c;", as its character. It knows the names of HTML 4,
// and needs the semicolon. A browser does not, which is why package html is of no use here: it would turn the
// guard "a &not b" into "a ¬ b".

// decodeEntities replaces each entity by its character, and leaves any other "&" alone.
func decodeEntities(s string) string {
	if !strings.Contains(s, "&") {
		return s
	}
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(s, "&")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		name := syntax.LeadingWord(rest, "#")
		after, isClosed := strings.CutPrefix(rest[len(name):], ";")
		if character, known := entity(name); known && isClosed {
			out.WriteString(character)
			s = after
		} else {
			out.WriteByte('&')
			s = rest
		}
	}
}

// entity returns the character for what stands between "&" and ";". A line break is a blank, as it is for "\n".
func entity(name string) (character string, known bool) {
	if name == "apos" { // XML has it, but HTML 4 does not
		return "'", true
	}
	digits, isNumber := strings.CutPrefix(strings.ToLower(name), "#")
	if !isNumber {
		character, known = xml.HTMLEntity[name]
		return character, known
	}
	base := 10
	if hex, isHex := strings.CutPrefix(digits, "x"); isHex {
		digits = hex
		base = 16
	}
	code, err := strconv.ParseInt(digits, base, 32)
	switch r := rune(code); {
	case err != nil || r == 0 || !utf8.ValidRune(r):
		return "", false
	case r == '\n' || r == '\r':
		return " ", true
	default:
		return string(r), true
	}
}

// shown returns a part of a label as Graphviz shows it, without the blanks around it.
func shown(coded string) string { return strings.TrimSpace(decodeEntities(coded)) }

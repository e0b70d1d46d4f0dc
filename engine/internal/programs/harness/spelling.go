package harness

import (
	"encoding/hex"
	"html"
	"regexp"
	"sort"
	"strconv"
	"strings"
	"unicode/utf16"

	"spinal/internal/lazy"
)

// Each library escapes other characters: a/b+c may come back as a/b%2Bc, a%2fb%2bc, a\/b+c or a/b\u002Bc. Those are
// too many spellings to list. So the escapes of a text are undone, and secrets are looked for in the result.

// An escaping is one way to write characters as others.
type escaping struct {
	escape func() *regexp.Regexp
	undo   func(escape string) string
}

var escapings = []escaping{
	{lazy.Regexp(`%[[:xdigit:]]{2}`), func(escape string) string { return bytesOf(escape[1:]) }},
	{lazy.Regexp(`&#?\w{1,8};`), html.UnescapeString},
	{
		lazy.Regexp(`\\(?:u[dD][89abAB][[:xdigit:]]{2}\\u[[:xdigit:]]{4}|u[[:xdigit:]]{4}|x[[:xdigit:]]{2}|.)`),
		undoBackslash,
	},
}

func bytesOf(hexDigits string) string {
	bytes, _ := hex.DecodeString(hexDigits) // the pattern has seen to that
	return string(bytes)
}

// undoBackslash knows the escapes of JSON, and of Go's %q.
func undoBackslash(escape string) string {
	if strings.HasPrefix(escape, `\u`) && len(escape) > len(`\u`) {
		var units []uint16
		for digits := range strings.SplitSeq(escape[len(`\u`):], `\u`) {
			unit, _ := strconv.ParseUint(digits, 16, 16) // the pattern has seen to that
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	}
	if text, err := strconv.Unquote(`"` + escape + `"`); err == nil {
		return text
	}
	return escape[1:]
}

// A reading is a text with the escapes of one kind undone.
type reading struct {
	text string
	// ends has where each escape ends.
	ends []offsets
}

// offsets are one place, in a reading and in the text that it was made from.
type offsets struct{ read, original int }

// read reports false if the text has no such escapes.
func (e escaping) read(text string) (r reading, differs bool) {
	var read strings.Builder
	copied := 0
	for _, bounds := range e.escape().FindAllStringIndex(text, -1) {
		read.WriteString(text[copied:bounds[0]])
		read.WriteString(e.undo(text[bounds[0]:bounds[1]]))
		copied = bounds[1]
		r.ends = append(r.ends, offsets{read.Len(), copied})
	}
	if copied == 0 {
		return r, false
	}
	r.text = read.String() + text[copied:]
	return r, true
}

// original returns where an offset of the reading is in the text that it was made from.
func (r reading) original(offset int) int {
	before := sort.Search(len(r.ends), func(i int) bool { return r.ends[i].read > offset })
	if before == 0 {
		return offset
	}
	last := r.ends[before-1]
	return last.original + offset - last.read
}

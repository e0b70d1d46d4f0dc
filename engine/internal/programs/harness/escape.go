package harness

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"unicode"

	"spinal/internal/lazy"
)

// What goes into a request must stay text. The argument a/b is one segment of a path, and a token with a quote does
// not end its JSON string.

// inPath fills in a path with its query.
func (fill filler) inPath(template string) string {
	path, query, hasQuery := strings.Cut(template, "?")
	filled := fill.apply(path, segmentEscape)
	if hasQuery {
		filled += "?" + fill.apply(query, url.QueryEscape)
	}
	return filled
}

// segmentEscape also escapes the dots of "." and "..", which would lead to another folder.
func segmentEscape(text string) string {
	if text == "." || text == ".." {
		return strings.Repeat("%2E", len(text))
	}
	return url.PathEscape(text)
}

// RequestURI returns the path of a request with escapes for the bytes that cannot stand in a URL.
func (r *Request) RequestURI() string {
	const lastASCII = '~'
	var uri strings.Builder
	for _, b := range []byte(r.Path) {
		if b <= ' ' || b > lastASCII || strings.IndexByte("\"#<>\\^`{|}", b) >= 0 {
			fmt.Fprintf(&uri, "%%%02X", b)
		} else {
			uri.WriteByte(b)
		}
	}
	return uri.String()
}

// withoutControls returns a text with a blank for each character that could end a header.
func withoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return ' '
		}
		return r
	}, text)
}

var jsonString = lazy.Regexp(`"(?:[^"\\]|\\.)*"`)

// inJSON fills in a JSON text. Outside its strings a value stands as it is, as the number does in {"n": {1}}.
func (fill filler) inJSON(template string) string {
	var filled strings.Builder
	done := 0
	for _, bounds := range jsonString().FindAllStringIndex(template, -1) {
		start, end := bounds[0], bounds[1]
		filled.WriteString(fill.apply(template[done:start], unescaped))
		filled.WriteString(fill.apply(template[start:end], jsonEscape))
		done = end
	}
	return filled.String() + fill.apply(template[done:], unescaped)
}

// jsonEscape returns a text as it stands between the quotes of a JSON string.
func jsonEscape(text string) string {
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // every string can be encoded
	return string(quoted.Bytes()[len(`"`) : quoted.Len()-len("\"\n")])
}

package cargo

// This file finds out two things that the TOML library does not tell: how deep a text nests, and the lines of the
// strings in an array.

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// maxNesting bounds the brackets inside one another, and the parts of a dotted key. Cargo takes no more, and the
// library's work grows with the square of each.
const maxNesting = 80

// A layout has, by the line on which an array or a table in brackets starts, the line of each string directly in it.
// Only those of several lines are listed, and of two that start on one line, the outer.
type layout map[int][]int

// A bracket is one that is still open.
type bracket struct {
	line    int
	strings []int // their lines
}

// scanLayout fails if the text nests too deep. It leaves every other mistake to the library.
func scanLayout(f *text.File) layout {
	var (
		found = layout{}
		open  []bracket
		dots  int // in the latest key or value
		line  = 1
	)
	for rest := f.Text; rest != ""; {
		token := leadingToken(rest)
		rest = rest[len(token):]
		switch token[0] {
		case '[', '{':
			open = append(open, bracket{line: line})
		case ']', '}':
			if last := len(open) - 1; last >= 0 {
				if open[last].line < line {
					found[open[last].line] = open[last].strings
				}
				open = open[:last]
			}
		case '"', '\'':
			if last := len(open) - 1; last >= 0 {
				open[last].strings = append(open[last].strings, line)
			}
		case '.':
			dots++
		case '=', ',', '\n':
			dots = 0
		}
		if len(open) > maxNesting || dots >= maxNesting {
			syntax.Fail(models.Position{File: f.Name, Line: line},
				"tables or arrays are nested beyond the limit of %d levels", maxNesting)
		}
		line += strings.Count(token, "\n")
	}
	return found
}

// leadingToken returns the comment or the string that s starts with, or else its first byte.
func leadingToken(s string) string {
	switch s[0] {
	case '#':
		comment, _, _ := strings.Cut(s, "\n")
		return comment
	case '"', '\'':
		return leadingString(s)
	}
	return s[:1]
}

// leadingString returns the string that s starts with, with its quotes. One that is not closed takes all of s.
func leadingString(s string) string {
	quote := s[:1]
	delimiter := quote
	if triple := quote + quote + quote; strings.HasPrefix(s, triple) {
		delimiter = triple
	}
	for i := len(delimiter); i < len(s); i++ {
		switch {
		case s[i] == '\\' && quote == `"`:
			i++
		case !strings.HasPrefix(s[i:], delimiter):
		case delimiter == quote:
			return s[:i+1]
		default: // the text may itself end in quotes, as in """say "hi""""
			return s[:len(s)-len(strings.TrimLeft(s[i:], quote))]
		}
	}
	return s
}

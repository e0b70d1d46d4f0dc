package dot

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// gonum's syntax tree has no positions. But its edges and attributes come in the order of the text,
// so a look at where the arrows and equals signs are gives them theirs.

type marks struct {
	edges  []models.Position // of each arrow
	values []models.Position // of what follows each "="
}

// findMarks returns the marks of a file, and its text with the comments blanked. It may fail.
func findMarks(f *text.File) (marks, []byte) {
	var m marks
	plain, depth, chain := []byte(f.Text), 0, 0
	last := -1 // the latest byte that is not blank
	for i := 0; i < len(plain); i++ {
		if plain[i] <= ' ' {
			continue
		}
		if last >= 0 && last < i-1 && isNameByte(plain[last]) && isNameByte(plain[i]) {
			chain = 0 // two names in a row are in two statements
		}
		switch rest := f.Text[i:]; {
		case rest[0] == '"' || rest[0] == '<':
			i += stringSize(f, i) - 1
		case rest[0] == '#' || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*"):
			for end := i + commentSize(f, i); i < end; i++ {
				if plain[i] != '\n' {
					plain[i] = ' '
				}
			}
			i--
			continue
		case strings.HasPrefix(rest, "--"):
			syntax.Fail(f.At(i), `expected "->": a model is a digraph`)
		case strings.HasPrefix(rest, "->"):
			if last >= 0 && plain[last] == '}' {
				syntax.Fail(f.At(i), subgraphEnd)
			}
			m.edges = append(m.edges, f.At(i))
			chain++
		case rest[0] == ';':
			chain = 0
		case rest[0] == '=':
			value := strings.TrimPrefix(strings.TrimLeft(rest[1:], " \t"), `"`)
			at := f.At(i)
			at.Column += len(rest) - len(value)
			m.values, chain = append(m.values, at), 0
		case rest[0] == '{':
			depth++
		case rest[0] == '}':
			depth--
		}
		if last = i; depth > limit.Nesting || chain > limit.Nesting {
			syntax.Fail(f.At(i), "this is nested or chained beyond the limit of %d levels", limit.Nesting)
		}
	}
	return m, plain
}

const subgraphEnd = "expected a state at each end of this arrow, not a subgraph"

func isNameByte(c byte) bool { return strings.IndexByte("->:;,=[]{}/#", c) < 0 }

func commentSize(f *text.File, start int) int {
	rest := f.Text[start:]
	if !strings.HasPrefix(rest, "/*") {
		line, _, _ := strings.Cut(rest, "\n")
		return len(line)
	}
	size := strings.Index(rest[2:], "*/")
	if size < 0 {
		syntax.Fail(f.At(start), `expected "*/" to close this comment`)
	}
	return size + len("/**/")
}

// stringSize measures a string in double quotes or angle brackets.
func stringSize(f *text.File, start int) int {
	rest, angles := f.Text[start:], 1
	for i := 1; i < len(rest); i++ {
		switch quoted := rest[0] == '"'; {
		case quoted && rest[i] == '\\':
			i++
		case quoted && rest[i] == '"':
			return i + 1
		case !quoted && rest[i] == '<':
			angles++
		case !quoted && rest[i] == '>':
			if angles--; angles == 0 {
				return i + 1
			}
		}
	}
	syntax.Fail(f.At(start), "expected the end of this string")
	return 0
}

func take(positions *[]models.Position) models.Position {
	first := (*positions)[0]
	*positions = (*positions)[1:]
	return first
}

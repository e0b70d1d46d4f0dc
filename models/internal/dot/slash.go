package dot

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Inputs and outputs may hold slashes, as in "GET /a / text/html". So a label is split at its first slash that has
// a blank on each side, which is how LearnLib writes it. AALpy writes no blanks, and then the first slash counts.

// cutSpacedSlash splits a label at its first slash between blanks of any kind.
func cutSpacedSlash(label string) (before, after string, found bool) {
	for i, r := range label {
		if r == '/' && endsInBlank(label[:i]) && startsWithBlank(label[i+1:]) {
			return label[:i], label[i+1:], true
		}
	}
	return label, "", false
}

func hasSpacedSlash(label string) bool {
	_, _, found := cutSpacedSlash(label)
	return found
}

func startsWithBlank(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return unicode.IsSpace(first)
}

func endsInBlank(s string) bool {
	last, _ := utf8.DecodeLastRuneInString(s)
	return unicode.IsSpace(last)
}

// cutSlash splits a label, whose halves keep their entities and may have blanks around them.
func cutSlash(label string) (before, after string, found bool) {
	label = strings.TrimLeftFunc(label, unicode.IsSpace) // in " / / 200", the input is a slash
	if before, after, found := cutSpacedSlash(label); found {
		return before, after, true
	}
	return strings.Cut(label, "/")
}

// isPair reports whether a label has an input before its slash.
func isPair(label string) bool {
	input, _, found := cutSlash(label)
	return found && strings.TrimSpace(input) != ""
}

// isPath reports whether a label is split at a slash that starts a word, as in "GET /a". No tool separates so.
func isPath(label string) bool {
	before, after, _ := cutSlash(label)
	startsWord := endsInBlank(before) && strings.TrimSpace(after) != ""
	return startsWord && !hasSpacedSlash(label)
}

// isSpaced reports whether the labels of a file have blanks around their slashes. One with an empty output may
// have lost the last: beside "GET /a / 200", the label "GET /b /" is the input "GET /b".
func isSpaced(steps []*arrow) bool {
	hasBlanks := func(a *arrow) bool { return hasSpacedSlash(a.step().coded) }
	mayBeTrimmed := func(a *arrow) bool { return hasSpacedSlash(a.step().coded + " ") }
	return slices.ContainsFunc(steps, hasBlanks) && all(steps, mayBeTrimmed)
}

// mealyExchange reads "input/output". The label is from a file that [isSpaced], or from one that is not.
func mealyExchange(label string, spaced bool) exchange {
	if spaced {
		label += " "
	}
	input, output, _ := cutSlash(label)
	return exchange{input: shown(input), output: shown(output)}
}

// Package words turns values into text for people.
package words

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"spinal/models"
	"spinal/models/format"
)

const (
	digitsInGroup = 3
	maxDigits     = 7 * digitsInGroup // of a count that is written in full
)

// Number writes a count with commas, or roughly if it is too long to read. Nil is "not counted".
func Number(n *big.Int) string {
	if n == nil {
		return "not counted"
	}
	digits := n.String()
	if len(digits) > maxDigits {
		return fmt.Sprintf("about %s.%se%d", digits[:1], digits[1:3], len(digits)-1)
	}
	for i := len(digits) - digitsInGroup; i > 0; i -= digitsInGroup {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Between writes bounds on a count. Long ones are rounded outwards to so many digits.
func Between(low, high *big.Int, digits int) string {
	return "between " + rounded(low, digits, false) + " and " + rounded(high, digits, true)
}

// AtLeast is [Between] without the upper bound.
func AtLeast(low *big.Int, digits int) string { return "at least " + rounded(low, digits, false) }

// TellingDigits returns how many digits show how close two bounds are.
func TellingDigits(low, high *big.Int) int {
	const leastDigits, mostDigits = 3, 8
	a, b := low.String(), high.String()
	digits := leastDigits
	for len(a) > maxDigits && len(a) == len(b) && digits < mostDigits && a[:digits-1] == b[:digits-1] {
		digits++
	}
	return digits
}

// rounded is [Number], but rounds a long count up or down to so many digits.
func rounded(n *big.Int, digits int, up bool) string {
	all := n.String()
	if len(all) <= maxDigits {
		return Number(n)
	}
	kept, _ := strconv.Atoi(all[:digits])
	if up && strings.Trim(all[digits:], "0") != "" {
		kept++
	}
	first := strconv.Itoa(kept) // it may have got a digit more
	return fmt.Sprintf("%s.%se%d", first[:1], first[1:digits], len(all)-1+len(first)-digits)
}

// Int writes a number with commas.
func Int(n int) string { return Number(big.NewInt(int64(n))) }

// Count writes a number with a noun, which gets an s unless there is one of it.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Int(n) + " " + noun
}

// List joins as many items as fit in the width, at least one, and says how many more there are.
func List(items []string, separator string, width int) string {
	used := 0
	for i, item := range items {
		used += len(item)
		if i > 0 && used > width {
			return fmt.Sprintf("%s and %s more", strings.Join(items[:i], separator), Int(len(items)-i))
		}
		used += len(separator)
	}
	return strings.Join(items, separator)
}

// Names spells each name as the .iofts format does.
func Names[Name ~string](names []Name) []string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = models.Quote(name)
	}
	return quoted
}

// Component spells the name of one, in which plain arguments need no quotes: lamp(2).
func Component(name string) string { return models.Action{Kind: models.Undirected, Name: name}.Typed() }

// Variables is like Names, but an element of an array needs no quotes: lit[2].
func Variables(names []string) []string {
	spelt := Names(names)
	for i, name := range names {
		array, index, _ := strings.Cut(name, "[")
		index, isElement := strings.CutSuffix(strings.TrimPrefix(index, "-"), "]")
		isPlain := models.Quote(index) == index || index == "true" || index == "false"
		if isElement && isPlain && models.Quote(array) == array {
			spelt[i] = name
		}
	}
	return spelt
}

// Actions lists actions within the width.
func Actions(actions []models.Action, width int) string {
	typed := make([]string, len(actions))
	for i, a := range actions {
		typed[i] = a.Typed()
	}
	return List(typed, " ", width)
}

// Trace writes a trace, and a word for the empty one.
func Trace(t models.Trace) string {
	if len(t) == 0 {
		return "(empty)"
	}
	return t.String()
}

// Transition writes a transition of b without its guard.
func Transition(b *models.Behaviour, t models.Transition) string {
	return models.Quote(b.States[t.From]) + " -> " + models.Quote(b.States[t.To]) + " : " + t.Action.Typed()
}

// Products names a set of products by its formula, which may be nil.
func Products(f *models.Formula) string {
	const width = 200
	switch {
	case f == nil:
		return "a set with no short formula"
	case f.Op == models.OpTrue:
		return "every product"
	}
	return Cut(f.String(), width)
}

// Cut shortens text that has more characters than the width.
func Cut(text string, width int) string {
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width]) + "..."
	}
	return text
}

// Printable replaces what a terminal would act on, other than line ends and tabs.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
}

// Command writes a command line so that a POSIX shell reads back exactly these arguments.
func Command(arguments ...string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.,/:=@+", r)
	}
	quoted := make([]string, len(arguments))
	for i, argument := range arguments {
		quoted[i] = argument
		if argument == format.StdinName { // the File of a model that was read from there
			quoted[i] = format.StdinPath
		} else if argument == "" || strings.ContainsFunc(argument, special) {
			quoted[i] = "'" + strings.ReplaceAll(argument, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

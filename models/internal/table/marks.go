package table

import (
	"slices"
	"strconv"
	"strings"

	"spinal/internal/lazy"
	"spinal/internal/spreadsheet"
)

// A mark is a kind of cell, or a set of such kinds.
type mark uint16

const (
	blank mark = 1 << iota
	one
	zero
	yes // or a word for true
	no  // or a word for false
	plus
	minus
	tick
	cross    // the letter x
	dontCare // as ACTS writes it
	other

	onMarks    = one | yes | plus | tick | cross
	clearMarks = one | zero | yes | no
	valueMarks = clearMarks | plus | minus | tick | cross
)

func (m mark) has(some mark) bool { return m&some != 0 }

// decorated matches a number with zeros for decimals, or with an exponent. Three decimals alone could be thousands.
var decorated = lazy.Regexp(`^\d+([.,]00?|([.,]\d+)?[eE]\+?\d{1,2})$`)

// undecorated undoes a spreadsheet's format of a whole number: 21,00 and 2.1E+01 are 21. Other text stays.
func undecorated(value string) string {
	if !decorated().MatchString(value) {
		return value
	}
	number, _ := strconv.ParseFloat(strings.Replace(value, ",", ".", 1), 64)
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// asEmoji may follow a sign such as a tick, and does not show.
const asEmoji = "\ufe0f"

func markOf(cell string) mark {
	switch cell { // nearly all cells of a large table
	case "1":
		return one
	case "0":
		return zero
	}
	word := strings.ToLower(strings.TrimPrefix(strings.TrimSpace(cell), spreadsheet.Mark))
	switch undecorated(strings.TrimSuffix(word, asEmoji)) {
	case "":
		return blank
	case "1":
		return one
	case "0":
		return zero
	case "yes", "y", "t", "on", "enabled",
		"ja", "j", "oui", "sí", "sì", "si", "sim", "kyllä", "tak", "ano", "igen", "evet", "да", "ναι":
		return yes
	case "no", "n", "f", "off", "disabled", "✗", "✘", "❌", "☐",
		"nein", "non", "não", "nee", "nej", "nei", "ei", "nie", "ne", "nem", "hayır", "нет", "όχι", "οχι":
		return no
	case "+":
		return plus
	case "-", "–", "−":
		return minus
	case "✓", "✔", "✅", "☑":
		return tick
	case "x", "×":
		return cross
	case "*", "?", "don't care", "don’t care", "dont care", "dontcare":
		return dontCare
	}
	switch value, isTruthValue := spreadsheet.Truth(word); {
	case !isTruthValue:
		return other
	case value:
		return yes
	}
	return no
}

// isPlain reports whether a cell is 1, 0, true, false, yes or no. Stored samples rely on these saying on and off.
func isPlain(cell string) bool {
	return markOf(cell).has(one|zero) || slices.Contains([]string{"true", "false", "yes", "no"}, fold(cell))
}

// A state is what a cell says of its feature.
type state uint8

const (
	unreadable state = iota
	ambiguous        // a sign that people use both for a value and for "don't care"
	on
	off
	open
)

// stateOf reads a cell of a table whose Boolean columns have just the marks of the notation.
//
// Some signs depend on their company. FeatureIDE writes + and -, and there 0 leaves a feature open. Among
// 1s and 0s, it is - or x that may do so. And where people only tick what is on, an empty cell is off.
// An x is on, but off where all other cells are ticks.
func stateOf(m, notation mark) state {
	switch m {
	case one, yes, plus, tick:
		return on
	case no:
		return off
	case dontCare:
		return open
	case zero:
		if notation.has(plus) && !notation.has(one) {
			return open
		}
		return off
	case minus:
		if notation.has(clearMarks) && !notation.has(plus|tick|cross) {
			return ambiguous
		}
		return off
	case cross:
		if notation&(valueMarks|blank) == tick|cross {
			return off
		}
		if notation.has(onMarks &^ cross) {
			return ambiguous
		}
		return on
	case blank:
		if signs := notation & valueMarks; signs == tick || signs == cross {
			return off
		}
		return unreadable
	default:
		return unreadable
	}
}

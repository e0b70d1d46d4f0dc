package models

import "strings"

// Typed spells the action as a trace has it, on a command line and in reports. It is like [Action.Quoted], but
// arguments that are names or numbers need no quotes: ?move(up,-1), and yet ?"say(good day)".
func (a Action) Typed() string {
	if isPlainCall(a.Name) {
		return a.String()
	}
	return a.Quoted()
}

// isPlainCall reports whether a name is a word with arguments that read back as they are spelt.
func isPlainCall(name string) bool {
	stem, rest, _ := strings.Cut(name, "(")
	arguments, isClosed := strings.CutSuffix(rest, ")")
	if !isClosed || !isWord(stem) {
		return false
	}
	for argument := range strings.SplitSeq(arguments, ",") {
		// In a trace, as in a model, True stands for true.
		isName := isWord(argument) && argument != "True" && argument != "False"
		if !isName && !isNumber(argument) {
			return arguments == ""
		}
	}
	return true
}

func isWord(s string) bool { return s != "" && !strings.ContainsFunc(s, isNotWordCharacter) }

// isNumber reports whether s is like 7, -7 or 0.5.
func isNumber(s string) bool {
	isDigits := func(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
	whole, fraction, hasPoint := strings.Cut(strings.TrimPrefix(s, "-"), ".")
	return isDigits(whole) && (!hasPoint || isDigits(fraction))
}

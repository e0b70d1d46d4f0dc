// Package spreadsheet knows what spreadsheets do to CSV: which text they run or change when they open it, and
// which words they write for true and false when they save it.
package spreadsheet

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"spinal/internal/lazy"
)

// Separators are those at which a spreadsheet may split a line, whichever of them the file was written with.
const Separators = ",;\t"

// Mark makes a cell text.
const Mark = "'"

// formulaStarts has the signs in full width too.
const formulaStarts = "=+-@＝＋－＠"

var (
	// notText matches what starts with the mark itself, a blank or XML, and what looks like a truth value,
	// a number, a time or a date.
	notText = lazy.Regexp(`(?i)^($|['<\s]|(true|false)$|[\d.(][-\d.,:/%e+() ]*([ap]m)?$|` +
		`(\d+[-/ ]?)?(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)[-/ ]?\d+$)`)
	// wholeNumber matches the numbers that a spreadsheet gives back unchanged, which DIMACS variables are.
	wholeNumber = lazy.Regexp(`^[1-9]\d{0,9}$`)
)

// Text returns a cell that a spreadsheet neither runs as a formula nor changes into a number or a date.
//
// Quotes are not enough for that. A spreadsheet that splits at semicolons sees no quoted cell in
// x,"a;=1+1;b", and finds the formula =1+1 there. So each formula after a separator or a line break gets
// a mark too: x,"a;'=1+1;b".
func Text(s string) string {
	marked := rewriteFormulas(s, func(part string) string { return Mark + part })
	if startsFormula(s) || (notText().MatchString(s) && !wholeNumber().MatchString(s)) {
		return Mark + marked
	}
	return marked
}

// WithoutInnerMarks takes off the marks that [Text] puts after separators and line breaks.
func WithoutInnerMarks(cell string) string {
	return rewriteFormulas(cell, func(part string) string { return strings.TrimPrefix(part, Mark) })
}

// rewriteFormulas splits s after each separator and line break, and rewrites each part but the first at
// which a formula starts.
func rewriteFormulas(s string, rewrite func(part string) string) string {
	var result strings.Builder
	for rest := s; rest != ""; {
		part := firstPart(rest)
		if len(rest) < len(s) && startsFormula(rest) {
			result.WriteString(rewrite(part))
		} else {
			result.WriteString(part)
		}
		rest = rest[len(part):]
	}
	return result.String()
}

func firstPart(s string) string {
	end := strings.IndexAny(s, Separators+"\r\n")
	switch {
	case end < 0:
		return s
	case strings.HasPrefix(s[end:], "\r\n"):
		return s[:end+len("\r\n")]
	}
	return s[:end+1]
}

// startsFormula looks past blanks and quotes, which a spreadsheet may drop. It looks past marks too, so that
// text which has one gets another, and reads back as it was.
func startsFormula(s string) bool {
	rest := strings.TrimLeftFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '\'' })
	first, _ := utf8.DecodeRuneInString(rest)
	return strings.ContainsRune(formulaStarts, first)
}

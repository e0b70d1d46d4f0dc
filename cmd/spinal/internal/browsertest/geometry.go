package browsertest

import (
	_ "embed"
	"fmt"
)

//go:embed geometry.js
var geometry string

// measure calls a function of geometry.js with each element that matches a CSS selector, of which there must be
// some, and returns all its complaints.
func (tab *Tab) measure(function, selector string) []string {
	tab.t.Helper()
	tab.Settle()
	return Value[[]string](tab, fmt.Sprintf("{\n%s\nmatching(%q).flatMap(%s);\n}", geometry, selector, function))
}

// OutOfView returns the text of each element that a selector matches and that cannot be read whole as the page
// stands: some of it is outside the window, cut off, or covered.
func (tab *Tab) OutOfView(selector string) []string {
	tab.t.Helper()
	return tab.measure("outOfView", selector)
}

// CutAtTheSide returns the text of each element that a selector matches and that scrolling up and down is not enough
// to read.
func (tab *Tab) CutAtTheSide(selector string) []string {
	tab.t.Helper()
	return tab.measure("cutAtTheSide", selector)
}

// BrokenWords returns each run of letters and digits that a line ends within, in the elements that a selector matches.
func (tab *Tab) BrokenWords(selector string) []string {
	tab.t.Helper()
	return tab.measure("brokenWords", selector)
}

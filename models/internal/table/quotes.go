package table

// This file finds stray quotes. A cell that starts with a quote runs on to the next one, over the rows between.

import (
	"slices"
	"strings"

	"spinal/models/internal/syntax"
)

const strayQuote = `this quote starts a cell that takes in the next line; remove it, or write a "b" as "a ""b"""`

func hasLineEnd(cell string) bool { return strings.Contains(cell, "\n") }

// checkQuotes refuses a cell of several lines unless the file has it in quotes, with those inside it doubled.
func (t *Table) checkQuotes() {
	if !strings.Contains(t.file.Text, `"`) {
		return
	}
	for next := range rowsOf(t.file, t.separator) {
		rest := next.source
		for i, cell := range next.cells {
			if !hasLineEnd(strings.TrimRight(cell, " \t\n")) {
				continue
			}
			_, after, isClosed := strings.Cut(rest, `"`+strings.ReplaceAll(cell, `"`, `""`)+`"`)
			if !isClosed {
				syntax.Fail(next.places[i].position(t.file), strayQuote)
			}
			rest = after
		}
	}
}

// checkDittos refuses a cell of several lines if the row would start and end with a product without its quotes.
// Two ditto marks, one below the other, make such a cell, and break no rule of CSV.
func (r *reader) checkDittos(next row) {
	for i, cell := range next.cells {
		if !hasLineEnd(cell) {
			continue
		}
		lines := strings.Split(cell, "\n")
		first := slices.Concat(next.cells[:i], strings.Split(lines[0], string(r.separator)))
		last := slices.Concat(strings.Split(lines[len(lines)-1], string(r.separator)), next.cells[i+1:])
		if len(last) > 1 && r.couldBeProduct(first) && r.couldBeProduct(last) {
			r.fail(next.places[i], strayQuote)
		}
	}
}

// couldBeProduct reports whether there is a value, or an empty cell, for each column that is read.
func (r *reader) couldBeProduct(cells []string) bool {
	for i, c := range r.columns {
		if c.kind != strangeColumn && (i >= len(cells) || !r.mayStandUnder(c.heading, cells[i])) {
			return false
		}
	}
	return true
}

package table

// This file finds stray quotes. A cell that starts with a quote runs on to the next one, over the rows between.

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"spinal/models/internal/syntax"
)

const strayQuote = `this quote starts a cell that takes in the next line; remove it, or write a "b" as "a ""b"""`

func hasLineEnd(cell string) bool { return strings.Contains(cell, "\n") }

// checkQuotes refuses a cell of several lines whose quote is not closed right before a separator or a line end.
func (t *Table) checkQuotes() {
	if !strings.Contains(t.file.Text, `"`) {
		return
	}
	for next := range rowsOf(t.file, t.separator) {
		if !hasLineEnd(strings.TrimSpace(next.source)) {
			continue
		}
		for i, cell := range next.cells {
			if hasLineEnd(cell) && !t.isClosed(next, i) {
				syntax.Fail(next.places[i].position(t.file), strayQuote)
			}
		}
	}
}

// isClosed reports whether the i'th cell of a row keeps to the rules of CSV for quotes.
func (t *Table) isClosed(r row, i int) bool {
	lines := strings.SplitAfterN(strings.TrimLeft(r.source, "\r\n"), "\n", r.places[i].line-r.places[0].line+1)
	before, err := newCSVReader(lines[len(lines)-1][r.places[i].offset-1:], t.separator).Read()
	return len(before) > 0 || !errors.Is(err, csv.ErrQuote)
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

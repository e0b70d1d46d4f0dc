package table

// This file reads the two columns that a table of results has beside its products: result, and log after that.
// A model may have features of the same names, so the last column that is called result counts.

import (
	"iter"
	"slices"
	"strings"

	"spinal/internal/spreadsheet"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// The headings of the columns.
const (
	ResultHeading = "result"
	LogHeading    = "log"
)

// Results returns the products that have a result. An empty cell says that one has not been run. It may fail.
func (t *Table) Results() (results []models.Result) {
	if len(t.top) == 0 {
		syntax.Fail(models.Position{File: t.file.Name}, "expected a sample with a column %s", ResultHeading)
	}
	t.checkQuotes()
	t.checkTitle()
	t.needsResults = true
	r := t.newReader()
	outcomes := slices.IndexFunc(r.columns, func(c column) bool { return c.isOfResults })
	if outcomes < 0 {
		r.fail(r.columns[0].place, "expected a %s %s, with pass, fail or skip", r.columnWord(), ResultHeading)
	}
	hasLogs := outcomes+1 < len(r.columns) && r.columns[outcomes+1].isOfResults
	r.readProducts(func(product models.Configuration, from row) {
		cell := from.cell(outcomes)
		if !isFilled(cell) {
			return
		}
		result := models.Result{Product: product, Outcome: models.Outcome(strings.Clone(fold(cell)))}
		if !result.Outcome.IsValid() {
			r.fail(from.place(outcomes), "expected pass, fail or skip, found %s", text.Excerpt(cell))
		}
		if hasLogs {
			log := strings.TrimPrefix(from.cell(outcomes+1), spreadsheet.Mark)
			result.Log = strings.Clone(spreadsheet.WithoutInnerMarks(log))
		}
		results = append(results, result)
	})
	return results
}

// resultColumns returns the indexes of the columns result and log, as far as the table has them. Where it is read just
// for its products, the cells must show that those columns are no features.
func (t *Table) resultColumns(headings []string, body iter.Seq[row]) []int {
	last := len(headings) - 1
	for last >= 0 && fold(headings[last]) != ResultHeading {
		last--
	}
	if last < 0 || !t.needsResults && !t.hasOutcomes(last, body) {
		return nil
	}
	if last+1 == len(headings) || fold(headings[last+1]) != LogHeading {
		return []int{last}
	}
	isLog := func(heading string) bool { return fold(heading) == LogHeading }
	if t.isFeature(headings[last+1]) && !slices.ContainsFunc(headings[:last], isLog) {
		return []int{last}
	}
	return []int{last, last + 1}
}

// hasOutcomes reports whether the i'th column has an outcome that names no member of a group Result.
func (t *Table) hasOutcomes(i int, body iter.Seq[row]) bool {
	for next := range body {
		if cell := next.cell(i); models.Outcome(fold(cell)).IsValid() {
			return !t.groupUnder(ResultHeading).isNamedBy(cell)
		}
	}
	return false
}

package table

// This file finds the rows below the header that are no products: comments, remarks and totals.

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"spinal/internal/lazy"
	"spinal/models/internal/text"
)

var (
	remarkWords = strings.Fields(`comment comments note notes remark remarks description
		kommentar bemerkung beschreibung commentaire remarque comentario`)
	totalWords = strings.Fields(`total totals sum count summe gesamt anzahl somme suma totale totaal σ`)

	rowNumber = lazy.Regexp(`^\s*#\s*\d+\s*$`)
)

func isOneOf(words []string, label string) bool {
	return slices.Contains(words, strings.TrimPrefix(strings.TrimSuffix(fold(label), ":"), "grand "))
}

// withoutAsides leaves out the rows that are no products, with a warning for one that could be.
func (r *reader) withoutAsides(body iter.Seq[row]) iter.Seq[row] {
	sums := sync.OnceValue(func() map[int]int { return r.sums(body) })
	return func(yield func(row) bool) {
		for next := range body {
			at := next.places[0]
			label := next.cells[0]
			switch {
			case r.isComment(next):
				if r.hasValue(next) {
					r.warnOnce(at, "a row that starts with # is left out, though this one has the cells of a product")
				}
				continue
			case r.columns[0].isFeature:
			case isOneOf(remarkWords, label) && !r.hasValue(next):
				continue
			case isOneOf(totalWords, label) && r.hasSums(next, sums()):
				r.warnOnce(at, "%s has the sums of the products, and is left out", text.Excerpt(label))
				continue
			case isOneOf(totalWords, label):
				r.warnOnce(at, "%s is read as a product, since it does not have their sums", text.Excerpt(label))
			}
			if !yield(next) {
				return
			}
		}
	}
}

// isComment reports whether a row starts with a # that is no part of a label or a value.
func (r *reader) isComment(next row) bool {
	first := r.columns[0]
	if r.isTurned || !next.looksLikeComment() || first.group.isNamedBy(next.cells[0]) {
		return false
	}
	isLabel := slices.Contains(namingHeadings, fold(first.heading)) || rowNumber().MatchString(next.cells[0])
	return first.isFeature || !isLabel || !r.hasValue(next)
}

// hasValue reports whether a cell after the first is a value for its heading.
func (r *reader) hasValue(next row) bool {
	for i := 1; i < len(r.columns); i++ {
		if r.fits(r.columns[i].heading, next.cell(i)) {
			return true
		}
	}
	return false
}

// sums counts, by their column, the cells that may say on.
func (r *reader) sums(body iter.Seq[row]) map[int]int {
	sums := map[int]int{}
	for next := range body {
		if r.isComment(next) || isOneOf(totalWords, next.cells[0]) {
			continue
		}
		for i, cell := range next.cells {
			if markOf(cell).has(onMarks) {
				sums[i]++
			}
		}
	}
	return sums
}

// hasSums reports whether a row has nothing under the features but their sums, not all of which are 0.
func (r *reader) hasSums(next row, sums map[int]int) bool {
	total := 0
	for i, c := range r.columns {
		if !c.isFeature || !isFilled(next.cell(i)) {
			continue
		}
		if n, isNumber := numberIn(next.cell(i)); !isNumber || n != sums[i] {
			return false
		}
		total += sums[i]
	}
	return total > 0
}

package table

import (
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"spinal/internal/spreadsheet"
	"spinal/models"
	"spinal/models/internal/text"
)

// A Table is a file whose separator and header have been found. It may yet turn out to be no table.
type Table struct {
	file *text.File
	*index
	layout
	// needsResults says that it is read as a table of results.
	needsResults bool
	// isEarlier says that it may have features which the model has lost.
	isEarlier bool
}

// A layout is one way to see a file as a table.
type layout struct {
	separator rune
	// top has the first rows that are not empty, and header is the index of one of them.
	top    []row
	header int
	// isTurned says that the header starts the columns, one for each product.
	isTurned bool
	// fitting counts the features that the layout gives a value in the top rows.
	fitting int
}

// headerWithin is the number of rows, not counting empty ones and comments, among which the header is looked for.
const headerWithin = 20

// Find takes as the header the first row that names most features with a value below them, under any separator.
// Names alone would not do, since a row of members may have more of them than a header with a typo.
func Find(f *text.File, m *models.FeatureModel) *Table {
	t := &Table{file: f, index: newIndex(m)}
	var tops []layout
	for _, separator := range spreadsheet.Separators {
		l := layout{separator: separator, top: topRows(f, separator)}
		tops = append(tops, l)
		for l.header = range l.top {
			t.consider(l)
			if t.fitting == len(m.Features) && t.fitting > 0 {
				return t
			}
		}
	}
	if !t.HasValues() {
		t.layout = t.likeliest(tops)
	}
	return t
}

func topRows(f *text.File, separator rune) (top []row) {
	const mostComments = 100
	counted := 0
	for r := range rowsOf(f, separator) {
		if r.isEmpty() {
			continue
		}
		top = append(top, r.clone())
		if !r.looksLikeComment() {
			counted++
		}
		if counted > headerWithin || len(top) > headerWithin+mostComments {
			break
		}
	}
	return top
}

// consider takes a layout if it is better than the one so far.
func (t *Table) consider(l layout) {
	rows := l.top[l.header:]
	l.isTurned = t.isCorner(rows[0])
	if l.isTurned {
		rows = transposed(rows)
	}
	l.fitting = t.countFitting(rows[0], rows[1:])
	if l.fitting > t.fitting {
		t.layout = l
	}
}

// isCorner reports whether a row can name the products above a column of features. SPLCATool, which FeatureIDE
// has for sampling, writes Feature\Product there.
func (x *index) isCorner(r row) bool {
	corners := []string{"", "feature", "features", "name", "option", "options", "parameter", "parameters"}
	corner := fold(r.cells[0])
	if corner == `feature\product` {
		return true
	}
	isHeading := func(cell string) bool { return x.isFeature(cell) || x.groupUnder(cell) != nil }
	return slices.Contains(corners, corner) && !x.isFeature(r.cells[0]) && !slices.ContainsFunc(r.cells[1:], isHeading)
}

// countFitting counts the different headings under which one of the rows has a value.
func (x *index) countFitting(header row, rows []row) int {
	fitting := map[string]bool{}
	for i, heading := range header.cells {
		isFeature := x.isFeature(heading)
		if _, isTruthValue := spreadsheet.Truth(strings.TrimSpace(heading)); isTruthValue && !isFeature {
			return 0 // a line of flamapy's
		}
		if !isFeature && x.groupUnder(heading) == nil {
			continue
		}
		if slices.ContainsFunc(rows, func(r row) bool { return x.fits(heading, r.cell(i)) }) {
			fitting[heading] = true
		}
	}
	return len(fitting)
}

// fits reports whether a cell is a value for a heading.
func (x *index) fits(heading, cell string) bool {
	return (markOf(cell).has(valueMarks) && x.isFeature(heading)) || x.groupUnder(heading).isNamedBy(cell)
}

// mayStandUnder is like fits, but also takes a cell that chooses nothing.
func (x *index) mayStandUnder(heading, cell string) bool {
	return x.fits(heading, cell) || saysNone(cell) || markOf(cell) == dontCare
}

// likeliest chooses among layouts that give no feature a value, so that an error can point to the right row. That
// is the row which names most features, unless one above it is as wide: its names may all be misspelt.
func (x *index) likeliest(layouts []layout) layout {
	best := layouts[0]
	most := 0
	for _, l := range layouts {
		for l.header = range l.top {
			named := len(slices.DeleteFunc(slices.Clone(l.top[l.header].cells), func(cell string) bool {
				return !x.isFeature(cell)
			}))
			if named > most {
				best = l
				most = named
			}
		}
	}
	isAsWide := func(r row) bool { return !r.looksLikeComment() && r.filled() >= max(most, 2) }
	if above := slices.IndexFunc(best.top[:best.header], isAsWide); above >= 0 {
		best.header = above
	}
	return best
}

// HasValues reports whether some feature has a value below its name.
func (t *Table) HasValues() bool { return t.fitting > 0 }

// HasExtension reports whether a file is named as a table.
func HasExtension(f *text.File) bool {
	return slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(f.Inner)))
}

// IsEvident reports whether the file is a table beyond doubt, and no other kind of configuration file. The one
// to tell it from is a list of names, in which Go may well stand below Lang.
func (t *Table) IsEvident() bool {
	if !t.HasValues() || t.isTurned {
		return t.isTurned
	}
	header := t.top[t.header]
	body := slices.DeleteFunc(slices.Clone(t.top[t.header+1:]), func(r row) bool {
		return r.looksLikeComment() && len(r.cells) != len(header.cells)
	})
	if len(body) == 0 || len(body[0].cells) != len(header.cells) {
		return false
	}
	allFit := true
	allChoose := true
	hasNonName := false
	for i, cell := range body[0].cells {
		isValue := t.mayStandUnder(header.cells[i], cell)
		allFit = allFit && (isValue || !t.isFeature(header.cells[i]))
		allChoose = allChoose && (!isFilled(cell) || !t.isFeature(header.cells[i]) ||
			t.groupUnder(header.cells[i]).isNamedBy(cell))
		hasNonName = hasNonName || (isFilled(cell) && !t.isFeature(cell))
	}
	if hasNonName {
		return allFit || HasExtension(t.file)
	}
	isRagged := slices.ContainsFunc(body, func(r row) bool { return len(r.cells) != len(header.cells) })
	return allChoose && header.filled() > 1 && !isRagged
}

// grid returns the header and the rows after it, empty ones too.
func (t *Table) grid() (header row, body iter.Seq[row]) {
	header = t.top[t.header]
	body = func(yield func(row) bool) {
		for r := range rowsOf(t.file, t.separator) {
			if r.places[0].line > t.top[t.header].places[0].line && !yield(r) {
				return
			}
		}
	}
	if !t.isTurned {
		return header, body
	}
	rows := []row{header}
	for r := range body {
		if !r.isEmpty() && (!r.looksLikeComment() || t.isFeature(r.cells[0])) {
			rows = append(rows, r.clone())
		}
	}
	columns := transposed(rows)
	return columns[0], slices.Values(columns[1:])
}

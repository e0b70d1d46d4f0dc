package table

// This file tells a column of labels or remarks, which is ignored, from that of a feature with a misspelt name.

import (
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"spinal/internal/suggest"
	"spinal/models"
)

// labelWords are those of which the usual headings for the numbers or names of products are made.
var labelWords = strings.Fields(`id no nr num number n index idx row line lfd unnamed name label title
	test tests testcase case tc run trial step scenario sample product products variant config configuration conf
	testid testno caseid rowid productid configid nummer numéro numero número nº testfall produkt konfiguration`)

// namingHeadings are those under which a first column has labels, whatever they look like. Stored samples rely on it.
var namingHeadings = []string{"", "#", "id", "no", "name", "product", "configuration"}

// isLabel reports whether a heading is one such as "Test case #". One without a letter is too.
func isLabel(heading string) bool {
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) == 0 {
		return !strings.ContainsFunc(heading, unicode.IsDigit) // which DIMACS has for names
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(labelWords, word) })
}

// labelsRows reports whether the i'th column numbers or names the rows, even if the model knows its heading.
func (t *Table) labelsRows(headings []string, i int, body iter.Seq[row]) bool {
	heading := headings[i]
	id, isFeature := t.feature(heading)
	g := t.groupUnder(heading)
	isSame := func(other string) bool {
		otherID, known := t.feature(other)
		return known && otherID == id
	}
	switch {
	case i == 0 && (t.isTurned || (!isFeature && slices.Contains(namingHeadings, fold(heading)))):
		return true
	case !isFeature: // Test numbers the rows even if there are features TEST_1 and TEST_2.
		return g != nil && isLabel(heading) && countsRows(labelsIn(body, i))
	case i > 0:
		return false
	case isLabel(heading) && slices.ContainsFunc(headings[1:], isSame):
		return true // FeatureIDE numbers the rows under Configuration even if that is a feature too.
	}
	_, isSpelled := t.spelled(heading)
	if isRoot := t.model.Tree && id == 0; isSpelled && !isRoot {
		return false
	}
	labels := labelsIn(body, 0)
	values := 0
	for _, label := range labels {
		if g != nil && !g.byPrefix && g.isNamedBy(label) {
			return false
		}
		if t.mayStandUnder(heading, label) {
			values++
		}
	}
	return values < len(labels) && (countsRows(labels) || (values == 0 && isLabel(heading) && !t.needsMember(id)))
}

// labelsIn returns the cells of the i'th column, or nil if two are the same. It passes over comments and totals.
func labelsIn(body iter.Seq[row], i int) (labels []string) {
	seen := map[string]bool{}
	for next := range body {
		if next.isEmpty() || next.looksLikeComment() || isOneOf(totalWords, next.cells[0]) {
			continue
		}
		label := strings.Clone(next.cell(i))
		if seen[label] {
			return nil
		}
		seen[label] = true
		labels = append(labels, label)
	}
	return labels
}

// checkStrange returns an error if the heading of a column is no feature, though its cells could be those of one.
// It fails if such a column has no heading.
func (r *reader) checkStrange(i int, lacking lacking) error {
	c := &r.columns[i]
	if c.kind != strangeColumn || c.isOfResults || len(c.cells) == 0 || (i == 0 && r.isTurned) {
		return nil
	}
	isFirst := !slices.ContainsFunc(r.columns[:i], func(c column) bool { return c.isFeature || c.marks&^blank != 0 })
	onlyDigits := !c.marks.has(valueMarks &^ (one | zero))
	switch {
	case c.heading == "":
		if (isFirst && onlyDigits) || (isNumbering(c.cells) && c.marks.has(other)) {
			return nil
		}
		r.failUnnamed(c.cells[0], c.firstCell)
	case r.isMisspelt(c, lacking):
	case isLabel(c.heading) && (!r.holdsValues(c) || (isFirst && onlyDigits) || countsRows(c.cells)):
		return nil
	case i == 1 && c.heading == "Group" && r.columns[0].heading == "ID" && onlyDigits: // FeatureIDE's groups of rows
		return nil
	case r.namesFeatures(c, lacking):
	case !r.holdsValues(c):
		return nil
	case isFirst && countsRows(c.cells) && len(lacking.open) == 0:
		r.warnOnce(c.place, "%s is no feature, and is taken to number the rows", models.Quote(c.heading))
		return nil
	case countsRows(c.cells): // 1, or 0 and 1, which could be the values of a feature that has no column
		return errors.Join(r.unknown(c), c.place.position(r.file).Errorf("if it numbers the rows, call it #"))
	}
	return r.unknown(c)
}

// unknown returns the error for a heading that is no feature.
func (r *reader) unknown(c *column) error {
	_, err := r.model.Resolve(models.FeatureName(c.heading), c.place.position(r.file))
	return err
}

// holdsValues reports whether most cells of a column say on or off, and they are not the start of a numbering.
func (r *reader) holdsValues(c *column) bool {
	values := 0
	for _, cell := range c.cells {
		// A dash among remarks is no value, unless the table has such signs. In a plain table, nor is x or "on".
		if markOf(cell).has(clearMarks|r.notation&valueMarks|onMarks) && (!r.isPlain || isPlain(cell)) {
			values++
		}
	}
	return 2*values > len(c.cells) && (!c.marks.has(other) || !isNumbering(c.cells))
}

// isMisspelt reports whether a heading is nearly the name of a feature that has no column, and has its values.
// A usual label is given the benefit of the doubt, unless the products leave that feature open.
func (r *reader) isMisspelt(c *column, lacking lacking) bool {
	const shortLabel = len("No") // which is one edit from too many names
	suspects := lacking.all
	if isLabel(c.heading) {
		if len(c.heading) <= shortLabel {
			return false
		}
		suspects = lacking.open
	}
	return slices.ContainsFunc(suspects, func(id models.FeatureID) bool {
		name := r.name(id)
		isNoValue := func(cell string) bool { return !r.fits(name, cell) && markOf(cell) != dontCare }
		lacksMember := slices.ContainsFunc(r.below[id], func(g *models.Group) bool {
			return slices.ContainsFunc(g.Members, lacking.isOpen)
		})
		return suggest.IsTypo(c.heading, name) &&
			(!slices.ContainsFunc(c.cells, isNoValue) || (lacksMember && !isNumbering(c.cells)))
	})
}

// namesFeatures reports whether a cell names a feature that the products leave open, or is the value of one.
func (r *reader) namesFeatures(c *column, lacking lacking) bool {
	cells := map[string]bool{}
	for _, cell := range c.cells {
		cells[fold(cell)] = true
	}
	isNumbered := countsRows(c.cells)
	return slices.ContainsFunc(lacking.open, func(id models.FeatureID) bool {
		g := r.above[id]
		if g == nil {
			return !isNumbered && cells[fold(r.name(id))]
		}
		return cells[fold(r.name(id))] || (!isNumbered && cells[fold(valueIn(r.name(id), r.name(g.Parent)))])
	})
}

// numberIn reads the number of a row, which a spreadsheet may have given decimals.
func numberIn(cell string) (int, bool) {
	n, err := strconv.Atoi(undecorated(strings.TrimSpace(cell)))
	return n, err == nil
}

// isNumbering reports whether the cells are different whole numbers.
func isNumbering(cells []string) bool {
	seen := map[int]bool{}
	for _, cell := range cells {
		n, isNumber := numberIn(cell)
		if !isNumber || seen[n] {
			return false
		}
		seen[n] = true
	}
	return true
}

// countsRows reports whether the cells count up from 0 or 1.
func countsRows(cells []string) bool {
	if len(cells) == 0 {
		return false
	}
	first, _ := numberIn(cells[0])
	for i, cell := range cells {
		if n, isNumber := numberIn(cell); !isNumber || n != first+i {
			return false
		}
	}
	return first == 0 || first == 1
}

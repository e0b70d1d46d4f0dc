package table

import (
	"iter"
	"slices"
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A column is a heading, with what its cells have been seen to hold.
type column struct {
	heading string
	place   place
	kind    columnKind
	// feature is the one that the heading names, if isFeature.
	feature   models.FeatureID
	isFeature bool
	// isOfResults says that it has the outcomes or the logs of runs. Its kind is strangeColumn.
	isOfResults bool
	// group is nil unless the cells may name members.
	group *group
	// marks has the kinds of the cells.
	marks mark
	// isPlain says that all cells which are not empty are plain.
	isPlain bool
	// cells has, for a heading that is no feature, those that are not empty, and firstCell is where they start.
	cells     []string
	firstCell place
}

type columnKind uint8

const (
	strangeColumn columnKind = iota // of labels or remarks, or of a feature that is misspelt
	booleanColumn
	groupColumn
)

// A reader reads the products of a table.
type reader struct {
	*Table
	columns []column
	// body has the rows below the header that are no comments, remarks or totals.
	body iter.Seq[row]
	// hasColumn says which features are headings.
	hasColumn []bool
	// notation has the marks of all Boolean columns.
	notation mark
	// isPlain says that the columns of all features are plain.
	isPlain bool
	// warned has the formats of the warnings so far.
	warned map[string]bool
}

func (t *Table) newReader() *reader {
	header, body := t.grid()
	r := &reader{Table: t, hasColumn: make([]bool, len(t.model.Features)), warned: map[string]bool{}}
	r.readHeader(header, body)
	r.body = r.withoutAsides(body)
	if r.hasRowNames() {
		r.columns = slices.Insert(r.columns, 0, column{place: header.places[0]})
	}
	r.survey()
	if !slices.ContainsFunc(r.columns, func(c column) bool { return c.kind != strangeColumn }) {
		found := text.Excerpt(header.cells[0])
		r.fail(header.places[0], "expected a header with the names of features, found %s", found)
	}
	return r
}

func (r *reader) fail(p place, format string, args ...any) {
	syntax.Fail(p.position(r.file), format, args...)
}

// warnOnce gives each kind of warning for the first place only.
func (r *reader) warnOnce(p place, format string, args ...any) {
	if !r.warned[format] {
		r.warned[format] = true
		r.file.Warnf(p.position(r.file), format, args...)
	}
}

func (r *reader) readHeader(header row, body iter.Seq[row]) {
	headings := r.headings(header)
	ofResults := r.resultColumns(headings, body)
	for i, heading := range headings {
		c := column{heading: strings.TrimSpace(heading), place: header.places[i], isPlain: true}
		c.isOfResults = slices.Contains(ofResults, i)
		if !c.isOfResults && !r.labelsRows(headings, i, body) {
			c.feature, c.isFeature = r.feature(heading)
			c.group = r.groupUnder(heading)
		}
		if c.isFeature {
			if r.hasColumn[c.feature] {
				r.fail(c.place, "the feature %s has two %ss", models.Quote(r.name(c.feature)), r.columnWord())
			}
			r.hasColumn[c.feature] = true
			c.heading = r.name(c.feature)
			c.kind = booleanColumn
		}
		r.columns = append(r.columns, c)
	}
}

// columnWord is what a column is to the user.
func (t *Table) columnWord() string {
	if t.isTurned {
		return "row"
	}
	return "column"
}

// hasRowNames reports whether each row starts with a name for which the header has no cell, as R writes tables.
func (r *reader) hasRowNames() bool {
	names := map[string]bool{}
	allFit := true
	lastIsUsed := false
	for next := range r.body {
		if next.isEmpty() {
			continue
		}
		if len(next.cells) != len(r.columns)+1 || names[next.cells[0]] {
			return false
		}
		names[next.cells[0]] = true
		allFit = allFit && r.fits(r.columns[0].heading, next.cells[0])
		lastIsUsed = lastIsUsed || isFilled(next.cells[len(r.columns)])
	}
	return r.columns[0].kind == booleanColumn && !allFit && lastIsUsed
}

// survey goes through the cells, and settles which columns name members.
//
// A 1 under Level could say that Level is on, or name its member 1. It says that Level is on if the members have
// columns of their own, as in every table that spinal writes, or if only their names tie them to Level. See
// saysOnOrOff for a column that has nothing but such cells.
func (r *reader) survey() {
	naming := make([]mark, len(r.columns)) // the kinds of cell that count as naming a member
	for i, c := range r.columns {
		switch {
		case c.group == nil:
		case !r.membersHaveColumns(c.group) && (!c.group.byPrefix || !c.isFeature):
			naming[i] = valueMarks | dontCare | other
		case !c.group.byPrefix || !r.membersHaveColumns(c.group):
			naming[i] = other
		}
	}
	for next := range r.body {
		for i, cell := range next.cells[:min(len(next.cells), len(r.columns))] {
			r.columns[i].see(cell, next.places[i], naming[i])
		}
	}
	r.isPlain = !slices.ContainsFunc(r.columns, func(c column) bool { return c.isFeature && !c.isPlain })
	namesMembers := slices.ContainsFunc(r.columns, func(c column) bool {
		return c.isFeature && !c.isPlain && c.kind == groupColumn
	})
	for i := range r.columns {
		c := &r.columns[i]
		switch {
		case c.kind == groupColumn && r.saysOnOrOff(c, namesMembers):
			c.kind = booleanColumn
			r.warnOnce(c.place, "this %s is read as whether %s is on; to choose members, give them %[1]ss of their own",
				r.columnWord(), models.Quote(c.heading))
		case r.couldOnlyNameMembers(c):
			c.kind = groupColumn
		}
		if c.kind == booleanColumn {
			r.notation |= c.marks
		}
	}
	if r.notation == minus|zero && r.isFromFeatureIDE() {
		r.notation |= plus // which no product happens to have
	}
}

func (r *reader) isFromFeatureIDE() bool {
	return r.separator == ';' && slices.Contains([]string{"Configuration", "ID"}, r.columns[0].heading)
}

// saysOnOrOff reports whether the column of a feature is Boolean even if its cells could name members.
//
// A plain column is, with one exception. In the row Steel,1 under Frame,Gears, where every product has Gears, the 1
// would say nothing as "on". Since the table names members anyway, it is the member Gears_1.
func (r *reader) saysOnOrOff(c *column, tableNamesMembers bool) bool {
	return c.isFeature && c.isPlain && !c.marks.has(blank) && (!tableNamesMembers || !r.isAlwaysOn(c.feature))
}

// couldOnlyNameMembers reports whether a column is that of a group although no cell may name a member: each is
// misspelt, leaves it open, or says that there is none.
func (r *reader) couldOnlyNameMembers(c *column) bool {
	switch {
	case c.group == nil || r.membersHaveColumns(c.group):
		return false
	case c.group.byPrefix:
		return !c.isFeature && !isLabel(c.heading)
	case r.headingNeedsMember(c):
		return !c.marks.has(onMarks) && c.marks.has(blank|minus|dontCare|other)
	}
	return !c.marks.has(valueMarks) && c.marks.has(other)
}

func (r *reader) membersHaveColumns(g *group) bool {
	return slices.ContainsFunc(g.members, func(id models.FeatureID) bool { return r.hasColumn[id] })
}

func (c *column) see(cell string, at place, naming mark) {
	m := markOf(cell)
	c.marks |= m
	c.isPlain = c.isPlain && (m.has(blank|one|zero) || isPlain(cell))
	if c.kind != groupColumn && naming.has(m) && c.group.isNamedBy(cell) {
		c.kind = groupColumn
	}
	if c.kind == strangeColumn && m != blank {
		if c.cells == nil {
			c.firstCell = at
		}
		c.cells = append(c.cells, strings.Clone(cell)) // which lets go of the rest of its row
	}
}

package table

import (
	"slices"
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// Products returns the products, of which there is one at least. It may fail.
func (t *Table) Products() []models.Configuration {
	var products []models.Configuration
	if len(t.top) > 0 {
		t.checkQuotes()
		t.checkTitle()
		products = t.newReader().readProducts(func(models.Configuration, row) {})
	}
	if len(products) == 0 {
		syntax.Fail(models.Position{File: t.file.Name},
			"expected a header with the names of features, and then a row of 1s and 0s for each product")
	}
	return products
}

// checkTitle refuses a product above the header.
func (t *Table) checkTitle() {
	isNoValue := func(cell string) bool { return !markOf(cell).has(clearMarks | blank) }
	for _, r := range t.top[:t.header] {
		if !slices.ContainsFunc(r.cells, isNoValue) {
			syntax.Fail(r.places[0].position(t.file), "expected the names of features above this product")
		}
	}
}

// readProducts returns the products, and shows each with its row to visit.
func (r *reader) readProducts(visit func(models.Configuration, row)) (products []models.Configuration) {
	p := &product{reader: r, states: make([]state, len(r.model.Features))}
	var strange []map[int]mark
	for next := range r.body {
		r.checkDittos(next)
		switch {
		case next.isEmpty():
			r.checkEmpty(next)
		case !r.isNegativeTest(next):
			products = append(products, p.read(next))
			r.checkUnmarked(next)
			visit(p.result, next)
			if r.isEarlier {
				strange = append(strange, r.strangeCells(next))
			}
		}
	}
	if len(products) == 0 {
		return nil
	}
	lacking := r.lacking(products)
	for i := range r.columns {
		switch err := r.checkStrange(i, lacking); {
		case err == nil:
		case r.mayBeFormer(&r.columns[i]):
			r.addFormer(i, products, strange)
		default:
			syntax.Check(err)
		}
	}
	if !r.isEarlier { // where new features are to be expected
		r.warnOf(lacking)
	}
	return products
}

// checkEmpty warns of an empty row where that could be a product too.
func (r *reader) checkEmpty(empty row) {
	needsValue := func(c column) bool {
		switch c.kind {
		case booleanColumn:
			return stateOf(blank, r.notation) != off
		case groupColumn:
			return !r.mayHaveNone(&c)
		default:
			return len(c.cells) > 0
		}
	}
	if !r.isTurned && !slices.ContainsFunc(r.columns, needsValue) {
		r.warnOnce(empty.places[0], "empty rows are left out; for a product with all these features off, write no")
	}
}

// checkUnmarked warns of a product that has only a label, which could as well be a footnote or a spare heading.
func (r *reader) checkUnmarked(next row) {
	for i, c := range r.columns {
		if c.kind != strangeColumn && isFilled(next.cell(i)) {
			return
		}
	}
	i := slices.IndexFunc(next.cells, isFilled)
	r.warnOnce(next.places[i], "%s has only empty cells, and is read as a product with all these features off",
		text.Excerpt(next.cells[i]))
}

// negative starts a value with which PICT tests how a program takes bad input.
const negative = "~"

// isNegativeTest reports whether a row has a negative value that the model lacks, and so is no product. From one
// that the model has, it takes off the ~.
func (r *reader) isNegativeTest(next row) bool {
	for i, cell := range next.cells[:min(len(next.cells), len(r.columns))] {
		c := &r.columns[i]
		value, isNegative := strings.CutPrefix(cell, negative)
		switch {
		case !isNegative || c.kind == strangeColumn || c.group.isNamedBy(cell):
		case c.group.isNamedBy(value) || (c.kind == booleanColumn && markOf(value).has(clearMarks)):
			r.warnOnce(next.places[i], "%s is a negative value for PICT, but the model has it; all such are read "+
				"without the ~", text.Excerpt(cell))
			next.cells[i] = value
		default:
			r.warnOnce(next.places[i], "%s is a negative value for PICT, and the model lacks it; all rows with such "+
				"a value are left out, and get no number", text.Excerpt(cell))
			return true
		}
	}
	return false
}

// A product is a row while it is being read.
type product struct {
	*reader
	result models.Configuration
	// states has on or off for the features of the result.
	states []state
}

func (p *product) read(next row) models.Configuration {
	at := models.Position{File: p.file.Name, Line: next.places[0].line}
	if p.isTurned {
		at = next.places[0].position(p.file)
	}
	p.result = models.Configuration{Selected: models.Product{}, Position: at}
	clear(p.states)
	for i := range p.columns {
		switch c := &p.columns[i]; {
		case c.kind == strangeColumn:
		case i >= len(next.cells):
			syntax.Fail(at, "the row ends before the column of %s", models.Quote(c.heading))
		case c.kind == booleanColumn:
			p.readBoolean(c, next.cells[i], next.places[i])
		default:
			p.readMembers(c, next.cells[i], next.places[i])
		}
	}
	for i := len(p.columns); i < len(next.cells); i++ {
		if isFilled(next.cells[i]) {
			p.failUnnamed(next.cells[i], next.places[i])
		}
	}
	return p.result
}

func (r *reader) failUnnamed(cell string, at place) {
	r.fail(at, "found %s in a %s without a name", text.Excerpt(cell), r.columnWord())
}

func (p *product) set(id models.FeatureID, s state, at place) {
	name := p.model.Features[id].Name
	switch {
	case p.states[id] == s:
	case p.states[id] == on || p.states[id] == off:
		p.fail(at, "this cell and an earlier one disagree on whether %s is on", models.Quote(name))
	case s == on:
		p.result.Selected = append(p.result.Selected, name)
	default:
		p.result.Deselected = append(p.result.Deselected, name)
	}
	p.states[id] = s
}

func (p *product) readBoolean(c *column, cell string, at place) {
	switch s := stateOf(markOf(cell), p.notation); s {
	case on, off:
		p.set(c.feature, s, at)
	case open:
	case ambiguous:
		p.fail(at, "among the other values, %s for %s could also mean \"don't care\"; write 1, 0 or *",
			text.Excerpt(cell), models.Quote(c.heading))
	default:
		p.fail(at, "expected 1 or 0 for %s, found %s", models.Quote(c.heading), text.Excerpt(cell))
	}
}

func (p *product) readMembers(c *column, cell string, at place) {
	switch {
	case c.group.isNamedBy(cell):
	case markOf(cell) == dontCare:
		return
	case saysNone(cell) && p.mayHaveNone(c):
		if p.headingNeedsMember(c) || (p.isChoice(c) && markOf(cell).has(valueMarks)) {
			p.set(c.feature, off, at)
		}
		p.setNone(c, at)
		return
	case p.isChoice(c) && !p.headingNeedsMember(c) && c.group.saysOn(cell):
		p.set(c.feature, on, at)
		p.setNone(c, at)
		return
	case !isFilled(cell):
		p.fail(at, "%s needs a value: %s, or * to leave it open", models.Quote(c.heading), c.group.advice(cell))
	}
	var chosen []models.FeatureID
	for _, value := range c.group.valuesIn(cell) {
		if p.isFormerMember(c, value) {
			p.result.Selected = append(p.result.Selected, models.FeatureName(strings.TrimSpace(value)))
			continue
		}
		chosen = append(chosen, p.member(c, value, at))
	}
	if c.isFeature {
		p.set(c.feature, on, at)
	}
	for _, id := range chosen {
		p.set(id, on, at)
	}
	for _, id := range c.group.members {
		isSibling := func(other models.FeatureID) bool { return c.group.byPrefix || p.above[other] == p.above[id] }
		if !slices.Contains(chosen, id) && slices.ContainsFunc(chosen, isSibling) && !p.hasColumn[id] {
			p.set(id, off, at)
		}
	}
}

// member returns the member that a value names. It may fail.
func (p *product) member(c *column, value string, at place) models.FeatureID {
	named := c.group.named(value)
	value = strings.TrimSpace(value)
	switch {
	case len(named) == 0:
		p.fail(at, "%s has no member %s; %s", models.Quote(c.heading), text.Excerpt(value), c.group.advice(value))
	case len(named) > 1:
		// A member's own name goes before another's value.
		if id, known := p.spelled(value); known && slices.Contains(named, id) {
			return id
		}
		p.fail(at, "%s could mean %s or %s; write the name as the model does",
			text.Excerpt(value), models.Quote(p.name(named[0])), models.Quote(p.name(named[1])))
	case c.isFeature && !c.marks.has(other|blank) && markOf(value).has(valueMarks) && !p.isAlwaysOn(c.feature):
		p.warnOnce(at, "%s is read as the member %s, and not as whether %s is on",
			text.Excerpt(value), models.Quote(p.name(named[0])), models.Quote(c.heading))
	}
	return named[0]
}

// mayHaveNone reports whether, for all that the tree says, a product can lack every member of a column.
func (r *reader) mayHaveNone(c *column) bool {
	return c.group.byPrefix || !r.isAlwaysOn(c.feature) || !r.headingNeedsMember(c)
}

// headingNeedsMember reports whether the heading of a column is a feature that is off without a member.
func (r *reader) headingNeedsMember(c *column) bool { return c.isFeature && r.needsMember(c.feature) }

// isChoice reports whether the heading of a column is a feature that may be off while its parent is on.
func (r *reader) isChoice(c *column) bool {
	if !c.isFeature || r.isAlwaysOn(c.feature) {
		return false
	}
	g := r.above[c.feature]
	return g == nil || g.Kind != models.Mandatory
}

func (p *product) setNone(c *column, at place) {
	for _, id := range c.group.members {
		if !p.hasColumn[id] {
			p.set(id, off, at)
		}
	}
}

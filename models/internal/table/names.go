package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"spinal/internal/spreadsheet"
	"spinal/models"
)

// An index finds what a cell names in a model.
type index struct {
	model *models.FeatureModel
	// folded has the features by their folded names.
	folded map[string][]models.FeatureID
	// below has the groups of each feature that leave a choice, and above the group that each feature is in.
	below map[models.FeatureID][]*models.Group
	above map[models.FeatureID]*models.Group
	// prefixed has, under "size", features such as Size_10 and Size=10.
	prefixed map[string][]models.FeatureID
	// groups keeps the results of groupUnder.
	groups map[string]*group
}

func newIndex(m *models.FeatureModel) *index {
	x := &index{
		model:    m,
		folded:   make(map[string][]models.FeatureID, len(m.Features)),
		below:    map[models.FeatureID][]*models.Group{},
		above:    map[models.FeatureID]*models.Group{},
		prefixed: map[string][]models.FeatureID{},
		groups:   map[string]*group{},
	}
	for id := range models.FeatureID(len(m.Features)) {
		name := fold(x.name(id))
		x.folded[name] = append(x.folded[name], id)
		for i, r := range name {
			if i > 0 && strings.ContainsRune(prefixEnds, r) {
				x.prefixed[name[:i]] = append(x.prefixed[name[:i]], id)
			}
		}
	}
	for i := range m.Groups {
		g := &m.Groups[i]
		if g.Kind != models.Mandatory {
			x.below[g.Parent] = append(x.below[g.Parent], g)
		}
		for _, member := range g.Members {
			x.above[member] = g
		}
	}
	return x
}

// prefixEnds may stand between the name of a group and a value, in the name of a feature.
const prefixEnds = "_=.:"

// fold drops what does not show, or does not matter: blanks around s, how its accents are encoded, and its case.
func fold(s string) string { return strings.ToLower(norm.NFC.String(strings.TrimSpace(s))) }

func (x *index) name(id models.FeatureID) string { return string(x.model.Features[id].Name) }

// spelled returns the feature whose very name a cell has, perhaps with a mark in front or blanks around it.
func (x *index) spelled(cell string) (models.FeatureID, bool) {
	unmarked := strings.TrimPrefix(cell, spreadsheet.Mark)
	for _, name := range []string{
		unmarked,
		cell,
		strings.TrimPrefix(strings.TrimSpace(cell), spreadsheet.Mark),
		strings.ReplaceAll(unmarked, "\n", "\r"), // reading has changed the line ends
		strings.ReplaceAll(unmarked, "\n", "\r\n"),
	} {
		if id, known := x.model.Lookup(models.FeatureName(name)); known {
			return id, true
		}
	}
	return 0, false
}

// feature returns the feature that a cell names. It mends the letter case if that leaves no doubt.
func (x *index) feature(cell string) (models.FeatureID, bool) {
	if id, known := x.spelled(cell); known {
		return id, true
	}
	if strings.Contains(cell, spreadsheet.Mark) {
		if id, known := x.spelled(spreadsheet.WithoutInnerMarks(cell)); known {
			return id, true
		}
	}
	if ids := x.folded[fold(cell)]; len(ids) == 1 {
		return ids[0], true
	}
	return 0, false
}

func (x *index) isFeature(cell string) bool {
	_, known := x.feature(cell)
	return known
}

// headings returns the cells of a header without the marks inside them, if it was written with such marks.
//
// One cell cannot tell. If a model has both a;=b and a;'=b, the cell a;'=b is the first with a mark, or the
// second as it was typed or as earlier versions wrote it. But a header with marks has a cell that is no name
// as it stands, here the second name with its two apostrophes.
func (x *index) headings(header row) []string {
	isMarked := func(cell string) bool {
		_, isName := x.spelled(cell)
		return !isName && cell != spreadsheet.WithoutInnerMarks(cell) && x.isFeature(cell)
	}
	headings := slices.Clone(header.cells)
	if slices.ContainsFunc(headings, isMarked) {
		for i, cell := range headings {
			headings[i] = spreadsheet.WithoutInnerMarks(cell)
		}
	}
	return headings
}

// needsMember reports whether the tree gives a feature that is on a member of one of its groups.
func (x *index) needsMember(id models.FeatureID) bool {
	return slices.ContainsFunc(x.below[id], func(g *models.Group) bool {
		least, _ := g.Bounds()
		return least > 0
	})
}

// isAlwaysOn reports whether the tree alone gives every product the feature.
func (x *index) isAlwaysOn(id models.FeatureID) bool {
	for g := x.above[id]; g != nil; g = x.above[id] {
		if least, _ := g.Bounds(); least < len(g.Members) {
			return false
		}
		id = g.Parent
	}
	return x.model.Tree
}

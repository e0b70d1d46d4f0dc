package table

import (
	"slices"
	"strconv"
	"strings"

	"spinal/internal/lazy"
	"spinal/internal/spreadsheet"
	"spinal/internal/suggest"
	"spinal/models"
)

// A group is the features among which the cells of one column may choose: the children of the heading, or
// without such children the features whose names start with it.
type group struct {
	members []models.FeatureID
	// byPrefix says that only their names join the members, and not the tree.
	byPrefix bool
	// values has the shortest name of each member: 10 for Size_10.
	values []string
	// exact has the members by their names and their values, and folded by the same after fold.
	exact, folded map[string][]models.FeatureID
}

// groupUnder returns the group that a heading can stand for, or nil.
func (x *index) groupUnder(heading string) *group {
	if g, isKnown := x.groups[heading]; isKnown {
		return g
	}
	g := &group{}
	name := strings.TrimSpace(heading)
	if id, known := x.feature(heading); known {
		name = x.name(id)
		for _, children := range x.below[id] {
			g.members = append(g.members, children.Members...)
		}
	}
	if len(g.members) == 0 {
		g.members = x.prefixed[fold(name)]
		g.byPrefix = true
	}
	if len(g.members) == 0 {
		g = nil
	} else {
		g.addValues(x, name)
	}
	x.groups[heading] = g
	return g
}

func (g *group) addValues(x *index, heading string) {
	g.exact = map[string][]models.FeatureID{}
	g.folded = map[string][]models.FeatureID{}
	add := func(to map[string][]models.FeatureID, key string, id models.FeatureID) {
		if !slices.Contains(to[key], id) {
			to[key] = append(to[key], id)
		}
	}
	for _, id := range g.members {
		name := x.name(id)
		value := valueIn(name, heading)
		g.values = append(g.values, value)
		for _, key := range []string{name, value} {
			add(g.exact, key, id)
			add(g.folded, fold(key), id)
		}
	}
}

// valueIn returns the name of a member without that of its group in front: 10 for Size_10, Size10 or Size=10.
func valueIn(name, heading string) string {
	if len(name) <= len(heading) || !strings.EqualFold(name[:len(heading)], heading) {
		return name
	}
	value := name[len(heading):]
	switch first := rune(value[0]); {
	case len(value) > 1 && strings.ContainsRune(prefixEnds+"- ", first):
		return value[1:]
	case 'a' <= first && first <= 'z': // Oslo is not the value lo of Os
		return name
	}
	return value
}

// named returns the members that a cell could name, which are several only if it is ambiguous. It undoes what
// a spreadsheet does to a value: 4 may have become 4.0, and true WAHR.
func (g *group) named(cell string) []models.FeatureID {
	value := strings.TrimSpace(cell)
	if ids := g.exact[value]; ids != nil {
		return ids
	}
	if ids := g.folded[fold(value)]; ids != nil {
		return ids
	}
	if truth, isTruthValue := spreadsheet.Truth(value); isTruthValue {
		return g.folded[strconv.FormatBool(truth)]
	}
	return g.folded[fold(undecorated(strings.TrimPrefix(value, spreadsheet.Mark)))]
}

var listSeparator = lazy.Regexp(`\s*[,;|+\n]\s*`)

// valuesIn returns the parts of a list such as "GPS, Radio", and else the cell. No part of a list is empty, so C++
// is none.
func (g *group) valuesIn(cell string) []string {
	isMember := func(value string) bool { return g.named(value) != nil }
	if isMember(cell) {
		return []string{cell}
	}
	parts := listSeparator().Split(strings.TrimSpace(cell), -1)
	if slices.Contains(parts, "") || !slices.ContainsFunc(parts, isMember) {
		return []string{cell}
	}
	return parts
}

// isNamedBy reports whether a cell names a member. The group may be nil.
func (g *group) isNamedBy(cell string) bool {
	return g != nil && isFilled(cell) && g.named(g.valuesIn(cell)[0]) != nil
}

// saysNone reports whether a cell that names no member says that there is none.
func saysNone(cell string) bool {
	return markOf(cell).has(blank|zero|no|minus) || slices.Contains([]string{"none", "na", "n/a"}, fold(cell))
}

// saysOn reports whether a cell that names no member says that the heading is on. Among numbers, 1 does not.
func (g *group) saysOn(cell string) bool {
	isNumber := func(value string) bool {
		_, ok := numberIn(value)
		return ok
	}
	m := markOf(cell)
	return m.has(onMarks) && (m != one || !slices.ContainsFunc(g.values, isNumber))
}

// advice suggests what a value that is no member was meant to be.
func (g *group) advice(value string) string {
	const mostListed = 6
	const tooShortToGuess = 2 // names of up to tooShortToGuess letters are all near one another
	value = strings.TrimSpace(value)
	if nearest := suggest.Nearest(value, g.values); nearest != "" && len(value) > tooShortToGuess {
		return "did you mean " + models.Quote(nearest) + "?"
	}
	var listed []string
	for _, v := range g.values[:min(len(g.values), mostListed)] {
		listed = append(listed, models.Quote(v))
	}
	if len(g.values) > mostListed {
		listed = append(listed, "...")
	}
	return "expected one of " + strings.Join(listed, ", ")
}

package sxfm

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A marker is the letter after the colon that starts a line of the tree.
type marker byte

const (
	noMarker        marker = ' '
	rootMarker      marker = 'r'
	mandatoryMarker marker = 'm'
	optionalMarker  marker = 'o'
	groupMarker     marker = 'g'
)

// A node is a feature or a group that may get more children.
type node struct {
	indent  int
	feature models.FeatureID
	group   *models.Group // nil for a feature
	id      build.GroupID // of the group, once it has a member
}

func (r *reader) readTree(s section, tabWidth int) {
	var ancestors, groups []*node
	for at, line := range s.lines() {
		indent, rest := text.Indent(line, tabWidth)
		marker, label := splitMarker(rest, at)
		for len(ancestors) > 0 && ancestors[len(ancestors)-1].indent >= indent {
			ancestors = ancestors[:len(ancestors)-1]
		}
		r.checkRoot(marker, len(ancestors), at)
		n := &node{indent: indent, id: build.NoGroup}
		switch marker {
		case rootMarker:
			n.feature = r.feature(label, at)
		case groupMarker:
			n.group = group(label, ancestors[len(ancestors)-1], at)
			groups = append(groups, n)
		default:
			n.feature = r.feature(label, at)
			r.attach(ancestors[len(ancestors)-1], n.feature, marker != optionalMarker)
		}
		if hasCapitalMarker(rest) {
			r.warn(at, "markers are in lower case, so "+rest[1:2]+" is read as part of the name")
		}
		ancestors = append(ancestors, n)
	}
	for _, g := range groups {
		if g.id == build.NoGroup {
			r.warn(g.group.Position, "nothing is indented below this group, so it is ignored")
		}
	}
	if len(r.tree.Model.Features) == 0 {
		syntax.Fail(s.start, `expected <feature_tree> with a root, ":r Name"`)
	}
	r.tree.Model.Tree = true
}

// checkRoot fails unless the first line is the root and every other one has a parent.
func (r *reader) checkRoot(m marker, ancestors int, at models.Position) {
	isFirst := len(r.tree.Model.Features) == 0
	switch {
	case isFirst && m != rootMarker:
		syntax.Fail(at, `expected the root, ":r Name"`)
	case !isFirst && (m == rootMarker || ancestors == 0):
		syntax.Fail(at, "a model has one root feature; expected a child, indented below it")
	}
}

// hasCapitalMarker reports whether a line is like ":O Name", but not like ":O (id)", which names a feature O.
func hasCapitalMarker(line string) bool {
	return len(line) > len(":O ") && strings.IndexByte("RMOG", line[1]) >= 0 && line[2] == ' ' && line[3] != '('
}

func splitMarker(line string, at models.Position) (_ marker, label string) {
	rest, hasColon := strings.CutPrefix(line, ":")
	if !hasColon || rest == "" {
		syntax.Fail(at, `expected ":r", ":m", ":o", ":g" or ":" and a name, found %s`, text.Excerpt(line))
	}
	switch m := marker(rest[0]); m {
	case rootMarker, mandatoryMarker, optionalMarker, groupMarker:
		next, _ := utf8.DecodeRuneInString(rest[1:])
		standsAlone := len(rest) == 1 || unicode.IsSpace(next) || next == '(' || next == '['
		if standsAlone {
			return m, strings.TrimSpace(rest[1:])
		}
	default:
	}
	return noMarker, strings.TrimSpace(rest)
}

func group(label string, parent *node, at models.Position) *models.Group {
	if parent.group != nil {
		syntax.Fail(at, "expected a feature: a group cannot be a member of a group")
	}
	bounds, _, closed := strings.Cut(label[strings.LastIndexByte(label, '[')+1:], "]")
	least, most, _ := strings.Cut(bounds, ",")
	most = strings.TrimSpace(most)
	if most == "*" || most == "-1" {
		most = strconv.Itoa(build.Unbounded)
	}
	low, badLow := strconv.ParseUint(strings.TrimSpace(least), 10, build.BoundBits)
	high, badHigh := strconv.ParseUint(most, 10, build.BoundBits)
	if !closed || badLow != nil || badHigh != nil {
		syntax.Fail(at, "expected the bounds of the group, such as [1,1] or [1,*]")
	}
	return &models.Group{
		Kind:     models.Cardinality,
		Parent:   parent.feature,
		Min:      int(low),
		Max:      min(int(high), build.Unbounded),
		Position: at,
	}
}

// splitLabel splits "Name (id)", where each part stands in for the other if that is missing.
func splitLabel(label string) (_ models.FeatureName, id string) {
	name := label
	opening := strings.LastIndexByte(label, '(')
	if opening >= 0 && strings.HasSuffix(label, ")") {
		name = strings.TrimSpace(label[:opening])
		id = strings.TrimSpace(label[opening+1 : len(label)-1])
	}
	return models.FeatureName(cmp.Or(name, id)), cmp.Or(id, name)
}

func (r *reader) feature(label string, at models.Position) models.FeatureID {
	name, id := splitLabel(label)
	if name == "" {
		syntax.Fail(at, "expected the name of the feature")
	}
	name = r.tree.Unused(name)
	feature := r.tree.Add(models.Feature{Name: name, Position: at})
	r.longestName = max(r.longestName, len(id), len(name))
	if _, taken := r.ids[id]; taken {
		r.ids[id] = repeated
	} else {
		r.ids[id] = feature
	}
	return feature
}

func (r *reader) attach(parent *node, child models.FeatureID, mandatory bool) {
	if parent.group == nil {
		r.tree.Child(parent.feature, child, mandatory)
		return
	}
	if parent.id == build.NoGroup {
		parent.id = r.tree.Group(*parent.group)
	}
	r.tree.Join(parent.id, child)
}

// Package featureide reads and writes FeatureIDE's XML feature models and configurations. A model with
// attributes is an extended one.
package featureide

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
	"spinal/models/internal/xmlscan"
)

type reader struct {
	*xmlscan.Scanner
	file     *text.File
	tree     build.Features
	counting int  // how many <atmost1> and <choose1> are open
	padded   bool // some name starts or ends with a blank

	attributes     []writtenAttribute
	attributeTypes map[models.AttributeName]attributeType // the latest of each name
}

// Read reads the content of a <featureModel> element. It may fail.
func Read(f *text.File, s *xmlscan.Scanner) *models.FeatureModel {
	r := &reader{Scanner: s, file: f, attributeTypes: map[models.AttributeName]attributeType{}}
	start := s.Position()
	for element := range elements(s) {
		r.section(element)
	}
	model := &r.tree.Model
	if len(model.Features) == 0 {
		syntax.Fail(start, "expected <struct> with a root feature")
	}
	model.Tree = true
	r.keepNumbers()
	if r.padded {
		matchPaddedNames(model)
	}
	syntax.Check(model.Check(model.Constraints...))
	return model
}

func (r *reader) section(element string) {
	switch element {
	case "struct":
		r.children(r.root)
	case "constraints":
		at := r.Position()
		r.warnOfText(element, at, r.children(r.rule))
	case "properties", "calculations", "comments", "featureOrder", "description", "graphics":
		r.Skip()
	default:
		r.file.Warnf(r.Position(), "<%s> is not part of a FeatureIDE feature model, so it is ignored", element)
		r.Skip()
	}
}

func (r *reader) root(element string) {
	if len(r.tree.Model.Features) > 0 {
		syntax.Fail(r.Position(), "a model has one root feature; put this one below it")
	}
	r.feature(element, func(models.FeatureID, bool) {})
}

// name takes a name exactly as the file has it, since that is how FeatureIDE's configurations have it.
func (r *reader) name(written string) models.FeatureName {
	if strings.TrimSpace(written) != written {
		r.padded = true
	}
	return models.FeatureName(written)
}

// matchPaddedNames makes the blanks around a name optional, in the model's constraints and for its users.
func matchPaddedNames(m *models.FeatureModel) {
	trim := func(name models.FeatureName) models.FeatureName {
		return models.FeatureName(strings.TrimSpace(string(name)))
	}
	for id, f := range m.Features {
		if trim(f.Name) != f.Name {
			m.AddAlias(trim(f.Name), models.FeatureID(id))
		}
	}
	for _, c := range m.Constraints {
		for leaf := range c.Formula.Leaves() {
			if _, known := m.Lookup(leaf.Feature); !known {
				leaf.Feature = trim(leaf.Feature)
			}
			if id, known := m.Lookup(leaf.Feature); known {
				leaf.Feature = m.Features[id].Name
			}
		}
	}
}

// children calls visit in each child of the current element that is more than a note on it. It returns
// the first text around them that is not blank, or else "".
func (r *reader) children(visit func(element string)) (stray string) {
	return r.childrenAndAttributes(visit, r.Skip)
}

// childrenAndAttributes is like children, and calls attribute in each <attribute>.
func (r *reader) childrenAndAttributes(visit func(element string), attribute func()) (stray string) {
	keep := func(piece string) {
		if stray == "" {
			stray = strings.TrimSpace(piece)
		}
	}
	for {
		element, found := r.ChildAfter(keep)
		if !found {
			return stray
		}
		switch element {
		case "description", "graphics", "property", "properties", "tags", "calculations":
			r.Skip()
		case "attribute":
			attribute()
		default:
			visit(element)
		}
	}
}

func (r *reader) flag(name string) bool {
	value, _, _ := r.Attribute(name)
	if value != "" && !strings.EqualFold(value, "true") && !strings.EqualFold(value, "false") {
		syntax.Fail(r.Position(), "expected true or false as the value of %s", name)
	}
	return strings.EqualFold(value, "true")
}

// feature reads a feature and its subtree. It calls attach to give the feature its place in the tree.
func (r *reader) feature(element string, attach func(id models.FeatureID, mandatory bool)) {
	at := r.Position()
	kind := groupKind(element, at)
	parent := r.tree.Add(models.Feature{Name: r.name(r.Required("name")), Abstract: r.flag("abstract"), Position: at})
	attach(parent, r.flag("mandatory"))

	// The group is made for its first member, since an <or> or <alt> without any is a plain feature.
	group := build.NoGroup
	attachChild := func(child models.FeatureID, mandatory bool) {
		if kind == models.Optional {
			r.tree.Child(parent, child, mandatory)
			return
		}
		if group == build.NoGroup {
			group = r.tree.Group(models.Group{Kind: kind, Parent: parent, Position: at})
		}
		r.tree.Join(group, child)
	}
	r.childrenAndAttributes(func(element string) { r.feature(element, attachChild) }, func() { r.attribute(parent) })
}

// groupKind returns Optional for an element whose children each say whether they are mandatory.
func groupKind(element string, at models.Position) models.GroupKind {
	switch element {
	case "or":
		return models.OrGroup
	case "alt":
		return models.Alternative
	case "and", "feature":
	default:
		syntax.Fail(at, "expected <and>, <or>, <alt> or <feature>, found <%s>", element)
	}
	return models.Optional
}

package cargo

// This file refuses what Cargo refuses.

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// checkPackage fails unless the manifest is that of a package, which editions before 2024 may call a project.
func checkPackage(f *text.File, manifest table) {
	for _, name := range []string{"package", "project"} {
		if e, exists := manifest.find(name); exists {
			e.table()
			return
		}
	}
	workspace, isVirtual := manifest.find("workspace")
	if !isVirtual {
		syntax.Fail(f.At(0), "expected the table [package] of a Cargo.toml")
	}
	workspace.fail("this is a virtual workspace, which has no features; name the Cargo.toml of a member%s",
		exampleOfMember(workspace.table()))
}

// exampleOfMember returns the end of a sentence, which is empty if the workspace has only patterns for its members.
func exampleOfMember(workspace table) string {
	if members, exists := workspace.find("members"); exists {
		for _, member := range members.items() {
			if !strings.ContainsAny(member.text, "*?[") {
				return ", such as " + text.Excerpt(member.text)
			}
		}
	}
	return ""
}

// checkName fails unless the key is a Unicode identifier, which may also start with a digit and hold "-", "+" and ".".
func checkName(feature entry) {
	name := feature.name()
	if name == "" {
		feature.fail("the name of a feature cannot be empty")
	}
	for i, r := range name {
		canStart := r == '_' || '0' <= r && r <= '9' || unicode.In(r, unicode.L, unicode.Nl, unicode.Other_ID_Start)
		canFollow := strings.ContainsRune("-+.", r) ||
			unicode.In(r, unicode.Mn, unicode.Mc, unicode.Nd, unicode.Pc, unicode.Other_ID_Continue)
		switch {
		case canStart:
		case !canFollow:
			feature.fail("the name of the feature %s cannot have %q in it", text.Excerpt(name), r)
		case i == 0:
			feature.fail("the name of the feature %s cannot start with %q", text.Excerpt(name), r)
		}
	}
}

// checkValue fails unless the manifest has what a value of the feature names.
func (r *reader) checkValue(f feature, v value) {
	if mistake := r.mistakeIn(v); mistake != "" {
		syntax.Fail(v.at, "the feature %s lists %s, %s", text.Excerpt(f.name()), text.Excerpt(v.text), mistake)
	}
	if v.kind == ownFeature && v.name == f.name() {
		r.file.Warnf(v.at, "the feature %s lists itself, which Cargo refuses in a build", text.Excerpt(v.name))
	}
}

// mistakeIn returns the end of a sentence, which is empty for a good value.
func (r *reader) mistakeIn(v value) string {
	d := r.dependencies
	switch {
	case v.kind == ownFeature:
		return r.mistakeInFeature(v.name)
	case strings.Count(v.text, "/") > 1:
		return `which has more than one "/"`
	case v.kind != dependency && strings.HasPrefix(v.name, "dep:"):
		return `which cannot have both "dep:" and "/"`
	case !d.declared[v.name]:
		return "but there is no such dependency" + didYouMean(v.name, slices.Sorted(maps.Keys(d.declared)))
	case v.kind != dependencyFeature && !d.isOptional(v.name):
		return "but that dependency is not optional"
	}
	return ""
}

func (r *reader) mistakeInFeature(name string) string {
	switch {
	case r.has(name):
		return ""
	case r.dependencies.isOptional(name):
		return `but an optional dependency is no feature once "dep:" names it; write ` + text.Excerpt("dep:"+name)
	case r.dependencies.declared[name]:
		return "but that dependency is not optional"
	}
	var known []models.FeatureName
	for _, f := range r.Model.Features {
		known = append(known, f.Name)
	}
	return "which is neither a feature nor a dependency" + didYouMean(models.FeatureName(name), known)
}

func didYouMean[Name ~string](name Name, known []Name) string {
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return "; did you mean " + text.Excerpt(string(nearest)) + "?"
	}
	return ""
}

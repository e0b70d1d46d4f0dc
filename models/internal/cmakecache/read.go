// Package cmakecache reads the options in a CMakeCache.txt.
//
// A line is an entry NAME:TYPE=VALUE, or a comment that starts with # or //. A property of an entry is a later entry of
// its own, such as NAME-ADVANCED:INTERNAL=1. The options are the BOOL entries that are not advanced and do not start
// with CMAKE_. After mark_as_advanced(CLEAR) an entry is an option again, although "cmake -L" still hides it.
package cmakecache

import (
	"slices"
	"strings"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

const blanks = " \t"

// Read returns a model with a feature for each option, and no rules. Only the names of options have to be UTF-8.
func Read(f *text.File) (_ *models.FeatureModel, err error) {
	defer syntax.Catch(&err)
	var b build.Features
	b.Model.HasDefaults = true
	for _, e := range entries(f) {
		if !e.isOption() {
			continue
		}
		if e.name == "" || !utf8.ValidString(e.name) {
			syntax.Fail(e.at, "expected the name of an option, in UTF-8, found %s", text.Excerpt(e.name))
		}
		b.Add(models.Feature{Name: models.FeatureName(e.name), OnByDefault: !isFalse(e.value), Position: e.at})
	}
	if len(b.Model.Features) == 0 {
		f.Warnf(models.Position{File: f.Name},
			"the cache has no options: BOOL entries that are not advanced and do not start with CMAKE_")
	}
	return &b.Model, nil
}

// entries returns those of a file, in its order. As in CMake, an entry replaces an earlier one of its name, and that
// one's properties go with it. It may fail.
func entries(f *text.File) []entry {
	var all []entry
	latest := map[string]int{} // by name, an index into all
	at := models.Position{File: f.Name, Column: 1}
	for line := range strings.SplitSeq(f.Text, "\n") {
		at.Line++
		line = strings.TrimLeft(line, blanks)
		if isComment(line) {
			continue
		}
		e := entryAt(f, line, at)
		if name, isMark := strings.CutSuffix(e.name, "-ADVANCED"); isMark && e.kind == internalType {
			if i, exists := latest[name]; exists {
				all[i].advanced = isTrue(e.value)
			}
			continue
		}
		if i, exists := latest[e.name]; exists {
			warnOfReplacement(f, all[i], e)
		}
		latest[e.name] = len(all)
		all = append(all, e)
	}
	return slices.DeleteFunc(slices.Clone(all), func(e entry) bool { return all[latest[e.name]].at != e.at })
}

// isComment takes a line without its indentation. An empty one counts too.
func isComment(line string) bool {
	return line == "" || strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//")
}

// entryAt reads a line that is no comment. It may fail.
func entryAt(f *text.File, line string, at models.Position) entry {
	e, ok := parseEntry(line)
	if !ok {
		syntax.Fail(at, "expected an entry NAME:TYPE=VALUE or a comment, found %s", text.Excerpt(line))
	}
	if !e.kind.isKnown() && strings.Contains(strings.ToUpper(string(e.kind)), string(boolType)) {
		f.Warnf(at, "CMake takes the type %s for STRING, so %s is no option; write BOOL",
			text.Excerpt(string(e.kind)), text.Excerpt(e.name))
	}
	e.at = at
	return e
}

func warnOfReplacement(f *text.File, earlier, later entry) {
	isSame := earlier.kind == later.kind && earlier.value == later.value && !earlier.advanced
	if !isSame && (earlier.isOption() || later.isOption()) {
		f.Warnf(later.at, "this entry for %s replaces the one on line %d", text.Excerpt(later.name), earlier.at.Line)
	}
}

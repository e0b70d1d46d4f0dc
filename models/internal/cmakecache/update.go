package cmakecache

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// Update returns a cache whose entries turn the features of m on and off as given. The rest stays byte for byte, and so
// does a value such as TRUE that is right already. A feature without an entry gets one at the end.
func Update(name string, cache []byte, m *models.FeatureModel, isOn []bool) (_ []byte, err error) {
	defer syntax.Catch(&err)
	content := string(cache)
	if strings.TrimSpace(content) == "" {
		content = heading + "\n"
	}
	lineEnd := "\n"
	if strings.Contains(content, "\r\n") {
		lineEnd = "\r\n"
	}
	byName := map[models.FeatureName]entry{}
	plain := strings.ReplaceAll(strings.TrimPrefix(content, "\uFEFF"), "\r\n", "\n")
	for _, e := range entries(&text.File{Name: name, Text: plain}) {
		byName[models.FeatureName(e.name)] = e
	}
	if !strings.HasSuffix(content, "\n") {
		content += lineEnd
	}
	lines := strings.SplitAfter(content, "\n")
	for f, feature := range m.Features {
		switch e, exists := byName[feature.Name]; {
		case !exists:
			lines = append(lines, lineFor(feature.Name, isOn[f], models.Position{File: name})+lineEnd)
		case e.kind == boolType && isOn[f] == isFalse(e.value), e.kind == uninitializedType:
			lines[e.at.Line-1] = lineFor(feature.Name, isOn[f], e.at) + lineEnd
		case isOn[f] == isFalse(e.value):
			syntax.Fail(e.at, "%s would have to change, but its entry is no BOOL", models.Quote(feature.Name))
		}
	}
	return []byte(strings.Join(lines, "")), nil
}

// lineFor returns a BOOL entry. It may fail.
func lineFor(name models.FeatureName, isOn bool, at models.Position) string {
	key := string(name)
	if strings.TrimSpace(key) == "" || strings.ContainsAny(key, "\"\r\n\x00") {
		syntax.Fail(at, "a CMake cache cannot hold the name %s; use .xml or .csv", models.Quote(name))
	}
	if syntax.LeadingWord(key, "-.+/") != key || strings.HasPrefix(key, "/") {
		key = `"` + key + `"`
	}
	if isOn {
		return key + ":BOOL=ON"
	}
	return key + ":BOOL=OFF"
}

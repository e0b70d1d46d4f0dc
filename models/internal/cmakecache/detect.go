package cmakecache

import (
	"path/filepath"
	"strings"

	"spinal/models/internal/syntax"
)

// heading is the first line of what CMake writes.
const heading = "# This is the CMakeCache file."

// HasName reports whether a path has the name of a cache, or of a copy such as old-CMakeCache.txt.
func HasName(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), "cmakecache")
}

// Starts reports whether a text starts as only a cache does: with CMake's heading, or after any comments with an entry
// that has a plain name and one of CMake's types.
func Starts(text string) bool {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line == heading {
			return true
		}
		if !isComment(line) {
			return isEvidentEntry(line)
		}
	}
	return false
}

func isEvidentEntry(line string) bool {
	e, ok := parseEntry(line)
	_, rest := cutName(line)
	isPlain := strings.HasPrefix(line, `"`) || syntax.LeadingWord(e.name, "-+./") == e.name
	return ok && isPlain && strings.HasPrefix(rest, ":") && e.kind.isKnown()
}

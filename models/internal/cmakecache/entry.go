package cmakecache

import (
	"slices"
	"strings"

	"spinal/models"
)

// An entryType says what kind of value an entry has.
type entryType string

const (
	boolType     entryType = "BOOL"
	internalType entryType = "INTERNAL"
	// uninitializedType is that of a variable which was set without a type, and which no project has declared.
	uninitializedType entryType = "UNINITIALIZED"
)

// isKnown reports whether CMake has the type. It takes any other for STRING, also "bool".
func (t entryType) isKnown() bool {
	switch t {
	case boolType, internalType, uninitializedType, "STRING", "PATH", "FILEPATH", "STATIC":
		return true
	}
	return false
}

// An entry is a variable of the cache.
type entry struct {
	name     string
	kind     entryType
	value    string
	advanced bool
	at       models.Position
}

// isOption reports whether the entry is a switch that the project offers to everybody.
func (e entry) isOption() bool {
	return e.kind == boolType && !e.advanced && !strings.HasPrefix(e.name, "CMAKE_")
}

// parseEntry reads NAME:TYPE=VALUE or NAME=VALUE. A name in double quotes may hold ":" and "=". A value may be in
// single quotes, which keep the blanks at its end.
func parseEntry(line string) (e entry, ok bool) {
	name, rest := cutName(line)
	declared, value, ok := strings.Cut(rest, "=")
	e = entry{name: name, kind: uninitializedType, value: strings.TrimRight(value, blanks)}
	if kind, isTyped := strings.CutPrefix(declared, ":"); isTyped {
		e.kind = entryType(kind)
	}
	if len(e.value) >= len("''") && strings.HasPrefix(e.value, "'") && strings.HasSuffix(e.value, "'") {
		e.value = e.value[1 : len(e.value)-1]
	}
	return e, ok
}

// cutName returns the name that starts a line, and the rest from the ":" or "=" on.
func cutName(line string) (name, rest string) {
	if quoted, isQuoted := strings.CutPrefix(line, `"`); isQuoted {
		name, rest, _ = strings.Cut(quoted, `"`)
		isUntyped := strings.HasPrefix(rest, "=") && !strings.Contains(name, ":")
		if isUntyped || strings.HasPrefix(rest, ":") {
			return name, rest
		}
	}
	end := strings.IndexAny(line, ":=")
	if end < 0 {
		return line, ""
	}
	return line[:end], line[end:]
}

// isTrue reports whether a value is one of CMake's words for true. A value can be neither true nor false.
func isTrue(value string) bool {
	return slices.Contains([]string{"1", "ON", "YES", "TRUE", "Y"}, strings.ToUpper(value))
}

// isFalse reports whether a value is one of CMake's words for false. Only NOTFOUND has to be in capitals.
func isFalse(value string) bool {
	return slices.Contains([]string{"", "0", "OFF", "NO", "FALSE", "N", "IGNORE"}, strings.ToUpper(value)) ||
		value == "NOTFOUND" || strings.HasSuffix(value, "-NOTFOUND")
}

package kparse

import (
	"path/filepath"
	"strings"
)

// HasName reports whether a path has a name that Kconfig files go by.
func HasName(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return strings.HasPrefix(name, "kconfig") || strings.HasPrefix(name, "config.in") ||
		filepath.Ext(name) == ".kconfig"
}

// Starts reports whether a text, whose first comments have been cut off, starts as a Kconfig file does: with a
// statement, or with macros that one follows.
func Starts(text string) bool {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		keyword := leadingName(line)
		_, isStatement := statements[keyword]
		switch {
		case line == "" || line[0] == '#' || strings.HasPrefix(line, "$("):
		case isStatement:
			return true
		case !isAssignment(line):
			return false
		}
	}
	return false
}

func isAssignment(line string) bool {
	name, _, found := strings.Cut(line, "=")
	name = strings.TrimSpace(strings.TrimRight(name, ":+"))
	return found && name != "" && leadingName(strings.ReplaceAll(name, "-", "_")) == strings.ReplaceAll(name, "-", "_")
}

package cargo

import (
	"path/filepath"
	"strings"

	"spinal/models/internal/syntax"
)

// HasName reports whether a path has the name of a manifest, or of a copy such as Cargo.toml.orig.
func HasName(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), "cargo.toml")
}

// Resembles reports whether a text, whose first comments have been cut off, starts as a manifest does and has a table
// that shows it to be one. Other TOML files, such as a harness, do not.
func Resembles(text string) bool {
	if strings.HasPrefix(text, "package.") || strings.HasPrefix(text, "package = {") {
		return true
	}
	if !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "cargo-features") {
		return false
	}
	for line := range strings.Lines(text) {
		header, isHeader := strings.CutPrefix(strings.TrimSpace(line), "[")
		table := syntax.LeadingWord(strings.TrimLeft(header, ` "'`), "-")
		if isHeader && (table == "package" || table == "workspace" || table == "features") {
			return true
		}
	}
	return false
}

package format

// This file knows formats of feature models that are not read, so that an error can call them by name.

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"spinal/models"
	"spinal/models/internal/text"
)

// A foreignFormat is the name of a format that is not read.
type foreignFormat string

const (
	notForeign foreignFormat = ""
	afm        foreignFormat = "AFM (FaMa's text format)"
	clafer     foreignFormat = "Clafer"
	fama       foreignFormat = "FaMa"
	guidsl     foreignFormat = "GUIDSL"
	velvet     foreignFormat = "Velvet"
)

// What files of each format have after their first comments. The patterns are compiled only for a file
// that is refused, so that they cost other runs nothing.
const (
	afmStart    = `(?i)^%\s*Relationships\b`
	velvetStart = `^(import\s[^;]*;\s*)*(concept|cinterface)\s+[\w.]+[^{};]*\{`
	// A production, such as "Car : Body [Radio] :: _Car ;" or "Engine : Gas | Electric ;".
	guidslStart = `^("[^"]*"|\w+)\s*:("[^"]*"|//.*|[\w\s\[\]+*|:])+;`
	// An indented optional clafer or group, or an abstract clafer.
	claferLine = `(?m)^([ \t]+\w+( *: *\w+)? *\?|[ \t]*(xor|mux|abstract) +\w+( *: *\w+)?|[ \t]+or +\w+)[ \t?]*(//.*)?$`
)

// signatureBytes is how much of a file is searched for the patterns.
const signatureBytes = 64 << 10

func (name foreignFormat) refusal(at models.Position) error {
	return at.Errorf("this looks like %s, which is not supported; "+
		"convert the feature model to UVL, FeatureIDE XML, SXFM or DIMACS", name)
}

// detectForeign returns the format of a file that could not be read. What could be a mistake in a supported
// format counts only if the file was not taken for one.
func detectForeign(f *text.File, takenFor Format) foreignFormat {
	start := skipComments(f.Text)
	start = start[:min(len(start), signatureBytes)]
	has := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(start) }
	byName := foreignByName(f.Inner)
	switch {
	case has(afmStart):
		return afm
	case has(velvetStart):
		return velvet
	case takenFor == Unknown && byName != notForeign:
		return byName
	case has(guidslStart):
		return guidsl
	case takenFor == Unknown && has(claferLine):
		return clafer
	}
	return notForeign
}

func foreignByName(path string) foreignFormat {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".afm":
		return afm
	case ".cfr":
		return clafer
	case ".fama", ".fmf":
		return fama
	case ".m", ".guidsl":
		return guidsl
	case ".velvet":
		return velvet
	}
	return notForeign
}

const cmakeAdvice = "the options of a CMake project are read from the CMakeCache.txt of a build; " +
	`"cmake -S SOURCE -B build" makes build/CMakeCache.txt`

func isCMakeSource(path string) bool { return strings.EqualFold(filepath.Base(path), "CMakeLists.txt") }

// refuseFolder returns an error that says which file to name, if path is the folder of a project or a build.
func refuseFolder(path string) error {
	has := func(name string) bool {
		info, err := os.Stat(filepath.Join(path, name))
		return err == nil && !info.IsDir()
	}
	at := models.Position{File: path}
	for _, name := range []string{"CMakeCache.txt", "Cargo.toml", "Kconfig", "Config.in"} {
		if has(name) {
			return at.Errorf("is a directory; did you mean %s?", filepath.Join(path, name))
		}
	}
	if has("CMakeLists.txt") {
		return at.Errorf("is a directory; %s", cmakeAdvice)
	}
	return nil
}

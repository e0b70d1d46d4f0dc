package format

import (
	"path/filepath"
	"strings"

	"spinal/models/internal/cargo"
	"spinal/models/internal/cmakecache"
	"spinal/models/internal/kparse"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A Format is a kind of file.
type Format uint8

// The formats. XML stands for FeatureIDE, SXFM and VIBeS, which the root element tells apart.
const (
	Unknown Format = iota
	UVL
	DIMACS
	XML
	IOFTS
	DOT
	Aldebaran
	Mermaid
	// The rest have no extension of their own, and are never written.
	kconfigTree
	cmakeCache
	cargoManifest
)

// ByName returns the format that the extension of path stands for, in any letter case.
func ByName(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".uvl":
		return UVL
	case ".dimacs", ".cnf":
		return DIMACS
	case ".xml", ".fts", ".sxfm":
		return XML
	case ".iofts":
		return IOFTS
	case ".dot", ".gv":
		return DOT
	case ".aut":
		return Aldebaran
	case ".mmd", ".mermaid":
		return Mermaid
	}
	return Unknown
}

// detect goes by the content where that is beyond doubt, and else by the name.
func detect(f *text.File) Format {
	if cmakecache.Starts(f.Text) {
		return cmakeCache
	}
	start := skipComments(f.Text)
	byName := ByName(f.Inner)
	if format := byContent(start, byName); format != Unknown {
		return format
	}
	switch {
	case cargo.Resembles(start):
		return cargoManifest
	case byName != Unknown:
		return byName
	case kparse.Starts(start):
		return kconfigTree
	case hasIOFTSStatement(start):
		return IOFTS
	case kparse.HasName(f.Inner):
		return kconfigTree
	case cmakecache.HasName(f.Inner):
		return cmakeCache
	case cargo.HasName(f.Inner):
		return cargoManifest
	}
	return Unknown
}

// hasIOFTSStatement reports whether some line starts as only those of an .iofts file do.
func hasIOFTSStatement(s string) bool {
	for line := range strings.Lines(s) {
		switch syntax.LeadingWord(strings.TrimSpace(line), "") {
		case "initial", "component", "featuremodel":
			return true
		}
	}
	return false
}

// byContent returns the format that the start of a file, after its comments, shows beyond doubt, or Unknown.
func byContent(s string, byName Format) Format {
	line, _, _ := strings.Cut(s, "\n")
	word := syntax.LeadingWord(line, "")
	rest := strings.TrimSpace(line[len(word):])
	lower := strings.ToLower(word)
	switch {
	case strings.HasPrefix(s, "<"):
		return XML
	case hasDIMACSHeader(s):
		return DIMACS
	case strings.HasPrefix(rest, "->"): // a state may have any of the names below
		return IOFTS
	case lower == "digraph" || lower == "strict" || lower == "graph":
		return DOT
	case word == "des" && strings.HasPrefix(rest, "("):
		return Aldebaran
	case word == "namespace" || word == "include" || word == "imports":
		return UVL
	case word == "features" && skipComments(rest) == "" && byName != IOFTS:
		return UVL
	}
	return Unknown
}

// skipComments passes the blanks and comments, in the style of any format but DIMACS, that start s.
func skipComments(s string) string {
	for {
		s = strings.TrimSpace(s)
		switch {
		case strings.HasPrefix(s, "#"), strings.HasPrefix(s, "//"):
			_, s, _ = strings.Cut(s, "\n")
		case strings.HasPrefix(s, "/*"):
			_, s, _ = strings.Cut(s[len("/*"):], "*/")
		default:
			return s
		}
	}
}

// hasDIMACSHeader reports whether a line such as "p cnf 3 1" follows any comments, projections and weights.
func hasDIMACSHeader(s string) bool {
	for line := range strings.Lines(s) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != 'c' && !strings.HasPrefix(line, "vp ") && !strings.HasPrefix(line, "w ") {
			words := strings.Fields(strings.ToLower(line))
			// Model counters put "w" and "p" before "cnf" for weights and projections.
			return len(words) > 1 && words[0] == "p" && strings.TrimLeft(words[1], "wp") == "cnf"
		}
	}
	return false
}

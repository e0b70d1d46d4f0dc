package harness

import (
	"path/filepath"
	"strings"
)

// A NamedText is a file or a variable, whose text has placeholders.
type NamedText struct{ Name, Text string }

// Texts returns the texts without their names.
func Texts(named []NamedText) (texts []string) {
	for _, n := range named {
		texts = append(texts, n.Text)
	}
	return texts
}

func (f *File) addFile(o origin, name, text string) {
	if !filepath.IsLocal(name) || filepath.Clean(name) == "." || len(placeholders(name)) > 0 {
		o.fail(`%s: expected a name inside {dir}, such as "app.conf" or "conf/app.conf"`, o.key)
	}
	for _, p := range placeholders(text) {
		if p != ArgumentList {
			checkPlaceholder(o, p, sitePlaceholders, string(ArgumentList)+", "+listed(sitePlaceholders))
		}
	}
	f.Files = append(f.Files, NamedText{name, text})
}

func (f *File) addVariable(o origin, name, text string) {
	if name == "" || strings.ContainsAny(name, "=\x00") {
		o.fail("%s: expected the name of a variable", o.key)
	}
	checkPlaceholders(o, text)
	f.Environment = append(f.Environment, NamedText{name, text})
}

// FilesTakeArguments reports whether the arguments of a product go into a file.
func (f *File) FilesTakeArguments() bool { return Mentions(ArgumentList, Texts(f.Files)...) }

package harness

import (
	"slices"
	"strings"

	"spinal/internal/lazy"
	"spinal/models"
)

// A Placeholder is a word in braces that stands for something else.
type Placeholder string

// The placeholders of commands.
const (
	Port    Placeholder = "{port}"
	Dir     Placeholder = "{dir}"
	Product Placeholder = "{product}"
	// Folder is that of the harness.
	Folder Placeholder = "{folder}"
	// Config is only for a command that builds or tests a product by itself, and not for a harness.
	Config Placeholder = "{config}"
	// ArgumentList is a whole element of a command, or part of a file.
	ArgumentList Placeholder = "{arguments}"
)

func placeholderFor(name string) Placeholder { return Placeholder("{" + name + "}") }

// name returns the word between the braces.
func (p Placeholder) name() string { return strings.Trim(string(p), "{}") }

// sitePlaceholders are those that stand for the same text throughout a run.
var sitePlaceholders = []Placeholder{Port, Dir, Product, Folder}

// braced matches a word in braces, and the two forms of it that are no placeholders: "{{word}}", which
// stands for "{word}", and a shell's variable "${name}".
var braced = lazy.Regexp(`\{\{\w+\}\}|\$\{[A-Za-z_]\w*\}|\{\w+\}`)

// substitute replaces each placeholder of a text by its value. Values are not searched again.
func substitute(text string, value func(Placeholder) string) string {
	if !strings.Contains(text, "{") {
		return text
	}
	return braced().ReplaceAllStringFunc(text, func(match string) string {
		switch {
		case strings.HasPrefix(match, "{{"):
			return match[1 : len(match)-1]
		case strings.HasPrefix(match, "$"):
			return match
		}
		return value(Placeholder(match))
	})
}

// placeholders lists those of a text.
func placeholders(text string) (all []Placeholder) {
	substitute(text, func(p Placeholder) string {
		all = append(all, p)
		return ""
	})
	return all
}

// Mentions reports whether one of the texts has the placeholder.
func Mentions(p Placeholder, texts ...string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return slices.Contains(placeholders(text), p) })
}

// Values say what placeholders stand for.
type Values map[Placeholder]string

// Expand replaces the placeholders of a text. One without a value stays as it is.
func (v Values) Expand(text string) string {
	return substitute(text, func(p Placeholder) string {
		if value, known := v[p]; known {
			return value
		}
		return string(p)
	})
}

// ExpandAll is Expand for each element of a command.
func (v Values) ExpandAll(command []string) []string {
	expanded := make([]string, len(command))
	for i, element := range command {
		expanded[i] = v.Expand(element)
	}
	return expanded
}

// ProductValue returns the value of {product}: the names as they are, with commas between them.
// Only a name that has a comma itself is quoted.
func ProductValue(product models.Product) string {
	names := make([]string, len(product))
	for i, name := range product {
		names[i] = string(name)
		if strings.Contains(names[i], ",") {
			names[i] = models.Quote(name)
		}
	}
	return strings.Join(names, ",")
}

// Membership returns a test for the features of a product, under any of their spellings.
func Membership(m *models.FeatureModel, product models.Product) func(models.FeatureName) bool {
	members := map[models.FeatureID]bool{}
	for _, name := range product {
		id, _ := m.Lookup(name)
		members[id] = true
	}
	return func(name models.FeatureName) bool {
		id, known := m.Lookup(name)
		return known && members[id]
	}
}

// ArgumentsFor returns the arguments for the product that has the given features, in the order of the file.
func (f *File) ArgumentsFor(has func(models.FeatureName) bool) (list []string) {
	for _, arguments := range f.Arguments {
		if arguments.When.Holds(has) {
			list = append(list, arguments.List...)
		}
	}
	return list
}

// losesArguments reports whether there are arguments, and nothing to take them.
func (f *File) losesArguments() bool {
	hasArguments := slices.ContainsFunc(f.Arguments, func(a Arguments) bool { return len(a.List) > 0 })
	texts := slices.Concat(f.Build, f.Reset, f.InputTexts(), Texts(f.Files))
	return hasArguments && len(f.Command) == 0 && !Mentions(ArgumentList, texts...)
}

// Conditions returns the formulas of the arguments, in the order of the file.
func (f *File) Conditions() (formulas []*models.Formula) {
	for _, arguments := range f.Arguments {
		formulas = append(formulas, arguments.When)
	}
	return formulas
}

// Splice returns a command with the arguments in place of each element {arguments}.
func Splice(command, arguments []string) (spliced []string) {
	for _, element := range command {
		if element == string(ArgumentList) {
			spliced = append(spliced, arguments...)
		} else {
			spliced = append(spliced, element)
		}
	}
	return spliced
}

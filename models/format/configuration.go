package format

import (
	"iter"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/cmakecache"
	"spinal/models/internal/featureide"
	"spinal/models/internal/syntax"
	"spinal/models/internal/table"
	"spinal/models/internal/text"
)

// Configuration reads which features of m are on and which are off, and returns them by the names that m
// has for them. The text is a comma-separated list of selected features, possibly empty, or "@" and the path
// of a file: names, a FeatureIDE configuration, flamapy's "name,True" lines, a Kconfig .config, or a CMakeCache.txt.
// "@PATH:N" is the N'th, from 1, of the list that [Reader.Products] reads.
// For a Kconfig model, a .config or a defconfig is read as its configurator reads it, and gives a whole product.
// If another list names a value such as HZ=100, m gains that feature, as by [ParseFormulaOn].
// Errors in a list name source as their file.
func (r *Reader) Configuration(text, source string, m *models.FeatureModel) (_ models.Configuration, err error) {
	defer syntax.Catch(&err)
	if path, isFile := strings.CutPrefix(text, "@"); isFile {
		return r.configurationAt(path, m), nil
	}
	addValuesIn(text, m)
	c := build.NewConfiguration(m, models.Position{File: source})
	readList(c, text, startOf(source))
	return c.Result, nil
}

// Configurations is like [Reader.Configuration], but "@PATH" may also be a table or a folder of several products,
// and then stands for them all.
func (r *Reader) Configurations(text, source string, m *models.FeatureModel) (_ []models.Configuration, err error) {
	defer syntax.Catch(&err)
	if path, isFile := strings.CutPrefix(text, "@"); isFile {
		return r.configurationsAt(path, m), nil
	}
	c, err := r.Configuration(text, source, m)
	syntax.Check(err)
	return []models.Configuration{c}, nil
}

// Product is like [Reader.Configuration], but returns only the selected features.
//
// Deprecated: Use [Reader.Configuration]. Product drops what a file turns off, so its result may stand
// for more products than the file does.
func (r *Reader) Product(text, source string, m *models.FeatureModel) (names models.Product, err error) {
	c, err := r.Configuration(text, source, m)
	return c.Selected, err
}

// configurationFile may fail.
func (r *Reader) configurationFile(path string, m *models.FeatureModel, unknown build.Unknown) models.Configuration {
	f, err := r.loadProducts(path, m)
	syntax.Check(err)
	return r.onlyProduct(path, "file", r.configurationsOf(f, m, unknown))
}

// configurationOf reads a file that has been loaded from the path. It may fail.
func (r *Reader) configurationOf(path string, f *text.File, m *models.FeatureModel) models.Configuration {
	return r.onlyProduct(path, "file", r.configurationsOf(f, m, build.RefuseUnknown))
}

// configurationsOf returns the rows of an evident table, and takes any other file for one configuration. It may fail.
func (r *Reader) configurationsOf(f *text.File, m *models.FeatureModel, unknown build.Unknown) []models.Configuration {
	defer r.warn(f)
	if isDotConfig(f, m) {
		return []models.Configuration{readDotConfig(f, m)}
	}
	addValuesIn(f.Text, m)
	if !isXML(f) && !cmakecache.Starts(f.Text) {
		if t := table.Find(f, m); t.IsEvident() {
			return rowsOf(t, unknown)
		}
	}
	return []models.Configuration{configurationIn(f, m, unknown)}
}

func isXML(f *text.File) bool { return strings.HasPrefix(strings.TrimSpace(f.Text), "<") }

// configurationIn reads a file that is no table. It may fail.
func configurationIn(f *text.File, m *models.FeatureModel, unknown build.Unknown) models.Configuration {
	c := build.NewConfiguration(m, models.Position{File: f.Name})
	c.Unknown = unknown
	switch {
	case isXML(f):
		featureide.ReadConfiguration(f, c)
	case strings.EqualFold(filepath.Ext(f.Name), ".xml") && strings.TrimSpace(f.Text) == "":
		syntax.Fail(models.Position{File: f.Name}, "the file is empty; expected a FeatureIDE configuration")
	case cmakecache.Starts(f.Text):
		cmakecache.ReadConfiguration(f, c)
	case isCSVConf(f, c):
		readCSVConf(f, c)
	case isKconfig(f, c):
		readKconfig(f, c)
	default:
		readNames(f, c)
	}
	c.Finish(f)
	return c.Result
}

// filledLines yields the lines that are not blank, without their line ends.
func filledLines(f *text.File) iter.Seq2[models.Position, string] {
	return func(yield func(models.Position, string) bool) {
		at := models.Position{File: f.Name, Column: 1}
		for line := range strings.SplitSeq(f.Text, "\n") {
			at.Line++
			if strings.TrimSpace(line) != "" && !yield(at, line) {
				return
			}
		}
	}
}

func isComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "#") }

// nameIn returns s if the model has that very name, and else s without the blanks around it.
func nameIn(c *build.Configuration, s string) string {
	if c.Has(s) {
		return s
	}
	return strings.TrimSpace(s)
}

// readNames selects the features of a file of names. A line that is the name of a feature is never split.
func readNames(f *text.File, c *build.Configuration) {
	for at, line := range filledLines(f) {
		switch name := nameIn(c, line); {
		case c.Has(name):
			c.Set(name, true, at)
		case isComment(line):
		case strings.Contains(line, `"`):
			readQuotedNames(c, line, at)
		case strings.Contains(line, ","):
			readList(c, line, at)
		default:
			readWords(c, line, at)
		}
	}
}

// readList selects the features of a comma-separated list, which needs quotes only around a name that
// holds a comma or a quote.
func readList(c *build.Configuration, list string, at models.Position) {
	if strings.Contains(list, `"`) {
		p := syntax.Fragment(list, at)
		p.List(func() { readName(c, p) })
		return
	}
	for item := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(item) != "" {
			c.Set(nameIn(c, item), true, at)
		}
		at.Column += utf8.RuneCountInString(item + ",")
	}
}

// readQuotedNames selects names as formulas spell them, with commas or blanks between them.
func readQuotedNames(c *build.Configuration, line string, at models.Position) {
	p := syntax.Fragment(line, at)
	for p.Token.Kind != syntax.End {
		readName(c, p)
		p.Accept(",")
	}
}

func readName(c *build.Configuration, p *syntax.Parser) {
	at := p.Position()
	c.Set(p.Name("the name of a feature"), true, at)
}

// readWords selects names with blanks between them. If the first word is no feature, the line is more
// likely one misspelt name with blanks in it, and is reported as that.
func readWords(c *build.Configuration, line string, at models.Position) {
	words := strings.Fields(line)
	if !c.Has(words[0]) {
		c.Set(strings.TrimSpace(line), true, at)
		return
	}
	for _, word := range words {
		blanks, rest, _ := strings.Cut(line, word)
		at.Column += utf8.RuneCountInString(blanks)
		c.Set(word, true, at)
		at.Column += utf8.RuneCountInString(word)
		line = rest
	}
}

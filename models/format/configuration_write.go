package format

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"spinal/internal/spreadsheet"
	"spinal/models"
	"spinal/models/internal/cmakecache"
	"spinal/models/internal/syntax"
)

// ConfigurationFile returns a whole product of m as [Reader.Configuration] reads it. The name of the file gives the
// format: .xml is FeatureIDE's, .csv or .tsv a sample of one row, .csvconf flamapy's, .config that of Kconfig,
// CMakeCache.txt CMake's, and .txt one name to a line. Any other name is as .config for a Kconfig tree, and else as
// .txt.
func (w Writer) ConfigurationFile(name string, m *models.FeatureModel, c models.Configuration) ([]byte, error) {
	isOn, err := valuesByFeature(m, c)
	if err != nil {
		return nil, err
	}
	line := nameLine
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case extension == ".xml":
		return w.Configuration(m, c.Selected), nil
	case extension == ".csv" || extension == ".tsv":
		s := comma
		if extension == ".tsv" {
			s = tab
		}
		var table bytes.Buffer
		err := writeTable(&table, m, slices.Values([][]models.FeatureName{c.Selected}), s)
		return table.Bytes(), err
	case extension == ".csvconf":
		line = csvConfLine
	case IsCMakeCache(name):
		return w.CMakeCache(name, nil, m, c)
	case m.Kconfig != nil && extension != ".txt":
		return w.DotConfig(m, c)
	case extension == ".config":
		line = func(name models.FeatureName, isOn bool) (string, bool) { return dotConfigLine(m, name, isOn) }
	}
	var out []byte
	for f, feature := range m.Features {
		written, isSpellable := line(feature.Name, isOn[f])
		if !isSpellable {
			return nil, fmt.Errorf("a file such as %s cannot hold the name %s; use .xml or .csv",
				filepath.Base(name), models.Quote(feature.Name))
		}
		out = append(out, written...)
	}
	return out, nil
}

// IsCMakeCache reports whether [Writer.ConfigurationFile] takes a name for that of a CMakeCache.txt.
func IsCMakeCache(name string) bool {
	others := []string{".xml", ".csv", ".tsv", ".csvconf"}
	return cmakecache.HasName(name) && !slices.Contains(others, strings.ToLower(filepath.Ext(name)))
}

// CMakeCache returns the content of a cache, which may be empty, with a whole product of m in it. Only the values of
// BOOL entries change, and features without an entry get one. Errors have the name of the file.
func (w Writer) CMakeCache(name string, cache []byte, m *models.FeatureModel, c models.Configuration) ([]byte, error) {
	isOn, err := valuesByFeature(m, c)
	if err != nil {
		return nil, err
	}
	return cmakecache.Update(name, cache, m, isOn)
}

// valuesByFeature returns, by feature, whether a configuration selects it.
func valuesByFeature(m *models.FeatureModel, c models.Configuration) ([]bool, error) {
	isOn := make([]bool, len(m.Features))
	for _, selected := range c.Selected {
		f, err := m.Resolve(selected, c.Position)
		if err != nil {
			return nil, err
		}
		isOn[f] = true
	}
	return isOn, nil
}

// These return what a file says of one feature, and report whether it can.

func nameLine(name models.FeatureName, isOn bool) (string, bool) {
	switch {
	case !isOn:
		return "", true
	case isOneLine(name):
		return string(name) + "\n", true
	}
	return models.Quote(name) + "\n", true
}

func csvConfLine(name models.FeatureName, isOn bool) (string, bool) {
	cell := string(name)
	if strings.ContainsAny(cell, spreadsheet.Separators+`"`) {
		cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	if isOn {
		return cell + ",True\n", isOneLine(name)
	}
	return cell + ",False\n", isOneLine(name)
}

// dotConfigLine is for a model that was translated from Kconfig by another tool. It gives a name the prefix, unless it
// has that already, or would then be another's. A name such as "HZ=100" is a line as it is.
func dotConfigLine(m *models.FeatureModel, name models.FeatureName, isOn bool) (string, bool) {
	symbol := string(name)
	if _, isTaken := m.Lookup(kconfigPrefix + name); !isTaken && !strings.HasPrefix(symbol, kconfigPrefix) {
		symbol = kconfigPrefix + symbol
	}
	switch {
	case !isSymbol(string(name)) && isOn:
		return string(name) + "\n", isOneLine(name)
	case !isSymbol(string(name)):
		return "", true
	case isOn:
		return symbol + "=y\n", true
	}
	return "# " + symbol + " is not set\n", true
}

func isOneLine(name models.FeatureName) bool {
	return strings.TrimSpace(string(name)) != "" && !strings.ContainsAny(string(name), "\r\n\x00")
}

// isSymbol reports whether a name can stand before "=" in a .config.
func isSymbol(name string) bool { return name != "" && syntax.LeadingWord(name, "-.+/") == name }

package format

// This file reads flamapy's configurations: a row "name,True" or "name,False" for each feature.

import (
	"encoding/csv"
	"path/filepath"
	"strconv"
	"strings"

	"spinal/internal/spreadsheet"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

func isNamedCSVConf(f *text.File) bool { return strings.EqualFold(filepath.Ext(f.Inner), ".csvconf") }

// isCSVConf goes by the extension, or by a row that ends in a truth value which is no name of a feature.
func isCSVConf(f *text.File, c *build.Configuration) bool {
	if isNamedCSVConf(f) {
		return true
	}
	for _, line := range filledLines(f) {
		_, value := splitRow(line)
		_, isTruthValue := spreadsheet.Truth(value)
		if isTruthValue && !c.Has(value) && !isComment(line) && !c.Has(nameIn(c, line)) {
			return true
		}
	}
	return false
}

func readCSVConf(f *text.File, c *build.Configuration) {
	for at, line := range filledLines(f) {
		name, value := splitRow(line)
		name = nameIn(c, name)
		switch {
		case name == "" && value == "":
		case isComment(line) && !c.Has(name):
		case at.Line == 1 && name == "sep=": // which tells Excel the separator
		case strings.ContainsAny(line, spreadsheet.Separators):
			c.Set(name, isOn(value, at), at)
		default:
			c.Set(name, true, at) // early versions of flamapy list only the selected features
		}
	}
}

// splitRow splits a row at its last separator that a value follows, and takes off the quotes of CSV.
func splitRow(line string) (name, value string) {
	row := strings.TrimRight(line, spreadsheet.Separators+" ")
	i := strings.LastIndexAny(row, spreadsheet.Separators)
	if i < 0 {
		return unquoteField(row), ""
	}
	return unquoteField(row[:i]), strings.TrimSpace(unquoteField(row[i+1:]))
}

func unquoteField(field string) string {
	quoted := strings.TrimSpace(field)
	if !strings.HasPrefix(quoted, `"`) {
		return field
	}
	record, err := csv.NewReader(strings.NewReader(quoted)).Read()
	if err != nil || len(record) != 1 {
		return field
	}
	return record[0]
}

// isOn reads the value of a row. A number is the value of a typed feature, which is then on. Zero could
// mean that or False, and is refused.
func isOn(value string, at models.Position) bool {
	if on, ok := spreadsheet.Truth(value); ok {
		return on
	}
	number, err := strconv.ParseFloat(value, 64)
	if err != nil || number == 0 || !strings.ContainsAny(value, "123456789") {
		syntax.Fail(at, "expected True or False after the name of the feature, found %s", text.Excerpt(value))
	}
	return true
}

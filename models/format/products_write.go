package format

import (
	"bufio"
	"bytes"
	"io"
	"iter"
	"strings"

	"spinal/internal/spreadsheet"
	"spinal/models"
)

// Products writes CSV that [Reader.Products] reads: a header with the features of m, and then a row of 1s
// and 0s for each list of selected features. A name that a spreadsheet would take for a formula, or change
// into a number or a date, gets an apostrophe in front. So does a formula after a separator inside a name.
func (w Writer) Products(out io.Writer, m *models.FeatureModel, products iter.Seq[[]models.FeatureName]) error {
	return writeTable(out, m, products, comma)
}

// A separator stands between the cells of a row.
type separator byte

const (
	comma separator = ','
	tab   separator = '\t'
)

func writeTable(out io.Writer, m *models.FeatureModel, products iter.Seq[[]models.FeatureName], s separator) error {
	buffer := bufio.NewWriter(out)
	if _, err := buffer.Write(s.endRow(s.headerOf(m))); err != nil {
		return err
	}
	var line []byte
	for product := range products {
		var err error
		if line, err = s.appendRow(line[:0], m, product); err != nil {
			return err
		}
		if _, err := buffer.Write(s.endRow(line)); err != nil {
			return err
		}
	}
	return buffer.Flush()
}

// headerOf returns the names of the features, each with the separator after it.
func (s separator) headerOf(m *models.FeatureModel) (header []byte) {
	for _, f := range m.Features {
		header = append(header, textCell(string(f.Name))...)
		header = append(header, byte(s))
	}
	return header
}

// appendRow appends a 1 or a 0 for each feature, each with the separator after it.
func (s separator) appendRow(line []byte, m *models.FeatureModel, selected []models.FeatureName) ([]byte, error) {
	start := len(line)
	for range m.Features {
		line = append(line, '0', byte(s))
	}
	for _, name := range selected {
		id, err := m.Resolve(name, models.Position{})
		if err != nil {
			return nil, err
		}
		line[start+int(id)*len("0,")] = '1'
	}
	return line, nil
}

// endRow puts a line end in place of the last separator.
func (s separator) endRow(line []byte) []byte {
	return append(bytes.TrimSuffix(line, []byte{byte(s)}), '\n')
}

// textCell quotes a name that holds any separator, since a spreadsheet may split at each of them.
func textCell(name string) string {
	name = spreadsheet.Text(name)
	if strings.ContainsAny(name, spreadsheet.Separators+"\"\r\n") || strings.TrimSpace(name) != name {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

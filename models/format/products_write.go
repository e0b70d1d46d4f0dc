package format

import (
	"bufio"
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
	header := make([]string, len(m.Features))
	for i, f := range m.Features {
		header[i] = headerCell(string(f.Name))
	}
	buffer := bufio.NewWriter(out)
	if _, err := buffer.WriteString(strings.Join(header, ",") + "\n"); err != nil {
		return err
	}
	allOff := strings.TrimSuffix(strings.Repeat("0,", len(m.Features)), ",") + "\n"
	var line []byte
	for product := range products {
		line = append(line[:0], allOff...)
		for _, name := range product {
			id, err := m.Resolve(name, models.Position{})
			if err != nil {
				return err
			}
			line[int(id)*len("0,")] = '1'
		}
		if _, err := buffer.Write(line); err != nil {
			return err
		}
	}
	return buffer.Flush()
}

// headerCell quotes a name that holds any separator, since a spreadsheet may split at each of them.
func headerCell(name string) string {
	name = spreadsheet.Text(name)
	if strings.ContainsAny(name, spreadsheet.Separators+"\"\r\n") || strings.TrimSpace(name) != name {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

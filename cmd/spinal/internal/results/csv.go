package results

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"spinal/internal/spreadsheet"
)

// columns names the fields of [record].
const columns = `family file features products states operation outcome
	seconds bytes products_checked speedup speedup_extrapolated ratio`

// WriteCSV writes one line for each measurement. If any constants are set, a last column has them.
func WriteCSV(w io.Writer, rows []Row) error {
	hasConstants := slices.ContainsFunc(rows, func(r Row) bool { return len(r.Constants) > 0 })
	var records [][]string
	add := func(fields []string, constants string) {
		if hasConstants {
			fields = append(fields, constants)
		}
		records = append(records, fields)
	}
	add(strings.Fields(columns), "constants")
	for _, r := range rows {
		for _, c := range r.Cells {
			add(record(r, c), asText(strings.Join(r.settings(), " ")))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func record(r Row, c Cell) []string {
	products := ""
	if r.Products != nil {
		products = *r.Products
	}
	return []string{
		r.Family,
		asText(r.File),
		strconv.Itoa(r.Features),
		products,
		strconv.Itoa(r.States),
		asText(c.Operation),
		string(c.Outcome),
		number(c.Seconds),
		strconv.FormatUint(c.Bytes, 10),
		strconv.Itoa(c.Checked),
		number(r.Speedup),
		strconv.FormatBool(r.Extrapolated),
		number(r.Ratio),
	}
}

// number leaves the field empty for 0, which stands for no measurement.
func number(x float64) string {
	const figures = 6
	if x == 0 {
		return ""
	}
	return strconv.FormatFloat(x, 'g', figures, 64)
}

// asText keeps a spreadsheet from taking a name for a formula.
func asText(s string) string {
	if s == "" {
		return ""
	}
	return spreadsheet.Text(s)
}

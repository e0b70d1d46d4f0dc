package format

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/table"
)

// Results reads a table as [Reader.Products] does, which also has a column "result" with pass, fail or skip. A row
// whose result is empty is left out. A column "log" after it may have paths, which start from the folder of the file.
func (r *Reader) Results(path string, m *models.FeatureModel) (_ []models.Result, err error) {
	defer syntax.Catch(&err)
	f, err := r.loadProducts(path, m)
	if err != nil {
		return nil, err
	}
	defer r.warn(f)
	addValuesIn(f.Text, m)
	results := table.Find(f, m).Results()
	for i, result := range results {
		if result.Log != "" && !filepath.IsAbs(result.Log) {
			results[i].Log = filepath.Join(filepath.Dir(path), filepath.FromSlash(result.Log))
		}
	}
	return results, nil
}

// Results writes CSV that [Reader.Results] reads: the columns of [Writer.Products], and then "result" and "log".
// The path of a log that is in or below [Writer.Dir] is written from there, so that they can be moved together.
func (w Writer) Results(out io.Writer, m *models.FeatureModel, results []models.Result) error {
	buffer := bufio.NewWriter(out) // it keeps an error for Flush
	fmt.Fprintf(buffer, "%s%s,%s\n", comma.headerOf(m), table.ResultHeading, table.LogHeading)
	var line []byte
	for _, result := range results {
		if !result.Outcome.IsValid() {
			return fmt.Errorf("expected pass, fail or skip as an outcome, found %q", result.Outcome)
		}
		var err error
		if line, err = comma.appendRow(line[:0], m, result.Product.Selected); err != nil {
			return err
		}
		fmt.Fprintf(buffer, "%s%s,%s\n", line, result.Outcome, w.logCell(result.Log))
	}
	return buffer.Flush()
}

func (w Writer) logCell(log string) string {
	if log == "" {
		return ""
	}
	dir, dirErr := filepath.Abs(w.Dir)
	path, err := filepath.Abs(log)
	if err != nil || dirErr != nil {
		return textCell(log)
	}
	if inside, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(inside) {
		path = filepath.ToSlash(inside)
	}
	return textCell(path)
}

package table

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"spinal/internal/lazy"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A row has its cells, and the place in the file at which each starts.
type row struct {
	cells  []string
	places []place
	// source is the row as the file has it, unless the table has been turned.
	source string
}

// A place is a line, and the offset of a byte in it. Both count from 1.
type place struct{ line, offset int }

// rowsOf yields the rows of a file, each valid until the next. It may fail.
func rowsOf(f *text.File, separator rune) iter.Seq[row] {
	return func(yield func(row) bool) {
		reader := csv.NewReader(strings.NewReader(f.Text))
		reader.Comma = separator
		reader.FieldsPerRecord = -1
		reader.LazyQuotes = true // for a remark such as: 17" screen
		reader.TrimLeadingSpace = separator != '\t'
		reader.ReuseRecord = true
		var places []place
		for {
			start := reader.InputOffset()
			cells, err := reader.Read()
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil {
				syntax.Fail(models.Position{File: f.Name}, "%v", err)
			}
			places = places[:0]
			for i := range cells {
				line, offset := reader.FieldPos(i)
				places = append(places, place{line, offset})
			}
			if !yield(row{cells, places, f.Text[start:reader.InputOffset()]}) {
				return
			}
		}
	}
}

// position counts the column in characters. It reads the file up to the place, so it is for messages only.
func (p place) position(f *text.File) models.Position {
	lineStart := 0
	for range p.line - 1 {
		lineStart += strings.IndexByte(f.Text[lineStart:], '\n') + 1
	}
	return f.At(min(lineStart+p.offset-1, len(f.Text)))
}

func (r row) clone() row { return row{slices.Clone(r.cells), slices.Clone(r.places), r.source} }

// cell returns the i'th cell, which is empty if the row ends before it.
func (r row) cell(i int) string {
	if i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

// place returns that of the i'th cell, or of the last if the row ends before it.
func (r row) place(i int) place { return r.places[min(i, len(r.places)-1)] }

func isFilled(cell string) bool { return strings.TrimSpace(cell) != "" }

func (r row) isEmpty() bool { return !slices.ContainsFunc(r.cells, isFilled) }

// filled counts the cells that are not empty.
func (r row) filled() (n int) {
	for _, cell := range r.cells {
		if isFilled(cell) {
			n++
		}
	}
	return n
}

// spreadsheetError matches what a spreadsheet saves for a formula that has failed, such as #N/A or #DIV/0!.
var spreadsheetError = lazy.Regexp(`^\s*#(N/[AD]|NV|NAME\?|\p{Lu}[\p{Lu}/0]+!|#{2,})\s*$`)

// looksLikeComment reports whether a row starts with #, and is no product whose first cell has failed.
func (r row) looksLikeComment() bool {
	if !strings.HasPrefix(strings.TrimSpace(r.cells[0]), "#") {
		return false
	}
	return r.filled() == 1 || !spreadsheetError().MatchString(r.cells[0])
}

// transposed returns the columns of the rows as rows.
func transposed(rows []row) (columns []row) {
	for _, r := range rows {
		for len(columns) < len(r.cells) {
			columns = append(columns, row{})
		}
	}
	for i := range columns {
		for _, r := range rows {
			columns[i].cells = append(columns[i].cells, r.cell(i))
			columns[i].places = append(columns[i].places, r.place(i))
		}
	}
	return columns
}

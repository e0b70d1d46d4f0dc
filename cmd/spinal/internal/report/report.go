// Package report renders the answers of the commands. Each answer is one value, from which come its
// text, its JSON and its exit status. A report decides nothing: it puts into words what the engine found.
package report

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"
	"time"
)

// A Status is how the program ends.
type Status int

// The exit statuses.
const (
	Holds Status = iota
	Fails
	BadInput
	Undecided
)

func statusOf(failed bool) Status {
	if failed {
		return Fails
	}
	return Holds
}

// A Report is the answer of a command.
type Report interface {
	// Status is the exit status for what the report says. Where a limit was reached as well, only
	// Fails stands, unless the verdicts came in an [Early] report.
	Status() Status

	writeText(ctx context.Context, p *page)
	writeJSON(ctx context.Context, p *page)
	// unknown returns the JSON for when nothing was found out. It reads no result from the report.
	unknown(l limited) object
}

// informative is embedded by the reports that have no verdict.
type informative struct{}

func (informative) Status() Status { return Holds }

// An Output buffers what is printed. It keeps an error in writing, and returns it from every later Flush.
type Output interface {
	io.Writer
	Flush() error
}

// A Printer says where and how reports are printed.
type Printer struct {
	Out Output
	// JSON asks for one JSON object in place of text, and Indent spreads that over lines.
	JSON, Indent bool
	// CountTimeout limits the counts that accompany an answer, all together. Zero skips them.
	CountTimeout time.Duration
	// Counted, unless it is nil, is where Print leaves its counts for [Printer.Page].
	Counted *Counted
	// Early, unless it is nil, has been given to [Printer.PrintEarly]. Print does not say the same again.
	Early Early
}

// Print renders a report. Text shows the answer before it starts on the counts, which stop when ctx ends.
// The caller flushes the output, and hears then of any error in writing.
func (p Printer) Print(ctx context.Context, r Report) error {
	page := &page{Printer: p}
	if p.JSON {
		r.writeJSON(ctx, page)
	} else {
		r.writeText(ctx, page)
	}
	return page.err
}

// PrintUnknown renders an answer of the same kind as blank, of which nothing is known because of the
// given error. In text, that is nothing at all.
func (p Printer) PrintUnknown(blank Report, stopped error) {
	if p.JSON {
		p.encode(blank.unknown(limitedBy(stopped)))
	}
}

// BreakOff ends a report that was stopped in the middle of a line. JSON is printed in one piece, but for an object
// that starts with a list of any length. That is printed item by item, and has no line end after any of them.
func (p Printer) BreakOff(stopped error) {
	if p.JSON {
		p.printf(`],"limit":%q}`, limitedBy(stopped).Limit)
	}
	p.printf("\n")
}

func (p Printer) printf(format string, args ...any) { fmt.Fprintf(p.Out, format, args...) }

// flush shows what has been printed so far.
func (p Printer) flush() {
	_ = p.Out.Flush() // the output keeps the error
}

func (p Printer) encode(o object) {
	encoder := json.NewEncoder(p.Out)
	encoder.SetEscapeHTML(false)
	if p.Indent {
		encoder.SetIndent("", "  ")
	}
	_ = encoder.Encode(o) // these objects always encode, and the output keeps any other error
}

// A page is one report being printed.
type page struct {
	Printer
	// err says why the report could not be rendered.
	err error
}

// A table aligns the cells between tabs.
type table struct{ cells *tabwriter.Writer }

func (p Printer) table() table {
	const gap = 2
	return table{tabwriter.NewWriter(p.Out, 0, 0, gap, ' ', 0)}
}

func (t table) row(format string, args ...any) { fmt.Fprintf(t.cells, format+"\n", args...) }

func (t table) end() {
	_ = t.cells.Flush() // the output keeps the error
}

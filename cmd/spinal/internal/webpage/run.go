package webpage

// Run is the body for what happened when some products were tested.
type Run struct {
	// Changes has what differs from a baseline, if there is one.
	Changes  []Change
	Figures  []Figure
	Products []Product
	// Tests has a row for each different test, with a column for each product.
	Tests []TestRow
	// Problems has the tests that did not pass, and what went wrong with products as a whole.
	Problems []Problem
	// Guarantees says what the tests show, if that is too much to stand beside the verdict.
	Guarantees []Paragraph
	Coverage   Coverage
}

func (Run) asset() string { return "run" }

// A Change is the tests that are newly failing, or those that are fixed.
type Change struct {
	Title string
	Tests []ChangedTest
}

// A ChangedTest is one of those.
type ChangedTest struct {
	Product, Test string
	Mark          Mark
	// Problem is the ID of the details, or empty.
	Problem string
}

// A Product is how the tests of one went.
type Product struct {
	Number int
	Name   string
	// Features is empty if the name says enough.
	Features                     string
	Passed, Failed, Inconclusive int
	Mark                         Mark
	// Problem is the ID of its first, or empty.
	Problem string
}

// A TestRow is one test, with the products that had it.
type TestRow struct {
	Test  string
	Cells []TestCell
	// Gap follows the last product that had it.
	Gap Gap
}

// A Gap is a number of products in a row that did not have a test.
type Gap int

// Spans returns the widths of the cells that fill the gap.
func (g Gap) Spans() (spans []Gap) {
	const widest = 1000 // the limit of colspan in HTML
	for ; g > 0; g -= widest {
		spans = append(spans, min(g, widest))
	}
	return spans
}

// A TestCell is how a test ended in one product.
type TestCell struct {
	// Gap comes just before the cell.
	Gap  Gap
	Mark Mark
	// Problem is the ID of the details, or empty.
	Problem string
}

// A Problem opens to what is needed to understand and repeat it. All after Reason may be empty.
type Problem struct {
	ID, Title, Product string
	Mark               Mark
	Reason             string
	Test               string
	// Trace is what happened, up to the Forbidden observation. Allowed has those that could have come instead.
	Trace     []string
	Forbidden string
	Allowed   []string
	// Transcript has what was really sent and printed, and Hint what may be wrong with the harness.
	Transcript, Hint string
	// Unfinished is what the program printed without a line end.
	Unfinished string
	// Output is the end of what the program or a command of its harness wrote, and OutputTitle says where.
	OutputTitle, Output string
	Replay              string
}

// Coverage is the lines of a model.
type Coverage struct {
	File    string
	Figures []Figure
	Lines   []Line
}

// A Line is one of a model's file, or else one transition. Its mark has no word if it has no transition.
type Line struct {
	// Number is 0 where the format has no lines.
	Number int
	Text   string
	Mark   Mark
	// Uncovered names the transitions that were not covered, if others of the line were.
	Uncovered []string
}

// Package results holds what a benchmark has measured, and writes it as a table, CSV or a plot.
package results

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/words"
)

// A Row is the measurements on one model.
type Row struct {
	// Family is empty for one of the user's files, and File for a generated model.
	Family string `json:"family,omitempty"`
	File   string `json:"file,omitempty"`
	// Constants has those that are set in the file, and Growing names the one that has other values in other rows.
	Constants map[string]int `json:"constants,omitempty"`
	Growing   string         `json:"-"`
	// Features counts, in a family, those that guard behaviour.
	Features int     `json:"features"`
	Products *string `json:"products"`
	States   int     `json:"states,omitempty"`
	Cells    []Cell  `json:"measurements"`
	// Speedup is the time of the baseline over that of conform.
	Speedup float64 `json:"speedup,omitempty"`
	// Extrapolated says that the baseline did not finish, so that Speedup rests on its rate.
	Extrapolated bool `json:"speedup_extrapolated,omitempty"`
	// Ratio is the time of spinal over that of the fastest peer.
	Ratio float64 `json:"ratio,omitempty"`
}

// Name returns the file, followed by any constants.
func (r Row) Name() string { return strings.Join(append([]string{r.File}, r.settings()...), " ") }

func (r Row) settings() []string { return input.Settings(r.Constants) }

// An Outcome says how a measurement ended.
type Outcome string

// The outcomes.
const (
	Done    Outcome = "done"
	Stopped Outcome = "stopped" // at the limit
	Skipped Outcome = "skipped" // it was stopped at a smaller size, or does not suit the model
	Failed  Outcome = "failed"
)

// A Cell is one measurement.
type Cell struct {
	Operation string  `json:"operation"`
	Outcome   Outcome `json:"outcome"`
	Seconds   float64 `json:"seconds"`
	Bytes     uint64  `json:"bytes"`
	// Checked is how many products the baseline got through.
	Checked int `json:"products_checked,omitempty"`
}

// GeometricMean returns that of the ratios, and how many rows have one.
func GeometricMean(rows []Row) (mean float64, n int) {
	sum := 0.0
	for _, r := range rows {
		if r.Ratio > 0 {
			sum += math.Log(r.Ratio)
			n++
		}
	}
	if n == 0 {
		return 0, 0
	}
	return math.Exp(sum / float64(n)), n
}

// short writes a number to three figures at most, without an exponent.
func short(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// duration writes a time in seconds, or below one second in milliseconds to two decimals at most.
func duration(seconds float64) string {
	if seconds < 1 {
		return short(math.Round(seconds*1e5)/100) + "ms"
	}
	return short(seconds) + "s"
}

// String returns the time and the memory, or what there is in their place.
func (c Cell) String() string {
	switch {
	case c.Outcome == Stopped:
		return ">" + duration(c.Seconds)
	case c.Outcome == Skipped:
		return "-"
	case c.Outcome == Failed:
		return "failed"
	case c.Bytes == 0:
		return duration(c.Seconds)
	}
	const mebibyte = 1 << 20
	memory := short(math.Ceil(float64(c.Bytes)/mebibyte)) + "M"
	return fmt.Sprintf("%s %4s", duration(c.Seconds), memory)
}

const (
	rowFormat = "%8s %10s %6s"
	cellWidth = 13
)

// Heading returns the line that goes above rows like r.
func (r Row) Heading() string {
	line := fmt.Sprintf(rowFormat, "features", "products", "states")
	for _, c := range r.Cells {
		line += fmt.Sprintf(" %*s", cellWidth, c.Operation)
	}
	if r.Family != "" {
		return line + "  speed-up"
	}
	return line + "  file"
}

// String returns the row as a line of a table.
func (r Row) String() string {
	products := "-"
	if r.Products != nil {
		products = magnitude(*r.Products)
	}
	states := "-"
	if r.States > 0 {
		states = strconv.Itoa(r.States)
	}
	line := fmt.Sprintf(rowFormat, strconv.Itoa(r.Features), products, states)
	for _, c := range r.Cells {
		line += fmt.Sprintf(" %*s", max(cellWidth, len(c.Operation)), c)
	}
	switch {
	case r.Extrapolated:
		return line + "  ~" + magnitude(big.NewFloat(r.Speedup).Text('f', 0))
	case r.Speedup > 0:
		return line + "  " + short(r.Speedup)
	case r.Ratio > 0:
		return line + "  " + words.Printable(r.Name()) + "  ratio " + short(r.Ratio)
	}
	return strings.TrimRight(line+"  "+words.Printable(r.Name()), " ")
}

// magnitude writes a whole number, with an exponent if it is too long for its column.
func magnitude(digits string) string {
	const maxDigits = 8
	if len(digits) <= maxDigits {
		return digits
	}
	return fmt.Sprintf("%s.%se%d", digits[:1], digits[1:2], len(digits)-1)
}

package results

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The plot is written by hand because a plotting library prepares its fonts when the program starts,
// which takes as long as counting a small feature model does.

// Lengths are in pixels.
const (
	panelsAcross = 3
	panelWidth   = 300.0
	panelHeight  = 240.0
	plotWidth    = panelWidth * panelsAcross

	// The edges of the grid within a panel. The margins hold its title and labels.
	gridLeft   = 58.0
	gridRight  = panelWidth - 16
	gridTop    = 30.0
	gridBottom = panelHeight - 44

	// Where the text of a panel goes.
	titleY     = gridTop - 10
	xTitleY    = panelHeight - 10
	xLabelY    = gridBottom + 16
	yLabelX    = gridLeft - 6
	textCentre = 4.0 // from the middle of a line of text down to its baseline

	legendHeight = 34.0
	legendY      = 18.0
	legendRadius = 5.0
	// legendSlots is the least number of places in the legend, so that a few entries stay together.
	legendSlots = 7
	pointRadius = 2.5
)

const svgHead = `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f"` +
	` font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="#ffffff"/>
`

// colour picks from Okabe and Ito's palette for colour-blind readers.
func colour(series int) string {
	palette := [...]string{"#56b4e9", "#009e73", "#0072b2", "#d55e00", "#cc79a7", "#000000", "#e69f00", "#999999"}
	return palette[series%len(palette)]
}

// An axis spans whole powers of ten, from 10^low to 10^high.
type axis struct{ low, high float64 }

// include widens the axis to hold a positive value.
func (a *axis) include(x float64) {
	a.low = min(a.low, math.Floor(math.Log10(x)))
	a.high = max(a.high, math.Ceil(math.Log10(x)))
}

// at returns where 10^power lies if the axis is drawn between two coordinates.
func (a axis) at(power, from, to float64) float64 {
	return from + (to-from)*(power-a.low)/max(a.high-a.low, 1)
}

// A plot is an SVG picture being written. All its panels have the same axes.
type plot struct {
	bytes.Buffer
	x, y   axis
	panels []panel
	series []string // the operations, one for each colour
}

// A panel shows a family, a file that grows by a constant, or else the other files. Those are no points on one curve.
type panel struct{ title, xTitle string }

func panelOf(r Row) panel {
	if r.Growing != "" {
		return panel{r.File, r.Growing}
	}
	return panel{r.Family, "features"}
}

// newPlot returns an empty plot with room for the rows.
func newPlot(rows []Row) *plot {
	p := &plot{
		x: axis{low: 1, high: 1},   // 10 features
		y: axis{low: -3, high: -2}, // from 1 ms to 10 ms
	}
	for _, r := range rows {
		p.x.include(size(r))
		if !slices.Contains(p.panels, panelOf(r)) {
			p.panels = append(p.panels, panelOf(r))
		}
		for _, c := range r.Cells {
			if c.Outcome == Done {
				p.y.include(c.Seconds)
			}
			if !slices.Contains(p.series, c.Operation) {
				p.series = append(p.series, c.Operation)
			}
		}
	}
	return p
}

// size returns the features or the growing constant of a row, but at least one, since a log scale has no 0.
func size(r Row) float64 {
	if r.Growing != "" {
		return float64(max(r.Constants[r.Growing], 1))
	}
	return float64(max(r.Features, 1))
}

func (p *plot) text(x, y float64, anchor, content string) {
	fmt.Fprintf(p, `<text x="%.1f" y="%.1f" text-anchor="%s">`, x, y, anchor)
	_ = xml.EscapeText(p, []byte(content)) // a buffer takes everything
	p.WriteString("</text>\n")
}

func (p *plot) rule(x1, y1, x2, y2 float64) {
	fmt.Fprintf(p, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#dddddd\"/>\n", x1, y1, x2, y2)
}

func (p *plot) dot(x, y, radius float64, series int) {
	fmt.Fprintf(p, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" fill=\"%s\"/>\n", x, y, radius, colour(series))
}

// Plot returns an SVG picture of time against size, both on log scales.
// It shows only what finished.
func Plot(rows []Row) []byte {
	p := newPlot(rows)
	panelsDown := math.Ceil(float64(len(p.panels)) / panelsAcross)
	fmt.Fprintf(p, svgHead, plotWidth, legendHeight+panelHeight*panelsDown)
	p.legend()
	for i, shown := range p.panels {
		x := float64(i%panelsAcross) * panelWidth
		y := legendHeight + float64(i/panelsAcross)*panelHeight
		fmt.Fprintf(p, "<g transform=\"translate(%.0f %.0f)\">\n", x, y)
		p.grid(shown)
		for series := range p.series {
			p.curve(rows, shown, series)
		}
		p.WriteString("</g>\n")
	}
	p.WriteString("</svg>\n")
	return p.Bytes()
}

func (p *plot) legend() {
	slots := float64(max(len(p.series), legendSlots))
	for i, name := range p.series {
		x := gridLeft + float64(i)*(plotWidth-gridLeft)/slots
		p.dot(x, legendY, legendRadius, i)
		p.text(x+2*legendRadius, legendY+textCentre, "start", name)
	}
}

// grid draws the titles of a panel, and a labelled rule at each power of ten.
func (p *plot) grid(shown panel) {
	const middle = (gridLeft + gridRight) / 2
	p.text(middle, titleY, "middle", shown.title)
	p.text(middle, xTitleY, "middle", shown.xTitle)
	for power := p.x.low; power <= p.x.high; power++ {
		x := p.x.at(power, gridLeft, gridRight)
		p.rule(x, gridBottom, x, gridTop)
		p.text(x, xLabelY, "middle", short(math.Pow(10, power)))
	}
	for power := p.y.low; power <= p.y.high; power++ {
		y := p.y.at(power, gridBottom, gridTop)
		p.rule(gridLeft, y, gridRight, y)
		p.text(yLabelX, y+textCentre, "end", duration(math.Pow(10, power)))
	}
}

// curve draws the times of one operation in one panel.
func (p *plot) curve(rows []Row, shown panel, series int) {
	var points []string
	for _, r := range rows {
		for _, c := range r.Cells {
			if panelOf(r) != shown || c.Operation != p.series[series] || c.Outcome != Done {
				continue
			}
			x := p.x.at(math.Log10(size(r)), gridLeft, gridRight)
			y := p.y.at(math.Log10(c.Seconds), gridBottom, gridTop)
			p.dot(x, y, pointRadius, series)
			points = append(points, fmt.Sprintf("%.1f,%.1f", x, y))
		}
	}
	if shown.title != "" {
		const polyline = "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\"/>\n"
		fmt.Fprintf(p, polyline, strings.Join(points, " "), colour(series))
	}
}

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

const (
	panelWidth, panelHeight = 300.0, 240.0
	left, right, top, foot  = 58.0, 16.0, 30.0, 44.0 // margins within a panel
	legendHeight            = 34.0
	panelsAcross            = 3
)

// colour picks from Okabe and Ito's palette for colour-blind readers.
func colour(series int) string {
	palette := [...]string{"#56b4e9", "#009e73", "#0072b2", "#d55e00", "#cc79a7", "#000000", "#e69f00", "#999999"}
	return palette[series%len(palette)]
}

// An axis spans whole powers of ten.
type axis struct{ low, high float64 }

func (a *axis) include(x float64) {
	a.low, a.high = min(a.low, math.Floor(math.Log10(x))), max(a.high, math.Ceil(math.Log10(x)), math.Floor(math.Log10(x)+0.5))
}

func (a axis) at(power, from, to float64) float64 {
	return from + (to-from)*(power-a.low)/max(a.high-a.low, 1)
}

type plot struct {
	bytes.Buffer
	x, y   axis
	series []string
}

func (p *plot) text(x, y float64, anchor, content string) {
	fmt.Fprintf(p, `<text x="%.1f" y="%.1f" text-anchor="%s">`, x, y, anchor)
	_ = xml.EscapeText(p, []byte(content)) // a buffer takes everything
	p.WriteString("</text>\n")
}

func (p *plot) rule(x1, y1, x2, y2 float64) {
	fmt.Fprintf(p, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#dddddd\"/>\n", x1, y1, x2, y2)
}

// Plot returns an SVG picture of time against features, both on log scales, with a panel for each
// family. It shows only what finished.
func Plot(rows []Row) []byte {
	p := &plot{x: axis{math.Inf(1), math.Inf(-1)}, y: axis{-3, -2}}
	p.x.include(10)
	var families []string
	for _, r := range rows {
		if p.x.include(float64(max(r.Features, 1))); !slices.Contains(families, r.Family) {
			families = append(families, r.Family)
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
	width, height := panelWidth*panelsAcross, legendHeight+panelHeight*math.Ceil(float64(len(families))/panelsAcross)
	fmt.Fprintf(p, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="#ffffff"/>
`, width, height)
	for i, name := range p.series {
		x := left + float64(i)*(width-left)/float64(max(len(p.series), 7))
		fmt.Fprintf(p, "<circle cx=\"%.1f\" cy=\"18\" r=\"5\" fill=\"%s\"/>\n", x, colour(i))
		p.text(x+10, 22, "start", name)
	}
	for i, family := range families {
		fmt.Fprintf(p, "<g transform=\"translate(%.0f %.0f)\">\n", float64(i%panelsAcross)*panelWidth, legendHeight+float64(i/panelsAcross)*panelHeight)
		p.panel(family, slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Family != family }))
		p.WriteString("</g>\n")
	}
	p.WriteString("</svg>\n")
	return p.Bytes()
}

func (p *plot) panel(family string, rows []Row) {
	const x1, x2, y1, y2 = left, panelWidth - right, panelHeight - foot, top
	p.text((x1+x2)/2, top-10, "middle", family)
	p.text((x1+x2)/2, panelHeight-10, "middle", "features")
	for power := p.x.low; power <= p.x.high; power++ {
		x := p.x.at(power, x1, x2)
		p.rule(x, y1, x, y2)
		p.text(x, y1+16, "middle", short(math.Pow(10, power)))
	}
	for power := p.y.low; power <= p.y.high; power++ {
		y := p.y.at(power, y1, y2)
		p.rule(x1, y, x2, y)
		p.text(x1-6, y+4, "end", duration(math.Pow(10, power)))
	}
	for i, name := range p.series {
		var points []string
		for _, r := range rows {
			for _, c := range r.Cells {
				if c.Operation == name && c.Outcome == Done {
					x, y := p.x.at(math.Log10(float64(max(r.Features, 1))), x1, x2), p.y.at(math.Log10(c.Seconds), y1, y2)
					fmt.Fprintf(p, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>\n", x, y, colour(i))
					points = append(points, fmt.Sprintf("%.1f,%.1f", x, y))
				}
			}
		}
		if family != "" { // the user's files are not points on one curve
			fmt.Fprintf(p, "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\"/>\n", strings.Join(points, " "), colour(i))
		}
	}
}

package translate

import (
	"fmt"
	"slices"
	"strconv"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
)

// A class cannot say how two inputs that are both in it compare with each other. So inputs that are compared, as in
// "depends on START < END", only take the values of a grid: the constants that they meet, and in each gap between
// those as many points as there are inputs. With the constants 0 and 10, two inputs have
//
//	-2 -1  0  1 2  10  11 12
//
// Any values can be moved onto the grid without changing how they compare with the constants or with one another:
// START=700 and END=500 become 12 and 11. So no setting of the bools and tristates is lost.

// A grid is for some symbols among which one input is compared with another.
type grid struct {
	symbols []*kconfig.Symbol
	// The rest is set by lay. The first of the numbers is no constant, but opens the gap below the least.
	inputs  []*kconfig.Symbol
	numbers []int64 // in order
	texts   []string
}

// addGrid merges the symbols with the grids that have one of them.
func (g *gatherer) addGrid(symbols []*kconfig.Symbol) {
	overlaps := func(other *grid) bool {
		return slices.ContainsFunc(other.symbols, func(s *kconfig.Symbol) bool { return slices.Contains(symbols, s) })
	}
	merged := slices.Clone(symbols)
	for _, other := range g.grids {
		if overlaps(other) {
			merged = append(merged, other.symbols...)
		}
	}
	slices.SortFunc(merged, func(a, b *kconfig.Symbol) int { return a.ID - b.ID })
	g.grids = append(slices.DeleteFunc(g.grids, overlaps), &grid{symbols: slices.Compact(merged)})
}

// lay gives each symbol of a grid a test for each of its points. All other tests must have been gathered.
func (g *gatherer) lay(grid *grid) {
	grid.addConstant(kconfig.Value{Text: "0", Type: kconfig.Int})
	for _, s := range grid.symbols {
		for _, t := range g.domains[s].tests {
			grid.addConstant(t.constant)
		}
		for _, text := range ownTexts(g.tree.Dialect, s) {
			grid.addConstant(kconfig.Value{Text: text, Type: s.Type})
		}
		if isInput(s) {
			grid.inputs = append(grid.inputs, s)
		}
	}
	grid.texts = slices.Compact(slices.Sorted(slices.Values(grid.texts)))
	grid.numbers = slices.Compact(slices.Sorted(slices.Values(grid.numbers)))
	if below := grid.numbers[0] - int64(len(grid.inputs)) - 1; below < grid.numbers[0] {
		grid.numbers = slices.Insert(grid.numbers, 0, below)
	}
	for _, s := range grid.symbols {
		g.domains[s].points = grid.points(s.Type)
		for _, text := range g.domains[s].points {
			g.addTest(s, test{s.Type, kconfig.Equal, kconfig.Value{Text: text, Type: s.Type}})
		}
	}
}

func (g *grid) addConstant(v kconfig.Value) {
	g.texts = append(g.texts, v.Text)
	if bits, isNumber := v.Bits(); isNumber {
		g.numbers = append(g.numbers, int64(bits))
	}
}

func (g *grid) points(typ kconfig.Type) (points []string) {
	if typ == kconfig.String {
		points = slices.Clone(g.texts)
		for n := range g.inputs {
			points = append(points, g.freshText(n))
		}
		return points
	}
	for _, number := range g.numbers {
		for step := range int64(len(g.inputs)) + 1 {
			if typ == kconfig.Int || number+step >= 0 || number != g.numbers[0] { // a hex has no gap below 0
				points = append(points, spell(typ, number+step))
			}
		}
	}
	return points
}

// freshText returns the n'th of some strings that are no constants.
func (g *grid) freshText(n int) string {
	text := fmt.Sprint("other-", n+1)
	for slices.Contains(g.texts, text) {
		text += "_"
	}
	return text
}

func spell(typ kconfig.Type, number int64) string {
	r, _ := rankOf(typ, kconfig.Value{Text: strconv.FormatInt(number, 10), Type: kconfig.Int})
	return r.text(typ)
}

// snap returns the point for the value of each input, in a configuration.
func (g *grid) snap(c *evaluate.Configuration) map[*kconfig.Symbol]string {
	var numbers []int64
	var texts []string
	for _, s := range g.inputs {
		if bits, isNumber := c.Value(s).Bits(); s.Type.IsNumber() && isNumber {
			numbers = append(numbers, int64(bits))
		} else if !slices.Contains(g.texts, c.Value(s).Text) {
			texts = append(texts, c.Value(s).Text)
		}
	}
	moved := g.move(slices.Compact(slices.Sorted(slices.Values(numbers))))
	texts = slices.Compact(slices.Sorted(slices.Values(texts)))
	points := map[*kconfig.Symbol]string{}
	for _, s := range g.inputs {
		if bits, isNumber := c.Value(s).Bits(); s.Type.IsNumber() && isNumber {
			points[s] = spell(s.Type, moved[int64(bits)])
		} else if n := slices.Index(texts, c.Value(s).Text); n >= 0 && s.Type == kconfig.String {
			points[s] = g.freshText(n)
		}
	}
	return points
}

// move takes different numbers in order. Each that is no constant goes to the first free point of its gap.
func (g *grid) move(numbers []int64) map[int64]int64 {
	moved := map[int64]int64{}
	latest := g.numbers[0]
	for _, number := range numbers {
		after, isConstant := slices.BinarySearch(g.numbers[1:], number)
		if isConstant {
			latest = number
		} else {
			latest = max(latest, g.numbers[after]) + 1
		}
		moved[number] = latest
	}
	return moved
}

// onGrids returns a configuration like c whose values are on their grids.
func (k *Model) onGrids(c *evaluate.Configuration) *evaluate.Configuration {
	settings := c.Settings()
	for _, g := range k.grids {
		points := g.snap(c)
		for i, setting := range settings {
			if point, isMoved := points[setting.Symbol]; isMoved && point != c.Value(setting.Symbol).Text {
				settings[i].Value = point
			}
		}
	}
	moved, _ := alike(c, settings) // it is not where strings are compared by their order
	return moved
}

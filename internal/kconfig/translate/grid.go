package translate

import (
	"fmt"
	"slices"

	"spinal/internal/kconfig"
)

// A class cannot say how two inputs that are both in it compare with each other. So inputs that are compared, as in
// "depends on START < END", only take the values of a grid: the constants that they meet, and as many neighbours on
// either side of each as there are inputs. Any values can be moved onto those without changing how they compare with
// the constants or with one another, so no setting of the bools and tristates is lost.

// addGrid merges the symbols with the grids that have one of them.
func (g *gatherer) addGrid(symbols []*kconfig.Symbol) {
	overlaps := func(grid []*kconfig.Symbol) bool {
		return slices.ContainsFunc(grid, func(s *kconfig.Symbol) bool { return slices.Contains(symbols, s) })
	}
	merged := slices.Clone(symbols)
	for _, grid := range g.grids {
		if overlaps(grid) {
			merged = append(merged, grid...)
		}
	}
	slices.SortFunc(merged, func(a, b *kconfig.Symbol) int { return a.ID - b.ID })
	g.grids = append(slices.DeleteFunc(g.grids, overlaps), slices.Compact(merged))
}

// layGrid gives each symbol of a grid a test for each of its points. All other tests must have been gathered.
func (g *gatherer) layGrid(grid []*kconfig.Symbol) {
	var constants []kconfig.Value
	inputs := 0
	for _, s := range grid {
		for _, t := range g.domains[s].tests {
			constants = append(constants, t.constant)
		}
		for _, text := range ownTexts(g.tree.Dialect, s) {
			constants = append(constants, kconfig.Value{Text: text, Type: s.Type})
		}
		if isInput(s) {
			inputs++
		}
	}
	for _, s := range grid {
		d := g.domains[s]
		for _, text := range gridPoints(s.Type, constants, inputs) {
			g.addTest(s, test{s.Type, kconfig.Equal, kconfig.Value{Text: text, Type: s.Type}})
			d.points = append(d.points, text)
		}
	}
}

func gridPoints(typ kconfig.Type, constants []kconfig.Value, inputs int) (points []string) {
	for _, c := range append(constants, kconfig.Value{Text: "0", Type: kconfig.Int}) {
		if typ == kconfig.String {
			points = append(points, c.Text)
			for n := 1; n <= inputs; n++ {
				points = append(points, fmt.Sprintf("%s-%d", c.Text, n))
			}
			continue
		}
		for _, near := range neighbours(typ, c, inputs) {
			points = append(points, near.text(typ))
		}
	}
	slices.Sort(points)
	return slices.Compact(points)
}

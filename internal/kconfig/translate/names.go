package translate

import (
	"math"
	"slices"
	"strconv"

	"spinal/models"
)

// name gives the classes their features.
func (d *domain) name() {
	var rest *class
	if len(d.intervals) == 1 {
		rest = d.intervals[0]
	} else if !d.symbol.Type.IsNumber() {
		rest, _ = d.find(d.restText())
	}
	slices.SortStableFunc(d.classes, compareClasses)
	var named []*models.Formula
	isTaken := map[string]bool{}
	for _, c := range d.classes {
		if c == rest {
			continue
		}
		name := d.symbol.Name + d.describe(c)
		for isTaken[name] { // a hex can be 0x10 in two spellings that a string tells apart
			name += "'"
		}
		isTaken[name] = true
		c.feature = models.FeatureName(name)
		c.when = models.Selected(c.feature)
		named = append(named, c.when)
	}
	if rest != nil {
		rest.when = helper(models.Not(models.Or(named...)))
	}
}

// compareClasses puts intervals first, in their order.
func compareClasses(a, b *class) int {
	switch {
	case a.isInterval && (!b.isInterval || a.first < b.first):
		return -1
	case b.isInterval && (!a.isInterval || b.first < a.first):
		return 1
	}
	return 0
}

// describe returns what follows the symbol in the name of a feature.
func (d *domain) describe(c *class) string {
	typ := d.symbol.Type
	switch {
	case !c.isInterval:
		return "=" + printable(c.text)
	case c.first == c.last:
		return "=" + c.first.text(typ)
	case c.first == math.MinInt64:
		return "<=" + c.last.text(typ)
	case c.last == math.MaxInt64:
		return ">=" + c.first.text(typ)
	}
	return "=" + c.first.text(typ) + ".." + c.last.text(typ)
}

// printable escapes what a name should not hold, such as a byte that is not UTF-8.
func printable(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

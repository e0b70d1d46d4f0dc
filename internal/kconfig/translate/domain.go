package translate

import (
	"math"
	"slices"
	"sort"

	"spinal/internal/kconfig"
	"spinal/models"
)

// domains has one for each number and string whose value matters.
type domains map[*kconfig.Symbol]*domain

// A domain sorts the values of a symbol into classes, so that those of one class pass the same tests.
type domain struct {
	symbol  *kconfig.Symbol
	tests   []test
	hasTest map[test]bool
	// points has the only values that the user can give, if the symbol is on a grid.
	points []string

	// classes has those that the symbol can be in.
	classes []*class
	// intervals divides up the numbers, in order.
	intervals []*class
	// others has the classes of a string by their outcomes. For a number it has a class for each text that fits no
	// interval, such as the empty one.
	others map[string]*class
}

// A class is some values of a symbol.
type class struct {
	// text is the value that stands for all.
	text string
	// first and last are the ends of an interval.
	first, last rank
	isInterval  bool
	isPossible  bool
	// feature is empty for the class of everything else: of the strings that no test names, or of all numbers.
	feature models.FeatureName
	when    *models.Formula
}

// maxTests keeps the formulas small, since comparing two symbols takes a term for each pair of their classes.
const maxTests = 5_000

// classify makes the domains and the grids. It also uses the tests that the symbols of the same names have in the
// borrowed domains.
func (k *Model) classify(borrowed domains) error {
	tree := k.Tree
	g := &gatherer{tree: tree, domains: domains{}}
	g.gatherTree()
	for _, c := range k.asked {
		for _, t := range c.tests {
			g.addTest(c.symbol, t)
		}
	}
	g.borrow(borrowed)
	for _, grid := range g.grids {
		g.lay(grid)
	}
	var inOrder []*domain
	for _, s := range tree.Symbols {
		if d := g.domains[s]; d != nil {
			if len(d.tests) > maxTests {
				return s.Line().Errorf("%s is compared with more than the limit of %d values", s.Name, maxTests)
			}
			d.divide()
			inOrder = append(inOrder, d)
		}
	}
	g.domains.admitSources(tree.Dialect, inOrder)
	for _, d := range inOrder {
		d.name()
	}
	k.domains = g.domains
	k.grids = g.grids
	return nil
}

func (g *gatherer) borrow(borrowed domains) {
	byName := map[string]*domain{}
	for s, d := range borrowed {
		byName[s.Name] = d
	}
	for _, s := range g.tree.Symbols {
		if d := byName[s.Name]; d != nil && d.symbol.Type == s.Type {
			for _, t := range d.tests {
				g.addTest(s, t)
			}
		}
	}
}

// outcomes has a byte for each test.
func (d *domain) outcomes(text string) string {
	passed := make([]byte, len(d.tests))
	for i, t := range d.tests {
		if t.passes(text) {
			passed[i] = 1
		}
	}
	return string(passed)
}

// divide makes the classes that the user could choose from.
func (d *domain) divide() {
	d.others = map[string]*class{}
	texts := d.points
	if d.symbol.Type.IsNumber() {
		d.divideNumbers()
	} else {
		d.admitAsRest()
	}
	if texts == nil && isInput(d.symbol) {
		texts = d.examples()
	}
	for _, text := range texts {
		d.admit(text)
	}
}

// divideNumbers relies on the outcome of a test changing only next to its constant, or at 0: beside a hex, -1
// is the greatest number.
func (d *domain) divideNumbers() {
	typ := d.symbol.Type
	ranks := neighbours(typ, kconfig.Value{Text: "0", Type: kconfig.Int})
	for _, t := range d.tests {
		ranks = append(ranks, neighbours(typ, t.constant)...)
	}
	slices.Sort(ranks)
	latest := ""
	for _, r := range slices.Compact(ranks) {
		outcomes := d.outcomes(r.text(typ))
		c := &class{text: r.text(typ), first: math.MinInt64, last: math.MaxInt64, isInterval: true}
		switch {
		case len(d.intervals) == 0:
		case outcomes == latest:
			continue
		default:
			c.first = r
			d.intervals[len(d.intervals)-1].last = r - 1
		}
		d.intervals = append(d.intervals, c)
		latest = outcomes
	}
}

// admitAsRest makes the class of a string that no test names. It is not yet known to be possible.
func (d *domain) admitAsRest() {
	rest := d.restText()
	d.others[d.outcomes(rest)] = &class{text: rest}
}

func (d *domain) restText() string {
	text := "other"
	for slices.ContainsFunc(d.tests, func(t test) bool { return t.constant.Text == text }) {
		text += "_"
	}
	return text
}

// examples returns a value of each class that the user can choose.
func (d *domain) examples() (texts []string) {
	for _, c := range d.intervals {
		texts = append(texts, c.text)
	}
	if d.symbol.Type.IsNumber() {
		return texts
	}
	for _, t := range d.tests {
		texts = append(texts, t.constant.Text)
	}
	for _, t := range d.tests {
		if t.relation != kconfig.Equal && t.relation != kconfig.Unequal {
			for _, near := range neighbours(kconfig.Int, t.constant) {
				texts = append(texts, near.text(kconfig.Int))
			}
			texts = append(texts, "", t.constant.Text+"!") // the least string, and one just after the constant
		}
	}
	return append(texts, d.restText())
}

// find returns the class of a text, or nil, and the key that it would have among the others.
func (d *domain) find(text string) (c *class, key string) {
	typ := d.symbol.Type
	if !typ.IsNumber() {
		key = d.outcomes(text)
		return d.others[key], key
	}
	if r, isNumber := rankOf(typ, kconfig.Value{Text: text, Type: typ}); isNumber && typ.Accepts(text) {
		c = d.intervals[sort.Search(len(d.intervals), func(i int) bool { return r <= d.intervals[i].last })]
		if text == c.text || d.outcomes(text) == d.outcomes(c.text) {
			return c, text
		}
	}
	return d.others[text], text
}

// classOf returns nil for a text that no product has.
func (d *domain) classOf(text string) *class {
	if c, _ := d.find(text); c != nil && c.isPossible {
		return c
	}
	return nil
}

// whenIs returns where the symbol is in the class of a text.
func (d *domain) whenIs(text string) *models.Formula {
	if c := d.classOf(text); c != nil {
		return c.when
	}
	return never
}

// admit makes the class of a text possible, and reports whether that is news.
func (d *domain) admit(text string) bool {
	c, key := d.find(text)
	if c == nil {
		c = &class{text: text}
		d.others[key] = c
	}
	if c.isPossible {
		return false
	}
	c.isPossible = true
	d.classes = append(d.classes, c)
	return true
}

// admitSources makes every class possible that a default or a bound can lead to.
func (all domains) admitSources(dialect kconfig.Dialect, inOrder []*domain) {
	for _, d := range inOrder {
		for _, text := range ownTexts(dialect, d.symbol) {
			d.admit(text)
		}
	}
	for hasGrown := true; hasGrown; {
		hasGrown = false
		for _, d := range inOrder {
			for _, source := range sources(d.symbol) {
				if source.IsValued() {
					hasGrown = d.admitAll(all[source].classes) || hasGrown
				}
			}
		}
	}
}

func (d *domain) admitAll(classes []*class) (isNews bool) {
	for _, c := range classes {
		isNews = d.admit(c.text) || isNews
	}
	return isNews
}

// ends returns the least and the greatest value of a class.
func (d *domain) ends(c *class) (lowest, highest kconfig.Value) {
	typ := d.symbol.Type
	if !c.isInterval {
		return kconfig.Value{Text: c.text, Type: typ}, kconfig.Value{Text: c.text, Type: typ}
	}
	return kconfig.Value{Text: c.first.text(typ), Type: typ}, kconfig.Value{Text: c.last.text(typ), Type: typ}
}

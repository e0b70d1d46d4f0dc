package translate

import (
	"slices"
	"strconv"

	"spinal/internal/kconfig"
)

// Numbers and strings have too many values for a feature each. But the tree only ever compares them with a few
// constants, and values that pass and fail the same of those tests can stand for one another. Take
//
//	config CPUS
//		int "CPUs"
//	config STACKS
//		int
//		default CPUS
//	config BIG
//		def_bool STACKS > 8
//
// STACKS has the test "> 8", and so two classes. It takes its value from CPUS, so that needs the test too. This file
// gathers the tests of each symbol, and passes them on to its sources: its defaults and its bounds.

// A test compares a symbol's text, read as some type, with a constant.
type test struct {
	as       kconfig.Type
	relation kconfig.Relation
	constant kconfig.Value
}

func (t test) passes(text string) bool {
	return t.relation.Holds(kconfig.Value{Text: text, Type: t.as}, t.constant)
}

// A gatherer finds the symbols whose values matter, and their tests.
type gatherer struct {
	tree    *kconfig.Tree
	domains domains
	// No two grids have a symbol in common.
	grids []*grid
}

func (g *gatherer) gatherTree() {
	isSeen := map[*kconfig.Condition]bool{}
	for _, s := range g.tree.Symbols {
		for _, d := range s.Definitions {
			for e := range d.Expressions(isSeen) {
				g.gatherExpr(e)
			}
		}
		if g.tree.Dialect == kconfig.Current && s.HasPrompt() && g.mayHaveEmptyRange(s) {
			g.need(s)
		}
	}
}

func (g *gatherer) gatherExpr(e *kconfig.Expr) {
	for leaf := range e.Leaves() {
		if leaf.Op == kconfig.OpCompare {
			left := operand{leaf.Symbol, leaf.Symbol.Type}
			right := operand{leaf.Other, leaf.Other.Type}
			g.compare(left, leaf.Relation, right, asItIs)
		}
	}
}

// sources returns the symbols that s can take its text from, which may be fixed.
func sources(s *kconfig.Symbol) []*kconfig.Symbol {
	symbols := defaultSources(s)
	for _, r := range s.Ranges() {
		symbols = append(symbols, textSource(r.Least), textSource(r.Most))
	}
	return symbols
}

func defaultSources(s *kconfig.Symbol) (symbols []*kconfig.Symbol) {
	for _, each := range s.Defaults() {
		if each.Value.Op == kconfig.OpSymbol {
			symbols = append(symbols, textSource(each.Value.Symbol))
		}
	}
	return symbols
}

// textSource returns n for a bool or a tristate, since that is what a default or a bound takes from one.
func textSource(s *kconfig.Symbol) *kconfig.Symbol {
	if s.IsSwitch() {
		return kconfig.N
	}
	return s
}

// upstream returns a number or a string with all those that it can take its text from, however indirectly.
func upstream(s *kconfig.Symbol) (symbols []*kconfig.Symbol) {
	isListed := map[*kconfig.Symbol]bool{}
	for todo := []*kconfig.Symbol{s}; len(todo) > 0; todo = todo[1:] {
		if next := todo[0]; next.IsValued() && !isListed[next] {
			isListed[next] = true
			symbols = append(symbols, next)
			todo = append(todo, sources(next)...)
		}
	}
	return symbols
}

// isInput reports whether a symbol can have values that the tree does not spell out.
func isInput(s *kconfig.Symbol) bool { return s.Kind == kconfig.Probe || s.HasPrompt() }

func hasInput(s *kconfig.Symbol) bool { return slices.ContainsFunc(upstream(s), isInput) }

// ownTexts returns the texts that a number or a string can take from its own lines.
func ownTexts(dialect kconfig.Dialect, s *kconfig.Symbol) (texts []string) {
	for _, source := range sources(s) {
		if source.IsFixed() {
			texts = append(texts, source.Name)
		}
	}
	if s.Kind == kconfig.Probe {
		return texts
	}
	for d, each := range s.Defaults() {
		if each.Value.Op != kconfig.OpSymbol {
			break
		}
		if d.Depends == nil && each.If == kconfig.Always {
			return texts // it is never blank
		}
	}
	return append(texts, dialect.Blank(s.Type))
}

// texts returns those that the tree spells out for a symbol of any kind.
func (g *gatherer) texts(s *kconfig.Symbol) (texts []string) {
	switch {
	case s.IsFixed():
		return []string{s.Name}
	case s.IsSwitch():
		return []string{kconfig.No.String(), kconfig.Module.String(), kconfig.Yes.String()}
	}
	for _, source := range upstream(s) {
		texts = append(texts, ownTexts(g.tree.Dialect, source)...)
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

func (g *gatherer) mayHaveEmptyRange(s *kconfig.Symbol) bool {
	for _, r := range s.Ranges() {
		lower, upper := boundOf(s, r.Least), boundOf(s, r.Most)
		if hasInput(lower.symbol) || hasInput(upper.symbol) {
			return true
		}
		for _, low := range g.texts(lower.symbol) {
			isAbove := func(high string) bool { return isBelow(upper.value(high), lower.value(low)) }
			if slices.ContainsFunc(g.texts(upper.symbol), isAbove) {
				return true
			}
		}
	}
	return false
}

// An operand is a symbol whose text is read as some type.
type operand struct {
	symbol *kconfig.Symbol
	as     kconfig.Type
}

func (o operand) value(text string) kconfig.Value { return kconfig.Value{Text: text, Type: o.as} }

func boundOf(s, bound *kconfig.Symbol) operand { return operand{textSource(bound), s.BoundType(bound)} }

// A reading says how a comparison takes its constants.
type reading func(kconfig.Value) kconfig.Value

func asItIs(v kconfig.Value) kconfig.Value { return v }

// asInRange reads the number that starts a text.
func asInRange(v kconfig.Value) kconfig.Value {
	return kconfig.Value{Text: strconv.FormatInt(v.Number(), 10), Type: kconfig.Int}
}

// need gives a symbol a domain, with all that it takes to work out its class.
func (g *gatherer) need(s *kconfig.Symbol) {
	if !s.IsValued() || g.domains[s] != nil {
		return
	}
	g.domains[s] = &domain{symbol: s, hasTest: map[test]bool{}}
	for _, source := range sources(s) {
		g.need(source)
	}
	blank := &kconfig.Symbol{Name: g.tree.Dialect.Blank(s.Type), Kind: kconfig.Constant}
	defaults := append([]*kconfig.Symbol{blank}, defaultSources(s)...)
	for _, r := range s.Ranges() {
		lower, upper := boundOf(s, r.Least), boundOf(s, r.Most)
		g.compare(upper, kconfig.Less, lower, asInRange)
		for _, source := range defaults {
			g.compare(operand{source, s.Type}, kconfig.Less, lower, asInRange)
			g.compare(upper, kconfig.Less, operand{source, s.Type}, asInRange)
		}
	}
}

// compare adds the tests by which the classes of two operands settle a relation between them.
//
// If both vary, each text that the tree spells out for either becomes a class of its own in both. What is left open
// is two inputs in the same wide class, which is what grids are for.
func (g *gatherer) compare(a operand, relation kconfig.Relation, b operand, read reading) {
	g.need(a.symbol)
	g.need(b.symbol)
	if !a.symbol.IsValued() || !b.symbol.IsValued() {
		g.testAgainst(a, b, read, relation)
		g.testAgainst(b, a, read, relation.Mirrored())
		return
	}
	for _, pair := range [][2]operand{{a, a}, {a, b}, {b, a}, {b, b}} {
		g.testAgainst(pair[0], pair[1], read, kconfig.Less, kconfig.Equal)
	}
	if hasInput(a.symbol) && hasInput(b.symbol) {
		g.addGrid(slices.Concat(upstream(a.symbol), upstream(b.symbol)))
	}
}

func (g *gatherer) testAgainst(tested, other operand, read reading, relations ...kconfig.Relation) {
	if !tested.symbol.IsValued() {
		return
	}
	for _, text := range g.texts(other.symbol) {
		for _, relation := range relations {
			g.addTest(tested.symbol, test{tested.as, relation, read(other.value(text))})
		}
	}
}

// addTest adds a test to a symbol and its sources.
func (g *gatherer) addTest(s *kconfig.Symbol, t test) {
	g.need(s)
	d := g.domains[s]
	if d == nil || d.hasTest[t] {
		return
	}
	d.hasTest[t] = true
	d.tests = append(d.tests, t)
	for _, source := range sources(s) {
		g.addTest(source, t)
	}
}

// Package kconfigtest draws small Kconfig trees with every construct of the language, and finds real configurators.
// It is for tests only.
package kconfigtest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A Shape says what a random tree may have.
type Shape struct {
	IsClassic bool
	// IsPortable leaves out what the kernel's configurators do not all read alike: probes, later additions to the
	// language, and in a classic tree numbers without a value. It also leaves out "B != y" for a
	// bool, which that of Linux 6.12 takes for y or crashes on.
	IsPortable bool
}

// A Symbol is an option of a random tree.
type Symbol struct{ Name, Type string }

// Values returns those that are worth trying in a .config. The numbers reach two past those that a tree has.
func (s Symbol) Values() []string {
	switch s.Type {
	case "bool":
		return []string{"n", "y"}
	case "tristate":
		return []string{"n", "m", "y"}
	case "int":
		return []string{"-2", "-1", "0", "1", "2", "3", "4", "5"}
	case "hex":
		return []string{"0x0", "0x1", "0x2", "0x3", "0x4", "0x5"}
	}
	return []string{"", "a", "b", "c", "d"}
}

// A generator draws one tree. Each symbol has conditions only on earlier ones, and selects only later ones, so there
// is no recursive dependency.
type generator struct {
	*rand.Rand
	Shape
	earlier, later []Symbol
	// parts are written in a random order.
	parts []string
}

// Seed draws one for a tree. Rapid favours small numbers, which would give the same few trees again and again.
func Seed(t *rapid.T) (seed uint64) {
	for _, b := range rapid.SliceOfN(rapid.Byte(), 16, 16).Draw(t, "seed") {
		seed = seed*257 + uint64(b)
	}
	return seed
}

// Tree returns the text of a random tree, and its options.
func Tree(seed uint64, shape Shape) (string, []Symbol) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), Shape: shape}
	for i := range 2 + g.IntN(3) {
		g.later = append(g.later, Symbol{fmt.Sprint("S", i), g.oneOf("bool", "tristate")})
	}
	if g.chance(0.85) {
		g.parts = append(g.parts, "config MODS\n\tbool \"modules\"\n\tmodules\n"+g.sometimes(0.5, "\tdefault y\n"))
		g.earlier = append(g.earlier, Symbol{"MODS", "bool"})
	}
	if !g.IsPortable && g.chance(0.1) {
		g.parts = append(g.parts, "config OLD\n\tbool\n\ttransitional\n")
		g.earlier = append(g.earlier, Symbol{"OLD", "bool"})
	}
	// What two classic numbers with empty ranges make of each other depends on the configurator's hash table.
	first := func() { g.valued(!g.IsClassic) }
	last := func() { g.valued(true) }
	extras := [][]func(){{}, {g.choice}, {g.choice}, {last}, {first, last}, {first, last}}[g.IntN(6)]
	for len(g.later) > 0 {
		for len(extras) > 0 && (len(g.later) == 1 || g.chance(0.5)) {
			extras[0]()
			extras = extras[1:]
		}
		g.plain()
	}
	g.Shuffle(len(g.parts), func(i, j int) { g.parts[i], g.parts[j] = g.parts[j], g.parts[i] })
	return strings.Join(g.parts, "\n"), g.earlier
}

func (g *generator) chance(p float64) bool { return g.Float64() < p }

func (g *generator) oneOf(texts ...string) string { return texts[g.IntN(len(texts))] }

func (g *generator) sometimes(p float64, text string) string {
	if g.chance(p) {
		return text
	}
	return ""
}

// earlierOf returns the name of an earlier symbol of one of the types, or else the fallback.
func (g *generator) earlierOf(fallback string, types ...string) string {
	isOther := func(s Symbol) bool { return !slices.Contains(types, s.Type) }
	fitting := slices.DeleteFunc(slices.Clone(g.earlier), isOther)
	if len(fitting) == 0 {
		return fallback
	}
	return fitting[g.IntN(len(fitting))].Name
}

func (g *generator) condition() string { return g.expr(2) }

func (g *generator) expr(depth int) string {
	switch {
	case depth > 0 && g.chance(0.25):
		return g.sometimes(0.2, "!") + "(" + g.expr(depth-1) + g.oneOf(" && ", " || ") + g.expr(depth-1) + ")"
	case len(g.earlier) == 0 || g.chance(0.08):
		return g.oneOf("y", "y", "m", "m", "n", "UNDEFINED", "!UNDEFINED", "UNDEFINED = n", `"y"`)
	case !g.IsPortable && g.chance(0.04):
		return g.oneOf("$(shell,true)", "!$(shell,true)")
	}
	s := g.earlier[max(g.IntN(len(g.earlier)), g.IntN(len(g.earlier)))]
	relation := g.oneOf(" = ", " = ", " != ", " != ", " < ", " <= ", " > ", " >= ")
	switch s.Type {
	case "int", "hex":
		return s.Name + relation + g.number("int", "hex")
	case "string":
		return s.Name + g.oneOf(" = ", " != ") + g.text()
	}
	other := g.oneOf("y", "m", "n", g.earlierOf("y", "bool", "tristate"))
	isMisread := g.IsPortable && !g.IsClassic && s.Type == "bool" && relation+other == " != y"
	if g.chance(0.25) && !isMisread {
		return s.Name + relation + other
	}
	return g.sometimes(0.25, "!") + s.Name
}

// number returns a constant, or an earlier symbol of one of the types.
func (g *generator) number(types ...string) string {
	constant := g.oneOf("0", "1", "2", "2", "3", "3")
	if types[0] == "hex" {
		constant = "0x" + constant
	}
	return g.oneOf(constant, constant, g.earlierOf(constant, types...))
}

func (g *generator) text() string {
	return g.oneOf(`""`, `"a"`, `"b"`, g.earlierOf(`"a"`, "string"))
}

func (g *generator) when() string { return g.sometimes(0.4, " if "+g.condition()) }

func (g *generator) prompt(p float64) string {
	return g.sometimes(p, "\tprompt \"prompt\""+g.sometimes(0.6, g.when())+"\n")
}

func (g *generator) depends(p float64) string {
	if !g.IsPortable && g.chance(0.1) {
		return g.sometimes(p, "\tdepends on "+g.condition()+" if "+g.condition()+"\n")
	}
	return g.sometimes(p, "\tdepends on "+g.condition()+"\n")
}

func (g *generator) defaultLevel(p float64) string {
	return g.sometimes(p, "\tdefault "+g.oneOf("y", "y", "m", "n", g.condition())+g.when()+"\n")
}

func (g *generator) selects() (lines string) {
	for _, verb := range []string{"select", "select", "imply"} {
		if len(g.later) > 0 {
			lines += g.sometimes(0.3, "\t"+verb+" "+g.later[g.IntN(len(g.later))].Name+g.when()+"\n")
		}
	}
	return lines
}

// add adds a part, perhaps inside blocks.
func (g *generator) add(part string) {
	for g.chance(0.25) {
		if g.chance(0.5) {
			part = "if " + g.condition() + "\n" + part + "endif\n"
		} else {
			head := "menu \"menu\"\n" + g.depends(0.5) + g.sometimes(0.6, "\tvisible if "+g.condition()+"\n")
			part = head + part + "endmenu\n"
		}
	}
	part += g.sometimes(0.05, "menu \"empty\"\nendmenu\n")
	g.parts = append(g.parts, g.sometimes(0.1, "comment \"comment\"\n"+g.depends(0.8))+part)
}

func (g *generator) plain() {
	s := g.later[0]
	g.later = g.later[1:]
	help := g.sometimes(0.2, "\thelp\n\t  config NO_SYMBOL\n\n\t    depends on nothing\n")
	prompt := g.prompt(0.75)
	head := "config " + s.Name + "\n\t" + s.Type + "\n" + prompt
	if prompt != "" {
		head = g.sometimes(0.3, "menu") + head
	}
	g.add(head + g.depends(0.5) + g.defaultLevel(0.5) + g.defaultLevel(0.3) + g.depends(0.15) + g.selects() + help)
	for g.chance(0.2) {
		g.add("config " + s.Name + "\n" + g.prompt(0.3) + g.depends(0.6) + g.defaultLevel(0.7) + g.selects())
	}
	g.earlier = append(g.earlier, s)
}

func (g *generator) valued(mayHaveEmptyRange bool) {
	s := Symbol{fmt.Sprint("V", len(g.earlier)), g.oneOf("int", "int", "int", "hex", "string")}
	if last := len(g.earlier) - 1; last >= 0 && g.earlier[last].Name[0] == 'V' && g.chance(0.7) {
		s.Type = g.earlier[last].Type
	}
	value := g.text
	ranges := ""
	if s.Type != "string" {
		value = func() string { return g.number(s.Type) }
		for range 2 {
			most := "3"
			if mayHaveEmptyRange {
				most = g.oneOf(value(), most)
			}
			ranges += g.sometimes(0.4, "\trange "+g.oneOf(value(), "1")+" "+most+g.when()+"\n")
		}
	}
	part := "config " + s.Name + "\n\t" + s.Type + "\n" + g.prompt(0.6) + ranges
	part += g.sometimes(0.6, "\tdefault "+value()+" if "+g.condition()+"\n")
	if g.IsPortable && g.IsClassic {
		g.parts = append(g.parts, part+"\tdefault "+value()+"\n")
	} else {
		probe := g.sometimes(0.1, "\tdefault $(shell,version)\n")
		if g.IsPortable {
			probe = ""
		}
		g.add(part + probe + g.sometimes(0.7, "\tdefault "+value()+"\n") + g.depends(0.3))
	}
	g.earlier = append(g.earlier, s)
}

func (g *generator) choice() {
	members := []Symbol{{"C0", "bool"}, {"C1", "bool"}, {"C2", "bool"}}[:2+g.IntN(2)]
	if g.IsClassic {
		for i := range members {
			members[i].Type = g.oneOf("bool", "tristate", members[0].Type, members[0].Type)
		}
	}
	head := "choice\n"
	isSplit := g.IsClassic && g.chance(0.15)
	if isSplit {
		head = "choice NAMED\n\t" + members[0].Type + "\n"
	}
	part := g.choiceHead(head, members)
	for i, member := range members {
		if isSplit && i == 1 {
			g.add(part + "endchoice\n")
			part = g.choiceHead(head, members)
		}
		part += g.member(member)
	}
	if g.IsClassic && !strings.HasSuffix(part, "endif\n") && g.chance(0.2) {
		below := Symbol{"BELOW", g.oneOf("bool", "tristate")}
		part += "config BELOW\n\t" + below.Type + " \"below\"\n\tdepends on " + members[len(members)-1].Name + "\n"
		members = append(members, below)
	}
	g.add(part + "endchoice\n")
	g.earlier = append(g.earlier, members...)
}

func (g *generator) choiceHead(head string, members []Symbol) string {
	head += g.prompt(1) + g.depends(0.4)
	for range 2 {
		head += g.sometimes(0.4, "\tdefault "+members[g.IntN(len(members))].Name+g.when()+"\n")
	}
	if g.IsClassic {
		head += g.sometimes(0.3, "\toptional\n")
	}
	return head
}

func (g *generator) member(s Symbol) string {
	part := "config " + s.Name + "\n\t" + s.Type + "\n" + g.prompt(1) + g.depends(0.35) + g.selects()
	if g.IsClassic {
		part += g.defaultLevel(0.15)
		if g.chance(0.1) {
			g.add("config " + s.Name + "\n" + g.prompt(0.3) + g.defaultLevel(0.8))
		}
	}
	if g.chance(0.15) {
		g.parts = append(g.parts, "config PICKS_"+s.Name+"\n\tdef_bool y\n\tselect "+s.Name+"\n")
	}
	if g.chance(0.15) {
		return "if " + g.condition() + "\n" + part + "endif\n"
	}
	return part
}

// DotConfig returns random lines for the symbols, of which some may be missing, repeated or invalid.
func DotConfig(seed uint64, symbols []Symbol) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	var lines strings.Builder
	for range g.IntN(2 * len(symbols)) {
		s := symbols[g.IntN(len(symbols))]
		switch value := g.oneOf(s.Values()...); {
		case g.chance(0.05):
			fmt.Fprintf(&lines, "CONFIG_%s=%s\n", s.Name, g.oneOf("m", "yes", "07", "x", "", `"open`))
		case value == "n" && g.chance(0.7):
			fmt.Fprintf(&lines, "# CONFIG_%s is not set%s\n", s.Name, g.sometimes(0.2, g.oneOf(" ", " # why")))
		case s.Type == "string":
			fmt.Fprintf(&lines, "CONFIG_%s=%q\n", s.Name, value)
		default:
			fmt.Fprintf(&lines, "CONFIG_%s=%s\n", s.Name, value)
		}
	}
	return lines.String()
}

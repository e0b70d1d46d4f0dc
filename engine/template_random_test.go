package engine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
)

// A random model is spelt twice: with shorthand, and in version 2 by the simple means here. All its numbers lie in
// 0..2, where arithmetic can stand in for an index, and a remainder by zero for one that is out of range.

// A phrase has its text with shorthand, and its plain text for any values of the parameters.
type phrase struct {
	short string
	plain func(values) string
}

type values map[string]int

func (v values) with(name string, value int) values {
	more := maps.Clone(v)
	more[name] = value
	return more
}

func verbatim(text string) phrase { return phrase{text, func(values) string { return text }} }

// spell fills in a pattern for each spelling.
func spell(short, plain string, parts ...phrase) phrase {
	fill := func(pattern string, text func(phrase) string) string {
		for i, part := range parts {
			pattern = strings.ReplaceAll(pattern, fmt.Sprint("$", i), text(part))
		}
		return pattern
	}
	return phrase{fill(short, func(p phrase) string { return p.short }), func(v values) string {
		return fill(plain, func(p phrase) string { return p.plain(v) })
	}}
}

func alike(pattern string, parts ...phrase) phrase { return spell(pattern, pattern, parts...) }

// is spells a number that is 1 if x is k, and else 0.
func is(x string, k int) string { return fmt.Sprintf("(1 - (%s - %d) * (%[1]s - %[2]d) %% 3)", x, k) }

// The array a has the indices 1..3, and b lacks the index 2.
const (
	shortDeclarations = "features f, g\nconst top = 2\nvar x : 0..top = 0\nvar y : 0..top div 2 = 1\n" +
		"var a[1..top + 1] : 0..top = 0\nvar b[0..1] : 0..top = 1\n"
	plainDeclarations = "features f, g\nvar x : 0..2 = 0\nvar y : 0..1 = 1\n" +
		"var a1 : 0..2 = 0\nvar a2 : 0..2 = 0\nvar a3 : 0..2 = 0\nvar b0 : 0..2 = 1\nvar b1 : 0..2 = 1\n" +
		"var index : 0..2 = 0\nvar value : 0..2 = 0\n"
)

type templateDrawer struct {
	*rand.Rand
	parameters []string
	// isRisky allows indices out of range, and division by zero.
	isRisky bool
}

func (d templateDrawer) within(parameter string) templateDrawer {
	d.parameters = append(slices.Clip(d.parameters), parameter)
	return d
}

// fixed draws a constant, which is also known as a number.
func (d templateDrawer) fixed() (phrase, func(values) int) {
	value, short := func(values) int { return 2 }, "top"
	if n := d.IntN(2 + 2*len(d.parameters)); n < 2 {
		value, short = func(values) int { return n }, fmt.Sprint(n)
	} else if d.IntN(6) > 0 {
		short = d.parameters[n/2-1]
		value = func(v values) int { return v[short] }
	}
	return phrase{short, func(v values) string { return fmt.Sprint(value(v)) }}, value
}

// number draws one that intervals show to be in range, which spares the engine a search.
func (d templateDrawer) number(depth int) phrase {
	if depth == 0 {
		return d.anyNumber(0)
	}
	return spell("$0", "($0 % 3)", d.anyNumber(depth))
}

func (d templateDrawer) anyNumber(depth int) phrase {
	switch n := d.IntN(3 + 5*min(depth, 1)); {
	case n == 0:
		return verbatim([]string{"x", "y"}[d.IntN(2)])
	case n < 3:
		constant, _ := d.fixed()
		return constant
	case n == 3:
		return alike("(($0 + $1) % 3)", d.number(depth-1), d.number(depth-1))
	case n == 4 && d.isRisky && d.IntN(3) == 0:
		return spell("(1 div (x + $0))", "(0 % (x + $0) + "+is("(x + $0)", 1)+" * (1 - "+is("(x * $0)", 1)+"))",
			d.number(0))
	case n == 4:
		return spell("(($0 - 1) div 2 + 1)", "(1 - "+is("$0", 0)+")", d.number(depth-1))
	case n == 5:
		return spell("b[$0]", "(0 % (2 - $0) + b0 * "+is("$0", 0)+" + b1 * "+is("$0", 1)+")", d.indexOfB(depth-1))
	}
	plain := "(a1 * " + is("$0", 0) + " + a2 * " + is("$0", 1) + " + a3 * " + is("$0", 2) + ")"
	return spell("a[$0 + 1]", plain, d.number(depth-1))
}

func (d templateDrawer) indexOfB(depth int) phrase {
	if d.isRisky {
		return d.number(depth)
	}
	return alike("($0 % 2)", d.number(depth))
}

// span draws the range of a parameter, which may be empty.
func (d templateDrawer) span() (short string, each func(values) []int) {
	least, leastValue := d.fixed()
	most, mostValue := d.fixed()
	if d.IntN(2) == 0 {
		least, leastValue = verbatim("0"), func(values) int { return 0 }
	}
	return least.short + ".." + most.short, func(v values) (all []int) {
		for n := leastValue(v); n <= mostValue(v); n++ {
			all = append(all, n)
		}
		return all
	}
}

// repeated joins the plain text of a phrase for each value of a new parameter.
func (d templateDrawer) repeated(keyword, separator string, draw func(templateDrawer) phrase) phrase {
	name := fmt.Sprint("p", len(d.parameters))
	span, each := d.span()
	body := draw(d.within(name))
	return phrase{fmt.Sprintf("%s %s in %s: %s", keyword, name, span, body.short), func(v values) (text string) {
		for _, n := range each(v) {
			text += body.plain(v.with(name, n)) + separator
		}
		return text
	}}
}

func (d templateDrawer) condition(depth int) phrase {
	inner := func(d templateDrawer) phrase { return d.condition(depth - 1) }
	switch n := d.IntN(4 + 6*min(depth, 1)); n {
	case 0:
		return verbatim([]string{"f", "g"}[d.IntN(2)])
	case 1, 2, 3:
		return alike("($0 "+[]string{"==", "!=", "<="}[n-1]+" $1)", d.number(d.IntN(3)), d.number(0))
	case 4:
		return spell("($0)", "($0false)", d.repeated("any", " | ", inner))
	case 5:
		return spell("($0)", "($0true)", d.repeated("all", " & ", inner))
	default:
		return alike("($0 "+[]string{"&", "|", "=>", "xor"}[n-6]+" $1)", inner(d), inner(d))
	}
}

func (d templateDrawer) assignment() phrase {
	store := func(variable string, k int) string {
		return fmt.Sprintf("%s := (%[1]s + (value - %[1]s) * %s) %% 3, ", variable, is("index", k))
	}
	const before, after = "index := $0, value := $1, ", "index := 0, value := 0"
	switch d.IntN(4) {
	case 0:
		return alike("x := $0", d.number(1))
	case 1:
		plain := before + "index := index + 0 % (2 - index), " + store("b0", 0) + store("b1", 1) + after
		// The index reads a variable, since a constant out of range could keep the model from being read.
		return spell("b[$0] := $1", plain, spell("$0 + 0 * x", "$0", d.indexOfB(1)), d.number(1))
	}
	plain := before + store("a1", 0) + store("a2", 1) + store("a3", 2) + after
	return spell("a[$0 + 1] := $1", plain, d.number(1), d.number(1))
}

// transition draws one whose plain text is several lines for a "for". So it has no "else" then.
func (d templateDrawer) transition(mayRepeat bool) phrase {
	if mayRepeat && d.IntN(3) == 0 {
		return d.repeated("for", "\n", func(d templateDrawer) phrase { return d.transition(false) })
	}
	states := []string{"s -> s", "s -> s", "s -> t", "t -> s"}[d.IntN(4)]
	action := []string{"?set($0)", "?set($0)", "?go", "!go", "!at($0)", "tau"}[d.IntN(6)]
	line := alike(states+" : "+action, d.number(d.IntN(2)))
	switch n := d.IntN(6); {
	case n == 0 && mayRepeat:
		line = alike("$0 [else]", line)
	case n > 1:
		line = alike("$0 [$1]", line, d.condition(2))
	}
	for i := range d.IntN(3) {
		line = alike([]string{"$0 / $1", "$0, $1"}[i], line, d.assignment())
	}
	return line
}

// components draws a lone one and some of a kind. With another seed for the last line, it gives a variant of them.
func (d templateDrawer) components(lastSeed uint64) phrase {
	lines := func(d templateDrawer) phrase {
		return alike("initial s\n$0\n$1\n$2\n", d.transition(true), d.transition(true), d.transition(true))
	}
	lone := lines(d)
	many := d.repeated("for", "\n", func(d templateDrawer) phrase {
		p := phrase{"p0", func(v values) string { return fmt.Sprint(v["p0"]) }}
		return spell("component c($0) [$0 > 0 | f]\n$1end", "component c$0 [$0 > 0 | f]\n$1end", p, lines(d))
	})
	d.Rand = rand.New(rand.NewPCG(lastSeed, 1))
	return alike("component lone\n$0$2\nend\n$1\n", lone, many, d.transition(true))
}

// drawTemplate returns a model with shorthand, and what it stands for.
func drawTemplate(seed, variant uint64) (short, plain string) {
	d := templateDrawer{Rand: rand.New(rand.NewPCG(seed, 0)), isRisky: seed%4 == 0}
	body := d.components(2*seed + variant)
	return shortDeclarations + body.short, plainDeclarations + body.plain(values{})
}

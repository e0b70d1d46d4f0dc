package format

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/internal/network"
)

const storedTemplates = "testdata/stored/version-3.iofts"

// arrays takes up lines 1 to 6.
const arrays = `features power
const top = 2
var at : 0..top = 0
var lit[0..top] : bool = false
var tint[bool] : {red, blue} = red
initial s
`

// arrayStep starts a transition whose guard or assignments begin in column 13 of line 7.
const arrayStep = arrays + "s -> s : ?a "

func TestShorthandReadsNoMoreThanItMust(t *testing.T) {
	const update = "(update (index (% at 2)) true)"
	for rest, want := range map[string]string{
		"[lit[top - 1]]":                          "[lit[1]]",
		"[lit[at]]":                               "[(element (index at) lit[0] lit[1] lit[2])]",
		"[lit[at div 2 + 1]]":                     "[(element (index (+ (div at 2) 1)) lit[1] lit[2])]",
		"[tint[lit[0]] == red]":                   "[(== (element (index lit[0]) tint[false] tint[true]) red)]",
		"[-7 div 2 * 2 + -7 % 2 == at]":           "[(== -7 at)]",
		"[(all i in 0..top: i == 1 | !lit[i])]":   "[(& (! lit[0]) (! lit[2]))]",
		"[(any i in 0..top: lit[i] & i > 1)]":     "[lit[2]]",
		"[(all i in 0..3: i < 1 => lit[i])]":      "[lit[0]]",
		"[(any i in 1..0: lit[i])]":               "[false]",
		"[(all i in top..-1: lit[i])]":            "[true]",
		"[(any b in bool: b & power)]":            "[{power}]",
		"[top < 2 & lit[top + 1]]":                "[false]",
		"[top < 2 => lit[top + 1]]":               "[true]",
		"/ lit[1] := true":                        "[true] lit[1]=true",
		"/ lit[at % 2] := true":                   "[true] lit[0]=" + update + " lit[1]=" + update,
		"[(any c in {red}: tint[true] == c)]":     "[(== tint[true] red)]",
		"[(any i in 0..0: 1 div at > 0 & i > 0)]": "[(& (> (div 1 at) 0) false)]",
	} {
		b := mustRead(t, arrayStep+rest)
		assert.Equal(t, ": s s ?a "+want, describeRule(b, network.Of(b).Rules[0]), rest)
		requireSameNetwork(t, b)
	}
}

func TestTheWordsOfShorthandAreNotReserved(t *testing.T) {
	b := mustRead(t, `features any, all, const, for
const div = 2
const bool = 1
var in : bool..div = div div div
initial const
const -> for : ?div [(any) & (all | any) & (any div2 in 0..0: const)] / in := in div bool
for -> component : !const [(for)]
`)
	assert.Equal(t, []string{
		"var in [1..2] 1",
		"hide []",
		`component "" [true] from const of [const for component]`,
		": const for ?div [{any & (all | any) & const}] in=(div in 1)",
		": for component !const [{for}]",
	}, describeNetwork(b))
	requireSameNetwork(t, b)

	flat := mustRead(t, "features any, div\ninitial const\nconst -> for : ?div [(any) & div]\nfor -> const : !any")
	assert.Nil(t, flat.Network)
}

func TestAnEmptyRangeStandsForNothingButIsKept(t *testing.T) {
	const empty = "for i in 1..0: s -> gone : !a\n\nfor i in 1..0: component none(i)\n  initial s\n  s -> s : !a\nend\n"
	b := mustRead(t, arrayStep+"\n"+empty)
	assert.Equal(t, describeNetwork(mustRead(t, arrayStep)), describeNetwork(b))
	written, err := Writer{}.Behaviour(b, IOFTS)
	require.NoError(t, err)
	assert.Contains(t, string(written), empty)
}

func TestARequirementInAComponentOfAKindIsOneForEach(t *testing.T) {
	b := mustRead(t, arrays+"for i in 0..1: component c(i)\ninitial s\nalways !lit[i]\nend")
	assert.Equal(t, []string{
		"always !lit[0]: [] [] [] true (! (! lit[0]))",
		"always !lit[1]: [] [] [] true (! (! lit[1]))",
	}, describeRequirements(b))
	requireSameNetwork(t, b)
}

func TestConstantsAreOverriddenInEveryModel(t *testing.T) {
	r := Reader{Constants: map[string]int{"lamps": 5, "top": 1}}
	b, err := r.Behaviour(storedTemplates)
	require.NoError(t, err)
	assert.Len(t, b.Network.ComponentNames(), 6)
	written, err := Writer{}.Behaviour(b, IOFTS)
	require.NoError(t, err)
	assert.Contains(t, string(written), "const lamps = 5\nconst last = lamps - 1\nvar lit[0..last] : bool = false\n")
	require.EqualError(t, r.CheckConstants(), "no model has the constant top")

	b, err = readText(&r, arrays)
	require.NoError(t, err)
	assert.Len(t, network.Of(b).Variables, 5)
	require.NoError(t, r.CheckConstants())
	assert.Equal(t, []string{"lamps", "last", "top"}, r.DeclaredConstants())

	r.Constants = map[string]int{"lamp": 1, "top": 2_000_000_000}
	require.EqualError(t, r.CheckConstants(), "no model has the constant lamp; did you mean lamps?")
	_, err = readText(&r, arrays)
	require.ErrorContains(t, err, "m.iofts:2:7: top is set to 2000000000, which is past the limit")
}

var templateMistakes = []struct{ content, want string }{
	// Constants
	{arrays + "const top = 3", "7:7: the constant top is declared twice; the first is on line 2"},
	{arrays + "const n = m\nconst m = 1", "7:11: a constant can read only those above it, and m is not"},
	{arrays + "const n = tpo", "7:11: unknown constant tpo; did you mean top?"},
	{arrays + "const n = at", "7:11: a constant cannot read the variable at"},
	{arrays + "const n = true", `7:11: expected a number, but "true" is a truth value`},
	{arrays + "const n = 1 div 0", "7:11: a constant has a division by zero"},
	{arrays + "const n", `7:8: expected "=" and a number, found the end of the line`},
	{arrays + "const at = 1", "7:7: the constant at has the name of a variable"},
	{arrays + "const red = 1", "7:7: the constant red has the name of a member of a set"},
	{arrays + "const power = 1", "7:7: the constant power has the name of a feature"},
	{arrayStep + "/ top := 1", "7:15: top is a constant, and only a variable can be assigned"},
	{arrayStep + "[top = 1]", `7:18: expected "==" to compare, found "="`},
	{arrays + "for top in bool: s -> s : ?a", "7:5: the parameter top has the name of a constant"},
	// Ranges
	{arrays + "var n : 0..tpo = 0", "7:12: unknown constant tpo; did you mean top?"},
	{arrays + "var n : 0..at = 0", "7:12: a bound cannot read the variable at"},
	{arrays + "var n[top..0] : bool = false", "7:7: the range 2..0 is empty"},
	{arrays + "for i in 0..1: for j in 0..1 div i: s -> s : ?a", "7:28: a bound has a division by zero, for i = 0"},
	// Arrays
	{arrays + "var a[3] : bool = false", "7:7: an array is declared with the range of its index, such as [0..2] or [1..n]"},
	{arrayStep + "[lit]", "7:14: lit is an array, and needs an index as in lit[0]"},
	{arrayStep + "/ lit := true", "7:15: lit is an array, and needs an index as in lit[0]"},
	{arrayStep + "[at[0] > 0]", "7:14: at is no array, and takes no index"},
	{arrayStep + "[lid[0]]", "7:14: unknown array lid; did you mean lit?"},
	{arrayStep + "[lit[0][1]]", "7:20: an array has one index"},
	{arrayStep + "[lit[0, 1]]", "7:19: an array has one index"},
	{arrayStep + "[lit[red]]", `7:18: expected a number, but "red" is a name from a set`},
	{arrayStep + "[tint[power] == red]", "7:19: an index cannot read the feature power; test it in a guard"},
	{arrayStep + "/ at := at [power]", `7:24: the guard comes before the "/" of the assignments`},
	{arrayStep + "/ lit[0] := lit[1] [power]", `7:32: the guard comes before the "/" of the assignments`},
	{arrays + `var "lit[1]" : bool = true`, `7:5: the variable "lit[1]" has the name of one in an array`},
	{
		arrays + "for f in 0..3: s -> s : ?a(f) / lit[f] := true",
		"7:37: the index 3 is out of the range of lit (line 4), for f = 3",
	},
	{arrays + "for f in 0..3: s -> s : ?a(f) / at := f", "7:39: the value 3 is out of range for at : 0..2, for f = 3"},
	// Quantifiers
	{arrayStep + "[any i in 0..top: lit[i]]", `7:14: "any" needs brackets around it`},
	{arrayStep + "[(all i 0..top: lit[i])]", `7:21: expected "in", found "0"`},
	{arrayStep + "[(any i in 0..top: i)]", `7:32: expected a truth value, but "i" is a number`},
	{arrayStep + "[(any i in bool: i) & i]", "7:35: unknown variable or feature i; did you mean at?"},
	{arrayStep + "[(any i in bool: (all i in bool: i))]", "7:35: the parameter i has the name of another parameter"},
	// Components
	{
		arrays + "for i in bool: component c\ninitial s\nend",
		`7:26: each component of a "for" needs a name of its own, such as c(i)`,
	},
	{
		arrays + "for i in 0..2: component c(i % 2)\ninitial s\nend",
		`7:1: the component "c(0)" is declared twice, for i = 2; the first is on line 7`,
	},
	{arrays + "component c(at)\ninitial s\nend", "7:13: the name of a component cannot read the variable at"},
	{arrays + "for i in 0..: component c(i)\ninitial s\nend", `7:13: expected a number, found ":"`},
	{
		arrays + "for i in 0..9: component c(i)\ninitial s\ns -> s : ?a [lid[i]]\nend",
		"9:14: unknown array lid; did you mean lit?",
	},
	{
		arrays + "for i in bool: component c(i)\ninitial s\nvar n : bool = i\nend",
		"9:5: a variable belongs to the whole model; for one in each component, declare an array outside",
	},
	{
		arrays + "for i in 0..1: component c(i) [1 div i > 0]\ninitial s\nend",
		"7:32: this guard has a division by zero, for i = 0",
	},
	{"for i in 1..0: component c(i)\ninitial s\nend", "1:1: the range is empty, so the model has no component"},
}

func TestMistakesInShorthandNameTheirPlace(t *testing.T) {
	for _, c := range templateMistakes {
		_, err := readText(new(Reader), c.content)
		assert.EqualError(t, err, "m.iofts:"+c.want)
	}
}

func TestShorthandPastALimitIsRefusedBeforeItIsExpanded(t *testing.T) {
	const (
		tooLong = "1: the file stands for more than the limit of 16 MiB of text when it is written out"
		wide    = "var wide[1..50000] : 0..9 = 0\nvar i : 1..50000 = 1\n"
	)
	for _, c := range []struct{ content, want string }{
		{"const n = 1000000000 * 1000000000", `7:11: "1000000000 * 1000000000" is 1000000000000000000, which is past`},
		{"const n = 1000000000 * 1000000000 * 1000000000", "can pass the limit of 1e+18"},
		{"const n = 99999999999999999999", "7:11: this number is larger than the limit"},
		{
			"var a[-1000000000..1000000000] : bool = false",
			"7:5: the arrays stand for more than the limit of 100000 variables",
		},
		{wide + "var more[0..50000] : bool = false", "9:5: the arrays stand for more than"},
		{
			"for k in 0..1000000000: component c(k)\ninitial s\nend",
			"7:1: this line stands for more than the limit of 100000 components",
		},
		{
			"for k in 1..400: component c(k)\ninitial s\nfor j in 1..400: s -> s : ?a\nend",
			"9:1: this line stands for more",
		},
		{"for k in 0..1000000000: for j in 1..0: s -> s : ?a", "7:1: this line stands for more"},
		{
			"for k in 1..1000: for j in 1..k: always at < j",
			"7:1: this line stands for more than the limit of 100000 requirements",
		},
		{"s -> s : ?a [(any k in 0..1000000000: at == k)]", "7:" + tooLong},
		{"always (any x in 0..999: (all y in 0..999: (any z in 0..999: x + y == z)))", "7:" + tooLong},
		{"var b : bool = (any k in 0..1000000000: k < 0)", "7:5: the file stands for more"},
		{"for k in 1..50000: s -> s : ?a [(any j in 1..k: at == j)]", "7:" + tooLong},
		{wide + "for k in 1..1000: s -> s : !a(wide[i])", "9:" + tooLong},
		{wide + "s -> s : ?a / wide[i] := wide[i]", "9:" + tooLong},
		{"var n : 0..(any k in 0..1000000000: k > 0) = 0", "7:13: expected a number"},
		{"always " + strings.Repeat("(any k in bool: ", 17), `more than the limit of 16 "any"s and "all"s`},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readText(new(Reader), arrays+c.content)
		runtime.ReadMemStats(&after)
		assert.ErrorContains(t, err, c.want, c.content)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(10<<20), c.content)
	}
}

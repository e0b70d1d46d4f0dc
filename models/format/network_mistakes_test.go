package format

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// declarations takes up lines 1 to 5.
const declarations = `features power
var locked : bool = false
var height : 0..3 = 0
var mode : {day, night} = day
initial s
`

// step starts a transition whose guard or assignments begin in column 13 of line 6.
const step = declarations + "s -> s : ?a "

var networkMistakes = []struct{ content, want string }{
	// Names
	{step + "[hieght > 0]", "6:14: unknown variable hieght; did you mean height?"},
	{step + "[loked]", "6:14: unknown variable or feature loked; did you mean locked?"},
	{step + "[powr]", "6:14: unknown variable or feature powr; did you mean power?"},
	{step + "[hieght == 0]", "6:14: unknown variable hieght; did you mean height?"},
	{step + "[mode == nigth]", "6:22: unknown variable or value nigth; did you mean night?"},
	{step + "[mdoe == night]", "6:14: unknown variable or value mdoe; did you mean mode?"},
	{step + "/ hight := 1", "6:15: unknown variable hight; did you mean height?"},
	{step + "/ locked := quux", "6:25: unknown variable quux"},
	{step + "!at(nite)", "6:17: unknown variable or value nite"},
	{step + `["else"]`, "6:14: unknown variable or feature else"},
	{declarations + "var height : bool = true", "6:5: the variable height is declared twice; the first is on line 3"},
	{declarations + "var power : bool = true", "6:5: the variable power has the name of a feature"},
	{declarations + "var day : bool = true", "6:5: the variable day has the name of a member of a set"},
	{declarations + "var 1 : bool = true", `6:5: expected the name of a variable (a number cannot be one), found "1"`},
	{declarations + "var v : {a, b, a} = a", "6:16: the set has a twice"},
	{declarations + "for mode in 0..1: s -> s : ?a", "6:5: the parameter mode has the name of a variable"},
	{declarations + "for day in 0..1: s -> s : ?a", "6:5: the parameter day has the name of a member of a set"},
	{declarations + "for power in bool: s -> s : ?a", "6:5: the parameter power has the name of a feature"},
	{
		declarations + "for v in bool: for v in bool: s -> s : ?a",
		"6:20: the parameter v has the name of another parameter",
	},

	// Types and ranges
	{step + "[height]", `6:14: expected a truth value, but "height" is a number`},
	{step + "[locked + 1 > 0]", `6:14: expected a number, but "locked" is a truth value`},
	{step + "[power > 0]", `6:14: expected a number, but "power" is a feature`},
	{step + "[mode < night]", `6:14: expected a number, but "mode" is a name from a set`},
	{step + "[locked == 1]", `6:24: expected a truth value, but "1" is a number`},
	{step + "/ mode := height - 1", `6:23: expected a name from a set, but "height - 1" is a number`},
	{step + "[mode == red]\nvar light : {red} = red", "6:22: mode is never red: its type is {day, night}"},
	{step + "/ height := 2 + 2", "6:25: the value 4 is out of range for height : 0..3"},
	{declarations + "var v : 1..3 = 0", "6:16: the value 0 is out of range for v : 1..3"},
	{declarations + "var v : {dusk} = day", "6:18: the value day is out of range for v : {dusk}"},
	{declarations + "var v : {dusk} = dsuk", "6:18: unknown value dsuk; did you mean dusk?"},
	{declarations + "var v : bool = 0", `6:16: expected a truth value, but "0" is a number`},
	{declarations + "var v : 3..1 = 2", "6:9: the range 3..1 is empty"},
	{declarations + "var v : 0..1 = (1 % 0)", "6:16: the initial value is a remainder by zero"},

	// What may stand where
	{step + "/ locked := power", "6:25: an assignment cannot read the feature power; test it in a guard"},
	{step + "!at(power)", "6:17: an argument cannot read the feature power; test it in a guard"},
	{step + "/ power := true", "6:15: power is a feature, and only a variable can be assigned"},
	{step + "/ locked := else", `6:25: "else" can only be a condition in the guard of a transition`},
	{
		declarations + "for v in bool: s -> s : ?a / v := true",
		"6:30: v is a parameter, and only a variable can be assigned",
	},
	{declarations + "var v : 0..3 = height", "6:16: an initial value cannot read the variable height"},
	{declarations + "constraint locked", "6:1: a constraint cannot read the variable locked"},
	{declarations + "constraint powr", "6:12: unknown feature powr; did you mean power?"},
	{
		declarations + "component c [locked]\ninitial s\nend",
		"6:14: the guard of a component cannot read the variable locked",
	},
	{declarations + "component c [pwer]\ninitial s\nend", "6:14: unknown feature pwer; did you mean power?"},

	// Components
	{"component c\ninitial s", `1:1: the component c has no "end" before the end of the file`},
	{"component c\ninitial s\ncomponent d\ninitial s\nend", `1:1: the component c has no "end" before line 3`},
	{"component c\nend", `1:1: the component c has no initial state: expected a line "initial STATE"`},
	{"component c\ninitial s\ninitial t\nend", "3:1: a component has one initial state, and line 2 names another"},
	{
		strings.Repeat("component c\ninitial s\nend\n", 2),
		"4:1: the component c is declared twice; the first is on line 1",
	},
	{"component \"\"\ninitial s\nend", "1:11: the name of a component cannot be empty"},
	{"initial s\nend", `2:1: this "end" closes no component`},
	{"var v : bool = true", `1:1: the model has no initial state: expected a line "initial STATE"`},
	{
		"component c\ninitial s\nend\ns -> s : ?a",
		`4:1: this line is outside any component, and so needs a line "initial STATE" outside too`,
	},

	// Syntax
	{step + "[height = 1]", `6:21: expected "==" to compare, found "="`},
	{step + "[0 < height < 3]", `6:25: comparisons cannot be chained; join them with "&"`},
	{step + "/ height = 1", `6:22: expected ":=", found "="`},
	{step + "!at()", `6:17: expected a name, a number, "!", "-" or "(", found ")"`},
	{step + `!"at(1)"(2)`, "6:21: an action with a bracket in its name cannot take arguments"},
	{step + "/ height := 1 [power]", `6:27: the guard comes before the "/" of the assignments`},
	{"var v : int = 0", `1:9: expected bool, a range such as 0..3, or a set such as {day, night}, found "int"`},
	{"var v : bool", `1:13: expected "=" and the initial value, found the end of the line`},
	{"initial s\nfor v 0..1: s -> s : ?a", `2:7: expected "in", found "0"`},
	{"initial s\nhide", "2:5: expected the name of an output, found the end of the line"},

	// Limits
	{"var v : 0..1000000001 = 0", "1:12: this number is larger than the limit of 1000000000"},
	{
		step + "[height * 1000000000 * 1000000000 > 0]",
		`6:14: "height * 1000000000 * 1000000000" can pass the limit of 1e+18 for a value; use smaller ranges`,
	},
	{
		"initial s\nfor a in 1..1000: for b in 0..100: s -> s : ?a",
		"2:1: this line stands for more than the limit of 100000 transitions",
	},
	{"initial s\n" + strings.Repeat("for v in 0..0: ", 17), `2:1: this line has more than the limit of 16 "for"s`},
	{
		"initial s\nfor a in 1..100000: s -> s : ?" + strings.Repeat("a", 200),
		`2:1: the file stands for more than the limit of 16 MiB of text when it is written out`,
	},

	// Several to a run, in the order of their lines
	{
		step + "[loked]\ns -> : ?b\nvar v : 0..1 = 2\ncomponent c\ninitial s",
		`6:14: unknown variable or feature loked; did you mean locked?
m.iofts:7:6: expected the name of a state, found ":"
m.iofts:8:16: the value 2 is out of range for v : 0..1
m.iofts:9:1: the component c has no "end" before the end of the file`,
	},
	{
		"var v : bool =\ninitial s\ns -> s : ?a [v]",
		`1:15: expected a name, a number, "!", "-" or "(", found the end of the line`,
	},
}

func TestMistakesInNetworksNameTheirPlace(t *testing.T) {
	for _, c := range networkMistakes {
		_, err := readText(new(Reader), c.content)
		assert.EqualError(t, err, "m.iofts:"+c.want)
	}
}

func TestNetworksPastALimitAreRefused(t *testing.T) {
	const tooDeep = "this is nested deeper than the limit of 50000 levels"
	for content, want := range map[string]string{
		step + "[" + strings.Repeat("(", 60_000):             tooDeep,
		step + "[" + strings.Repeat("- ", 60_000):            tooDeep,
		step + "[" + strings.Repeat("1 + 1 - ", 30_000):      tooDeep,
		"var v : 0..1000000 = 0\ninitial s\ns -> s : !at(v)": "3:1: the arguments of actions can have more than",
	} {
		_, err := readText(new(Reader), content)
		require.ErrorContains(t, err, want)
	}
	_, err := readText(new(Reader), declarations+strings.Repeat("s -> s : ?a [loked]\n", 30))
	require.Len(t, strings.Split(err.Error(), "\n"), 10)
}

func TestAnExpressionMayJustReachTheLimitOfValues(t *testing.T) {
	for expression, fits := range map[string]bool{
		"n * n":             true,
		"n * n + 1":         false,
		"1 - n * n - 1":     true,
		"0 - n * n - 1":     false,
		"-(n * n) + 1":      true,
		"-(n * n) - 1":      false,
		"n * n % 3 * n":     true,
		"5 % (n * n) + 2":   false,
		"5 % -(n * n) + 2":  true,
		"5 % -(n * n) - 2":  false,
		"n * -n - 1":        false,
		"-n * -n + 1":       false,
		"(n * n) * (n * n)": false,
	} {
		_, err := readText(new(Reader), "var n : 0..1000000000 = 0\ninitial s\ns -> s : ?a / n := "+expression)
		if fits {
			require.NoError(t, err, expression)
		} else {
			require.ErrorContains(t, err, "can pass the limit", expression)
		}
	}
}

func TestMistakesInAnImplementationKnowItsSpecification(t *testing.T) {
	const start = "var locked : bool = false\ninitial s\n"
	for content, want := range map[string]string{
		"s -> s : ?a [loked]":      "3:14: unknown variable or feature loked; did you mean locked?",
		"s -> s : ?a [powr]":       "3:14: unknown variable or feature powr; did you mean power?",
		"var power : bool = false": "3:5: the variable power has the name of a feature",
	} {
		inDir(t, "spec.iofts", declarations, "m.iofts", start+content)
		var r Reader
		_, err := r.Behaviour("spec.iofts")
		require.NoError(t, err)
		_, err = r.Implementation("m.iofts")
		require.EqualError(t, err, "m.iofts:"+want)
	}
}

func TestWarningsAboutNetworks(t *testing.T) {
	for content, want := range map[string][]string{
		step + "!moved(1)\nhide moved": nil,
		step + "\nhide a":              {"m.iofts:7:6: there is no output a to hide"},
		step + "!moved\nhide mvoed":    {"m.iofts:7:6: there is no output mvoed to hide; did you mean moved?"},
		step + "!at(1)\nhide \"at(1)\"": {
			`m.iofts:7:6: there is no output "at(1)" to hide; an output is hidden with all its arguments, as at`,
		},
		// Only the engine can tell whether these are reached.
		step + "[power] / height := 4":                                    nil,
		declarations + "for h in 0..4: s -> s : ?a [h < 4] / height := h": nil,
		declarations + "t -> s : ?a / height := 4": {
			"m.iofts:6:25: the value 4 is out of range for height : 0..3",
		},
		step + "/ height := 4\ncomponent c\ninitial s\nt -> t : !a\nend": {
			"m.iofts:6:25: the value 4 is out of range for height : 0..3",
		},
	} {
		var warnings []string
		_, err := readText(warningReader(&warnings), content)
		require.NoError(t, err)
		require.Equal(t, want, warnings, content)
	}
}

package dot

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

func TestMachines(t *testing.T) {
	const ax = `s ?a "s a"; "s a" !x t`
	const row = `<tr><td>%s</td> <td>/</td> <td align="left">%s</td></tr>`
	for _, c := range []struct{ name, statements, want string }{
		{"AALpy's Mealy", `s [label=s]; s -> t [label="a/x"]`, ax},
		{"LearnLib's Mealy", `s [shape="circle" label="0"]; s -> t [label="a / x"]`, ax},
		{"the first slash, and no guard", `s -> t [label="a / x|y / z"]`, `s ?a "s a"; "s a" !"x|y / z" t`},
		{"escapes", `s -> t [label="a / \"x\\"]`, `s ?a "s a"; "s a" !e"\"x\\" t`},
		{"no silent names", `s -> t [label="tau/QUIESCENCE"]`, `s ?tau "s tau"; "s tau" !QUIESCENCE t`},
		{"an empty output", `s -> t [label="a / "]`, "s ?a t"},
		{"nondeterminism", `s -> t [label="a/x"]; s -> u [label="a/y"]`, ax + `; "s a" !y u`},
		{"a repeated step", `s -> t [label="a/x"]; s -> t [label="a / x"]`, ax},
		{"a state with a made-up name", `s -> t [label="a/x"]; "s a"; "s a_1"`, `s ?a "s a_2"; "s a_2" !x t`},
		{"an escaped state with one", `s -> t [label="a/x"]; "e\"s a\""`, `s ?a "s a_1"; "s a_1" !x t`},
		{
			"two made-up names alike", `s -> t [label="a b/x"]; "s a" -> t [label="b/y"]`,
			`s ?"a b" "s a b"; "s a b" !x t; "s a" ?b "s a b_1"; "s a b_1" !y t`,
		},
		{"HTML", `s -> t [label=<a | b<br />x>]`, ax + `; s ?b "s b"; "s b" !x t`},
		{"HTML and quotes", `s -> t [label=<a<BR/>x>]; t -> s [label="b/"]`, ax + "; t ?b s"},
		{"HTML entities", `s -> t [label=<a&#124;<br/>&lt;x / y>]`, `s ?"a|" "s a|"; "s a|" !"<x / y" t`},
		{
			"an HTML table", fmt.Sprintf(`s -> t [label=<<table border="0">`+row+row+`</table>>]`, "a", "x", "b", ""),
			ax + "; s ?b t",
		},
		{"AALpy's Moore", `s [label="s|", shape=record]; t [label="t|x"]; s -> t [label=a]`, ax},
		{"Moore in braces", `s [label="{ s | }"]; t [label="{ t | x }"]; s -> t [label=a]`, ax},
		{"LearnLib's Moore", `s -> t [label=a]; s [label="0 / "]; t [label="1 / x"]`, ax},
		{"a slash before the bar", `s [label="q/0|"]; t [label="q/1|x"]; s -> t [label=a]`, ax},
		{"Moore with bars", `node [label="n|x|y/z"]; s [label="s|"]; s -> t -> s [label="a|b"]`,
			`s ?"a|b" "s a|b"; "s a|b" !"x|y/z" t; t ?"a|b" s`},
		{"signs", `s -> t [label="?GET /"]; t -> s [label="!ok"]; s -> s [label=QUIESCENCE]`, `s ?"GET /" t; t !ok s`},
		{"slashes in the names of states", `s -> "a/b" [label=a]; "a/b" [label="a/b"]`, `s a "a/b"`},
		{"default labels", `s, t [label="\N"]; u, v [label=""]; s -> t [label=a]`, "s a t"},
		{"a slash in a guard", `s -> t [label="?a | \"f/g\""]`, `s ?a t if "f/g"`},
		{"spinal's own", `s [initial=True]; s -> t [label=" \"a/x\" | f "]`, `s "a/x" t if f`},
	} {
		got, warnings := read(t, started(c.statements))
		require.Equal(t, "from s; "+c.want, got, c.name)
		require.Empty(t, warnings, c.name)
	}
}

func TestAFileBetweenTwoDialectsGetsAWarning(t *testing.T) {
	const outputs = `s [label="s|" shape=record]; t [label="t|x" shape=record]; `
	for _, c := range []struct{ statements, want, warning string }{
		{"s -> t [label=\"a/x\"]\nt -> s [label=b]", `s "a/x" t; t b s`, `:3:3: this label is not "input/output"`},
		{`s -> t [label="a/x"]; t -> s [label="/y"]`, `s "a/x" t; t "/y" s`, "no Mealy machine"},
		{"s -> t [label=\"a/x\"]\nt -> s [label=\"!b\"]", `s "a/x" t; t !b s`, "on line 3 starts with ? or !"},
		{`s -> t [label="?a/!x"]`, `s ?"a/!x" t`, "each is read as one action"},
		{`s [initial=True]; s -> t [label="a/x | f"]`, `s "a/x" t if f`, "__start0 alone"},
		{outputs + `s [initial=True]; s -> t [label=a]`, "s a t", "outputs on states are ignored"},
		{outputs + `s -> t [label="?a"]`, "s ?a t", "outputs on states are ignored"},
		{`s [label="s|y"]; s -> t [label=a]`, "s a t", `that of the state "t" does not`},
		{outputs + `s -> t [label="a/z"]`, `s ?a "s a"; "s a" !z t`, "read as a Mealy machine"},
		{outputs + `s -> t [label="a/z"]; s -> t [label=b]`,
			`s ?"a/z" "s a/z"; "s a/z" !x t; s ?b "s b"; "s b" !x t`, "read as a Moore machine"},
		{`FM="f"; s -> t [label="a/x | f"]`, `s ?a "s a"; "s a" !"x | f" t`, "has no guards"},
		{`FM="f"; ` + outputs + `s -> t [label="a|f"]`, `s ?"a|f" "s a|f"; "s a|f" !x t`, "has no guards"},
		{`s -> t [label="a/x\nb/y"]`, `s ?a "s a"; "s a" !"x b/y" t`, "an arrow of its own"},
		{`s -> t [label="a/x:0.5"]`, `s ?a "s a"; "s a" !"x:0.5" t`, "probabilities"},
		{`s -> t [label="a:1.0"]`, `s "a:1.0" t`, "probabilities"},
		{`s, t [label=alarm]; s -> t [label=a]`, "s a t", "several states have this label"},
		{`t [shape=doublecircle]; s -> t [label=a]`, "s a t", "double circles are ignored"},
	} {
		got, warnings := read(t, started(c.statements))
		require.Equal(t, "from s; "+c.want, got, c.statements)
		require.Len(t, warnings, 1, c.statements)
		require.Contains(t, warnings[0], c.warning)
	}
}

var inputGo = build.Options{IsInput: func(name string) bool { return name == "go" }}

func TestWithAPatternForInputsASlashInAStateIsNoOutput(t *testing.T) {
	const states = `s [label="idle/waiting"]; t [label="busy/working"]; `
	got, _ := readWith(t, started(states+`s -> t [label=go]; t -> s [label=done]; t -> t [label=tau]`), inputGo)
	require.Equal(t, "from s; s ?go t; t !done s; t tau t", got)
}

func TestAMachineWarnsOfOptionsThatAreMeantForSingleActions(t *testing.T) {
	features := build.Options{FeatureFile: "f.uvl"}
	inherited := build.Options{Specification: &models.FeatureModel{Features: []models.Feature{{Name: "f"}}}}
	for _, c := range []struct {
		options             build.Options
		statements, warning string
	}{
		{inputGo, `s -> s [label="go/x"]`, "a Mealy machine, so the pattern for inputs (--inputs) does not apply"},
		{inputGo, `s [label="s|x"]; s -> s [label=go]`, "a Moore machine, so the pattern for inputs"},
		{features, `s -> s [label="a/x | f"]`, "has no guards"},
		{features, `s [label="s|x"]; s -> s [label="a | f"]`, "has no guards"},
		{inherited, `s -> s [label="a/x | f"]`, "has no guards"},
	} {
		_, warnings := readWith(t, started(c.statements), c.options)
		require.Len(t, warnings, 1, c.statements)
		require.Contains(t, warnings[0], c.warning)
	}
	_, warnings := readWith(t, started(`s -> s [label="a/x"]`), features)
	require.Empty(t, warnings)
}

func TestAnOutputThatIsLostGetsAWarning(t *testing.T) {
	const outputs = `s [label="s|y"]; t [label="t|x"]; `
	const table = `<table><tr><td>t</td></tr><tr><td>x</td></tr></table>`
	for statements, want := range map[string]string{
		outputs + `s -> t [label="?a"]`:                "starts with ? or !",
		outputs + `s -> t [label=a]; s [initial=True]`: "__start0 alone",
		outputs:                                  "has no transitions",
		`t [label="t / x"]; s -> t [label="?a"]`: "starts with ? or !",
		`t [label="t|x"]; s -> t [label="a/z"]`:  "read as a Mealy machine",
		`s [label=<<b>s</b>|y>]; t [label=<<b>t</b>|x>]; s -> t [label=a]`: "HTML labels of states are not read",
		`t [label=<t<br/>x>]; s -> t [label="?a"]`:                         "outputs on states are ignored",
		`t [label=<` + table + `>]; s -> t [label=a]`:                      "outputs on states are ignored",
		outputs + `s -> t -> t [label=a]`:                                  `its output "y" is ignored`,
		outputs + `t -> s [label=a]`:                                       `its output "y" is ignored`,
	} {
		_, warnings := read(t, started(statements))
		require.Len(t, warnings, 1, statements)
		require.Contains(t, warnings[0], want, statements)
	}
	_, warnings := readWith(t, started(`s [label="0 / y"]; s -> s [label=go]`), inputGo)
	require.Len(t, warnings, 1)
	require.Contains(t, warnings[0], `a "/" starts no output`)
}

func TestLabelsThatLoseNoOutputGetNoWarning(t *testing.T) {
	for _, statements := range []string{
		`s [label="s|y"]; t [label="t|x"]; s -> t -> s [label=a]`,
		`s [label="s|"]; s -> s [label="?a"]`,
		`s [label=<s<sub>0</sub><br/>>]; s -> s [label=a]`,
		`FM="true"; s [label="s\nif f | g" initial=True]; s -> s [label="?a"]`,
	} {
		_, warnings := read(t, started(statements))
		require.Empty(t, warnings, statements)
	}
	_, warnings := readWith(t, started(`s [label="on/off"]; s -> t [label=go]`), inputGo)
	require.Empty(t, warnings)
}

func TestAMachineNeedsAnArrowFromTheStart(t *testing.T) {
	f := &text.File{Text: `digraph { s -> t [label="a/x"] }`}
	_, err := Read(f, build.Options{}, true)
	require.ErrorContains(t, err, "no initial state")
	require.Len(t, f.Warnings, 1)
	require.ErrorContains(t, f.Warnings[0], "not named by an arrow from __start0")
}

func TestMistakesInMachines(t *testing.T) {
	const outputs = `s [label="s|y"]; `
	const cells = "<td>a</td><td>/</td><td>x</td>"
	for statements, want := range map[string]string{
		`s -> s [label=<a<hr/>>]`:                                                 ":2:15: expected an HTML label",
		`s -> s [label=<a<br/>x<br/>y>]`:                                          "expected an HTML label",
		`s -> s [label=<<b>a</b><br/>x>]`:                                         "expected an HTML label",
		`s -> s [label=<<table></table>>]`:                                        "expected an HTML label",
		`s -> s [label=<<table><tr><td>a</td></tr></table>>]`:                     "expected an HTML label",
		`s -> s [label=<<table><tr>` + cells + `y</tr></table>>]`:                 "expected an HTML label",
		`s -> s [label=<<table><tr><td>a</td><td>b</td><td>x</td></tr></table>>]`: "expected an HTML label",
		`s -> s [label=<a | <br/>x>]`:                                             ":2:3: expected an input",
		`s -> s [label=<a<br/>x>]; s -> s [label=b]`:                              "not an HTML label",
		`s -> s [label="a/x"]; s -> s`:                                            "expected a label",
		outputs + `s -> s`:                                                        "expected an input",
		outputs + `s -> s [label=<a<br/>x>]; s -> s [label=b]`:                    "not an HTML label",
		`s -> s [label="a/x"]; __start1 -> t`:                                     "one initial state",
	} {
		require.ErrorContains(t, refusal(started(statements)), want, statements)
	}
}

// A machineStep is an arrow of a random machine.
type machineStep struct{ from, input, output, to string }

// The names are such that made-up ones clash with the file's and with each other.
var (
	stateNames  = []string{"s", "s a", "s a b", "s a_1", "s a b_2"}
	inputNames  = []string{"a", "b", "a b", "a_1"}
	outputNames = []string{"x", "y", "x|y", "x/y", ""}
)

// randomMachine draws a machine, which may be partial and nondeterministic, and one way to write it.
func randomMachine(t *rapid.T) (steps []machineStep, statements string) {
	pick := func(names []string) string { return rapid.SampledFrom(names).Draw(t, "name") }
	form := pick([]string{`"%s/%s"`, `"%s / %s"`, `<%s<br />%s>`, "Moore"})
	outputOf := map[string]string{}
	if form == "Moore" {
		for _, state := range stateNames {
			outputOf[state] = pick(outputNames)
			statements += fmt.Sprintf("%q [label=\"%[1]s|%s\"]\n", state, outputOf[state])
		}
	}
	for range rapid.IntRange(1, 25).Draw(t, "steps") {
		s := machineStep{from: pick(stateNames), input: pick(inputNames), to: pick(stateNames)}
		var label string
		if form == "Moore" {
			s.output = outputOf[s.to]
			label = `"` + s.input + `"`
		} else {
			s.output = pick(outputNames)
			label = fmt.Sprintf(form, s.input, s.output)
		}
		steps = append(steps, s)
		statements += fmt.Sprintf("%q -> %q [label=%s]\n", s.from, s.to, label)
	}
	return steps, statements
}

// stepsOf follows each input of a model through the outputs that come next.
func stepsOf(b *models.Behaviour) (steps []machineStep) {
	for _, in := range b.Transitions {
		if in.Action.Kind != models.Input {
			continue
		}
		step := machineStep{from: string(b.States[in.From]), input: in.Action.Name, to: string(b.States[in.To])}
		answers := filter(b.Transitions, func(out models.Transition) bool {
			return out.From == in.To && out.Action.Kind == models.Output
		})
		if len(answers) == 0 {
			steps = append(steps, step)
		}
		for _, out := range answers {
			step.output = out.Action.Name
			step.to = string(b.States[out.To])
			steps = append(steps, step)
		}
	}
	return steps
}

func TestAModelHasJustTheStepsOfItsMachine(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		want, statements := randomMachine(t)
		b, err := Read(&text.File{Text: started(statements)}, build.Options{}, true)
		require.NoError(t, err)
		got := stepsOf(b)
		require.Subset(t, got, want)
		require.Subset(t, want, got)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(b.States))), len(b.States))
	})
}

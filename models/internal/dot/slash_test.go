package dot

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

// exchanges returns the steps of a machine as "input => output", and the warnings.
func exchanges(t *testing.T, statements string) (steps, warnings []string) {
	f := &text.File{Text: started(statements)}
	b, err := Read(f, build.Options{}, true)
	require.NoError(t, err, statements)
	for _, s := range stepsOf(b) {
		steps = append(steps, s.input+" => "+s.output)
	}
	for _, w := range f.Warnings {
		warnings = append(warnings, w.Message)
	}
	return steps, warnings
}

func TestALabelIsSplitAtItsFirstSlashBetweenBlanks(t *testing.T) {
	for label, want := range map[string]string{
		`"PUT /cart/1 / 201"`:         "PUT /cart/1 => 201",
		`"accept a/b / text/html"`:    "accept a/b => text/html",
		`"type/text/html"`:            "type => text/html",
		`"ratio / 1 / 2"`:             "ratio => 1 / 2",
		`"/quit / bye"`:               "/quit => bye",
		`" / / root "`:                "/ => root",
		`"pwd / /"`:                   "pwd => /",
		`"cd /tmp / "`:                "cd /tmp => ",
		`"cd /"`:                      "cd => ",
		`"pwd/it is /"`:               "pwd => it is /",
		`"cd /tmp\n/ ok"`:             "cd /tmp => ok",
		`"GET &#47; / 200"`:           "GET / => 200",
		`<PUT /cart/1<br />a/b>`:      "PUT /cart/1 => a/b",
		`<cd /tmp<br />>`:             "cd /tmp => ",
		`<PUT /cart / &lt;empty&gt;>`: "PUT /cart => <empty>",
		`<<table><tr><td>cd /</td><td>/</td><td>/</td></tr></table>>`: "cd / => /",
	} {
		got, warnings := exchanges(t, "s -> s [label="+label+"]")
		require.Equal(t, []string{want}, got, label)
		require.Empty(t, warnings, label)
	}
}

func TestAnEmptyOutputNeedsNoBlankWhereTheOtherLabelsHaveThem(t *testing.T) {
	got, warnings := exchanges(t, `s -> s [label="cd /tmp /"]; s -> s [label="ls / none"]`)
	require.Equal(t, []string{"cd /tmp => ", "ls => none"}, got)
	require.Empty(t, warnings)
}

func TestSlashesInAMooreMachine(t *testing.T) {
	for states, want := range map[string]string{
		`s [label="s|"]; t [label="t|text/html"]`:         "text/html",
		`s [label="s|"]; t [label="t|1 / 2"]`:             "1 / 2",
		`s [label="q/0 / "]; t [label="q/1 / text/html"]`: "text/html",
		`s [label="0 / "]; t [label="1 / alert|close"]`:   "alert|close",
	} {
		got, warnings := exchanges(t, states+`; s -> t [label="PUT /cart"]; t -> s [label="DELETE /cart/1"]`)
		require.Equal(t, []string{"PUT /cart => " + want, "DELETE /cart/1 => "}, got, states)
		require.Empty(t, warnings, states)
	}
}

func TestADoubtfulSlashGetsAWarning(t *testing.T) {
	for label, want := range map[string]string{
		`"PUT /cart/201"`:   `the input "PUT" and the output "cart/201"`,
		`"GET / / 200"`:     `the input "GET" and the output "/ 200"`,
		`<a / x<br/>b / y>`: "an arrow of its own",
	} {
		_, warnings := exchanges(t, "s -> s [label="+label+"]")
		require.Len(t, warnings, 1, label)
		require.Contains(t, warnings[0], want)
	}
}

//go:build unix

package runner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

func TestAProgramOnATerminal(t *testing.T) {
	const terminal = "terminal = true\n"
	for name, c := range map[string]struct{ keys, script, want string }{
		"has one, without echo": {
			script: `[ -t 0 -a -t 1 -a -t 2 ] && : </dev/tty && while read l; do printf "\033[1mring\033[0m\n"; done`,
			want:   "pass ?press !ring ?press !ring",
		},
		"flushes each line": {script: `sed s/press/ring/`, want: "pass ?press !ring ?press !ring"},
		"prompts on standard error": {
			keys:   prompt,
			script: `while printf "> " >&2; read l; do echo ring; done`,
			want:   "pass ?press !ring ?press !ring",
		},
		"may keep standard error apart": {
			keys:   "stderr = false\n",
			script: `while read l; do echo noise >&2; echo ring; done`,
			want:   "pass ?press !ring ?press !ring",
		},
		"is heard to its end": {script: `read l; echo ring; exit 3`, want: "fail ?press !ring ?press"},
	} {
		t.Run(name, func(t *testing.T) {
			target, _ := readHarness(t, model(t, bell), terminal+c.keys+"command = ['sh', '-c', '"+c.script+"']")
			r := runOne(t, bell, "?press !ring ?press !ring", target)
			require.Equal(t, c.want, r.Verdict.String()+" "+r.Trace.String(), r.Reason)
		})
	}
}

func TestTheInputOfATerminalIsEnded(t *testing.T) {
	const command = `command = ["sh", "-c", "trap '' TERM; read l; echo ring; cat; echo ended > log"]`
	target, folder := readHarness(t, model(t, bell), "terminal = true\n"+command)
	require.Equal(t, runner.Pass, runOne(t, bell, "?press !ring", target).Verdict)
	require.Equal(t, []string{"ended"}, logged(t, folder, "log"))
}

func TestAServerHasNoTerminal(t *testing.T) {
	target, _ := harnessed(t, bell, server+"terminal = true")
	_, err := runner.Run(t.Context(), model(t, bell), target, runner.Options{})
	require.ErrorContains(t, err, "harness.toml:3: terminal: ")
}
